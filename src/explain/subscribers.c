#include "explain/subscribers.h"

#include "base/text.h"
#include "explain/form.h"

#include <string.h>

// A longer range is described, but not listed.
#define MAX_LISTED_RANGE 256

static Subscribed *entry_for(Arena *arena, SubscribedList *globals, Name name) {
    VEC_EACH (Subscribed, entry, *globals) {
        if (entry->global == name) {
            return entry;
        }
    }
    vec_push(arena, globals, (Subscribed){.global = name});
    return vec_last(globals);
}

// Units that differ only in their features would give the same row.
static bool is_listed(Arena *arena, const Subscribed *entry, Subscriber subscriber) {
    const Unit *unit = subscriber.unit;
    VEC_EACH (const Subscriber, known, entry->subscribers) {
        if (form_same_package(known->unit->node->package, unit->node->package) &&
            known->unit->node->side == unit->node->side &&
            known->unit->platform == unit->platform &&
            str_eq(str_join(arena, known->choice->values, "\n"),
                   str_join(arena, subscriber.choice->values, "\n"))) {
            return true;
        }
    }
    return false;
}

static int compare_globals(const void *a, const void *b) {
    return strcmp(((const Subscribed *)a)->global, ((const Subscribed *)b)->global);
}

SubscribedList subscribers_gather(Arena *arena, const Plan *plan) {
    SubscribedList globals = {0};
    VEC_EACH (const UnitRef, unit, plan->units) {
        VEC_EACH (const Choice, choice, (*unit)->node->choices) {
            Subscribed *entry = entry_for(arena, &globals, choice->global->name.name);
            Subscriber subscriber = {*unit, choice};
            if (!is_listed(arena, entry, subscriber)) {
                vec_push(arena, &entry->subscribers, subscriber);
            }
        }
    }
    vec_sort(&globals, compare_globals);
    return globals;
}

// A package's own words are preferred to an overlay's.
static const char *description_of(const Subscribed *entry) {
    const char *description = NULL;
    VEC_EACH (const Subscriber, subscriber, entry->subscribers) {
        const Global *global = subscriber->choice->global;
        if (global->description && !global->from_overlay) {
            return global->description;
        }
        description = description ? description : global->description;
    }
    return description;
}

static const char *accepted_by(Arena *arena, const Subscriber *subscriber) {
    const Global *global = subscriber->choice->global;
    return str_format(arena, "%s%s", global_describe_values(arena, global),
                      global->multi ? " (several at once)" : "");
}

static const char *current_of(Arena *arena, const Subscriber *subscriber) {
    StrList values = subscriber->choice->values;
    return values.len ? str_join(arena, values, ", ") : form_no_value(subscriber->choice);
}

static const char *origin_of(Context *ctx, const Choice *choice) {
    const Global *global = choice->global;
    if (choice->chosen) {
        const char *origin = str_format(ctx->arena, "from %s", choice_origin(ctx->arena, choice));
        return chain_place(ctx, origin, choice->span);
    }
    if (global->from_overlay) {
        return global->from_catalog ? "no effect until it is set (from the catalog)"
                                    : "no effect until it is set (from an overlay)";
    }
    return "a build needs a value";
}

static size_t width_of(const char *text) {
    return text_width(text, strlen(text));
}

static void add_cell(Buf *out, const char *text, size_t width) {
    buf_add(out, text);
    buf_repeat(out, ' ', width - width_of(text) + 2);
}

// The subscribers that take the same values, as a table.
static void print_alike(Context *ctx, const Subscribed *entry, const char *accepted, Buf *out) {
    Arena *arena = ctx->arena;
    size_t label_width = 0;
    size_t value_width = 0;
    VEC(Subscriber) rows = {0};
    VEC_EACH (const Subscriber, subscriber, entry->subscribers) {
        if (str_eq(accepted_by(arena, subscriber), accepted)) {
            vec_push(arena, &rows, *subscriber);
            size_t label = width_of(form_label(arena, subscriber->unit));
            size_t value = width_of(current_of(arena, subscriber));
            label_width = label > label_width ? label : label_width;
            value_width = value > value_width ? value : value_width;
        }
    }
    buf_format(out, "  values: %s\n", accepted);
    VEC_EACH (const Subscriber, row, rows) {
        buf_add(out, "    ");
        add_cell(out, form_label(arena, row->unit), label_width);
        add_cell(out, current_of(arena, row), value_width);
        buf_format(out, "%s\n", origin_of(ctx, row->choice));
    }
}

void subscribers_print(Context *ctx, SubscribedList globals, Buf *out) {
    Arena *arena = ctx->arena;
    if (!globals.len) {
        buf_add(out, "no package in this build subscribes to a global\n");
    }
    VEC_EACH (const Subscribed, entry, globals) {
        buf_format(out, "%s%s", entry == globals.items ? "" : "\n", entry->global);
        const char *description = description_of(entry);
        if (description) {
            buf_format(out, ": %s", form_line(arena, description));
        }
        buf_add_char(out, '\n');

        StrList value_sets = {0};
        VEC_EACH (const Subscriber, subscriber, entry->subscribers) {
            strlist_add(arena, &value_sets, accepted_by(arena, subscriber));
        }
        VEC_EACH (const Str, accepted, value_sets) {
            print_alike(ctx, entry, *accepted, out);
        }
    }
}

static json_t *record_subscriber(Context *ctx, const Subscriber *subscriber, StrList values) {
    Arena *arena = ctx->arena;
    const Global *global = subscriber->choice->global;
    const char *declared_by = global->from_overlay ? "overlay" : "manifest";
    json_t *declaration = json_pack(
        "{si ss so ss so so so sb}", "unit", (int)subscriber->unit->index, "side",
        side_name(subscriber->unit->node->side), "platform",
        record_text(arena, subscriber->unit->platform->name), "declared_by",
        global->from_catalog ? "catalog" : declared_by, "description",
        record_text(arena, global->description), "values", record_texts(arena, values), "accepts",
        record_text(arena, global_describe_values(arena, global)), "multi", global->multi);
    json_t *record = record_package(arena, subscriber->unit->node->package);
    return record_merge(record_merge(record, declaration), record_choice(ctx, subscriber->choice));
}

json_t *subscribers_record(Context *ctx, SubscribedList globals) {
    Arena *arena = ctx->arena;
    json_t *array = json_array();
    VEC_EACH (const Subscribed, entry, globals) {
        json_t *subscribers = json_array();
        StrList all_values = {0};
        VEC_EACH (const Subscriber, subscriber, entry->subscribers) {
            StrList values =
                global_finite_values(ctx, subscriber->choice->global, MAX_LISTED_RANGE);
            VEC_EACH (const Str, value, values) {
                strlist_add(arena, &all_values, *value);
            }
            json_array_append_new(subscribers, record_subscriber(ctx, subscriber, values));
        }
        json_array_append_new(
            array, json_pack("{ss so so so}", "name", entry->global, "description",
                             record_text(arena, description_of(entry)), "values",
                             record_texts(arena, all_values), "subscribers", subscribers));
    }
    return array;
}
