// A Diff for people, and as JSON.
#include "explain/diff.h"

#include "explain/form.h"

static Step first_step(const Unit *unit) {
    return (Step){&unit->node->fact, unit->node->fact.causes};
}

static Chain chain_of(Arena *arena, Step step) {
    return chain_to(arena, step.fact, step.cause);
}

static void print_chain(Context *ctx, Step step, Buf *out) {
    buf_format(out, "%s\n", chain_display(ctx, chain_of(ctx->arena, step), "        "));
}

static void print_lone_unit(Context *ctx, char sign, const Unit *unit, bool chains, Buf *out) {
    Arena *arena = ctx->arena;
    Step step = first_step(unit);
    const char *line =
        str_format(arena, "%s: %s", form_label(arena, unit), step_display(arena, step));
    buf_format(out, "%c %s\n", sign, chain_place(ctx, line, step.cause->span));
    if (chains) {
        print_chain(ctx, step, out);
    }
}

static void print_differences(Context *ctx, char sign, DifferenceList differences, bool chains,
                              Buf *out) {
    VEC_EACH (const Difference, difference, differences) {
        buf_format(out, "    %c %s\n", sign, contrast_display(ctx, difference));
        if (chains && difference->step.fact) {
            print_chain(ctx, difference->step, out);
        }
    }
}

static void print_change(Context *ctx, const Change *change, bool chains, Buf *out) {
    Arena *arena = ctx->arena;
    buf_format(out, "~ %s\n", form_label(arena, change->after));
    if (change->replaced) {
        buf_format(out, "    - %s\n    + %s\n",
                   package_display(arena, change->before->node->package),
                   package_display(arena, change->after->node->package));
    }
    print_differences(ctx, '-', change->lost, chains, out);
    print_differences(ctx, '+', change->gained, chains, out);
}

void diff_print(Context *ctx, const Diff *diff, bool chains, Buf *out) {
    Arena *arena = ctx->arena;
    VEC_EACH (const Str, setting, diff->settings) {
        buf_format(out, "%s\n", *setting);
    }
    VEC_EACH (const Change, change, diff->changes) {
        if (change->before && change->after) {
            print_change(ctx, change, chains, out);
        } else if (change->after) {
            print_lone_unit(ctx, '+', change->after, chains, out);
        } else if (change->before) {
            print_lone_unit(ctx, '-', change->before, chains, out);
        }
    }
    StrList dependents = {0};
    VEC_EACH (const UnitRef, unit, diff->dependents) {
        strlist_add(arena, &dependents, form_label(arena, *unit));
    }
    if (diff->settings.len || diff->changes.len) {
        buf_add_char(out, '\n');
    } else if (!diff->rebuilt.len) {
        buf_add(out, "the plans are the same\n");
    }
    if (dependents.len) {
        buf_format(out, "built on what changed: %s\n", str_join(arena, dependents, ", "));
    }
    buf_format(out, "the second plan rebuilds %u unit%s out of %u\n", diff->rebuilt.len,
               diff->rebuilt.len == 1 ? "" : "s", diff->units);
}

static json_t *record_differences(Context *ctx, DifferenceList differences) {
    json_t *array = json_array();
    VEC_EACH (const Difference, difference, differences) {
        json_array_append_new(array, contrast_record(ctx, difference));
    }
    return array;
}

static json_t *record_lone_unit(Context *ctx, const Unit *unit) {
    json_t *chain = record_chain(ctx, chain_of(ctx->arena, first_step(unit)));
    return record_merge(record_unit(ctx->arena, unit), json_pack("{so}", "chain", chain));
}

json_t *diff_record(Context *ctx, const Diff *diff) {
    Arena *arena = ctx->arena;
    json_t *added = json_array();
    json_t *removed = json_array();
    json_t *changed = json_array();
    VEC_EACH (const Change, change, diff->changes) {
        if (!change->before) {
            json_array_append_new(added, record_lone_unit(ctx, change->after));
        } else if (!change->after) {
            json_array_append_new(removed, record_lone_unit(ctx, change->before));
        } else {
            json_t *details = json_pack("{so so so}", "before", record_unit(arena, change->before),
                                        "lost", record_differences(ctx, change->lost), "gained",
                                        record_differences(ctx, change->gained));
            json_array_append_new(changed,
                                  record_merge(record_unit(arena, change->after), details));
        }
    }
    json_t *rebuilt = json_array();
    VEC_EACH (const UnitRef, unit, diff->rebuilt) {
        json_array_append_new(rebuilt, record_unit(arena, *unit));
    }
    return json_pack("{si si so so so so so}", "units", (int)diff->units, "rebuilds",
                     (int)diff->rebuilt.len, "settings", record_texts(arena, diff->settings),
                     "added", added, "removed", removed, "changed", changed, "rebuilt", rebuilt);
}
