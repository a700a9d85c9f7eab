#include "explain/report.h"

#include "base/diag.h"
#include "base/embedded.h"
#include "base/map.h"
#include "base/path.h"
#include "explain/duplicates.h"
#include "explain/subscribers.h"

extern const EmbeddedFile report_page_files[];

// Chains overlap, so the page gets each fact and manifest line once, and puts them together itself.
typedef struct Reporter {
    Context *ctx;
    const Plan *plan;
    VEC(const Fact *) facts;
    Map fact_numbers;
    json_t *places;
    Map place_numbers;
} Reporter;

static const uint32_t *new_number(Arena *arena, size_t value) {
    uint32_t *number = NEW(arena, uint32_t);
    *number = (uint32_t)value;
    return number;
}

static json_t *fact_number(Reporter *reporter, const Fact *fact) {
    Arena *arena = reporter->ctx->arena;
    if (!fact) {
        return json_null();
    }
    const uint32_t *number = map_get(&reporter->fact_numbers, fact);
    if (!number) {
        number = new_number(arena, reporter->facts.len);
        map_put(arena, &reporter->fact_numbers, fact, number);
        vec_push(arena, &reporter->facts, fact);
    }
    return json_integer(*number);
}

static json_t *place_number(Reporter *reporter, Span span) {
    Arena *arena = reporter->ctx->arena;
    if (!span.file) {
        return json_null();
    }
    uint64_t key = (uint64_t)span.file << 32 | span.start;
    const uint32_t *number = map_get_int(&reporter->place_numbers, key);
    if (!number) {
        number = new_number(arena, json_array_size(reporter->places));
        map_put_int(arena, &reporter->place_numbers, key, number);
        json_t *place = record_place(reporter->ctx, span);
        // The long paths of downloaded crates would say nothing to whoever is sent the page.
        const char *path = source_get(reporter->ctx, span.file)->path;
        const char *inside = path_beneath(path, reporter->plan->graph->root_dir);
        const char *folder = path_parent(arena, path);
        if (!inside && folder) {
            inside = path_join(arena, path_file_name(folder), path_file_name(path));
        }
        json_object_set_new(place, "file", record_text(arena, inside ? inside : path));
        json_array_append_new(reporter->places, place);
    }
    return json_integer(*number);
}

static json_t *record_facts(Reporter *reporter) {
    Arena *arena = reporter->ctx->arena;
    json_t *facts = json_array();
    for (uint32_t i = 0; i < reporter->facts.len; i++) {
        const Fact *fact = reporter->facts.items[i];
        json_t *causes = json_array();
        for (const Cause *cause = fact->causes; cause; cause = cause->next) {
            json_t *text = record_text(arena, step_display(arena, (Step){fact, cause}));
            json_array_append_new(causes, json_pack("{so so so}", "text", text, "from",
                                                    fact_number(reporter, cause->from), "place",
                                                    place_number(reporter, cause->span)));
        }
        json_array_append_new(facts, json_pack("{so}", "causes", causes));
    }
    return facts;
}

static json_t *record_whole_unit(Reporter *reporter, const Unit *unit) {
    Arena *arena = reporter->ctx->arena;
    const Node *node = unit->node;
    json_t *features = json_object();
    for (uint32_t i = 0; i < node->manifest->features.len; i++) {
        json_object_set_new(features, node->manifest->features.items[i].name,
                            fact_number(reporter, node->features[i]));
    }
    json_t *deps = json_array();
    IndexList indices = unit_dependencies(arena, unit);
    VEC_EACH (const uint32_t, index, indices) {
        json_array_append_new(deps, json_integer(*index));
    }
    return record_merge(record_unit(arena, unit),
                        json_pack("{sb so so so}", "member", node->package->member, "deps", deps,
                                  "fact", fact_number(reporter, &node->fact), "feature_facts",
                                  features));
}

static void add_claim(Reporter *reporter, const Unit *unit, const Claim *claim, Map *known,
                      json_t *capabilities) {
    Arena *arena = reporter->ctx->arena;
    Name name = claim->capability.name;
    bool local = !capability_is_global(name);
    uint64_t key = hash_text(local ? unit->index + 1 : 0, name);
    json_t *capability = map_get_int(known, key);
    if (!capability) {
        capability =
            json_pack("{so so s[] s[]}", "name", record_text(arena, name), "unit",
                      local ? json_integer(unit->index) : json_null(), "providers", "requirers");
        map_put_int(arena, known, key, capability);
        json_array_append_new(capabilities, capability);
    }
    const Node *node = unit->node;
    const Fact *fact = node_fact(node, claim->feature);
    json_array_append_new(json_object_get(capability, claim->provides ? "providers" : "requirers"),
                          json_pack("{si ss? sb}", "unit", (int)unit->index, "feature",
                                    claim->feature, "on", fact != NULL));
}

static json_t *record_capabilities(Reporter *reporter) {
    json_t *capabilities = json_array();
    Map known = {0};
    VEC_EACH (const UnitRef, unit, reporter->plan->units) {
        const Declarations *declarations = (*unit)->node->package->declarations;
        for (uint32_t i = 0; declarations && i < declarations->claims.len; i++) {
            add_claim(reporter, *unit, &declarations->claims.items[i], &known, capabilities);
        }
    }
    return capabilities;
}

static json_t *record_indices(UnitList units) {
    json_t *indices = json_array();
    VEC_EACH (const UnitRef, unit, units) {
        json_array_append_new(indices, json_integer((*unit)->index));
    }
    return indices;
}

static json_t *record_duplicates(Context *ctx, const Plan *plan) {
    json_t *array = json_array();
    DuplicateList duplicates = duplicates_find(ctx, plan->units, NULL);
    VEC_EACH (const Duplicate, duplicate, duplicates) {
        json_t *record = duplicates_record(ctx->arena, duplicate);
        json_object_set_new(record, "units", record_indices(duplicate->units));
        json_array_append_new(array, record);
    }
    return array;
}

static json_t *record_problems(Context *ctx, DiagList problems) {
    json_t *array = json_array();
    VEC_EACH (const DiagRef, problem, problems) {
        if ((*problem)->level != DIAG_NOTE) {
            Buf text = {.arena = ctx->arena};
            diag_render(ctx, *problem, false, &text);
            const char *level = (*problem)->level == DIAG_ERROR ? "error" : "warning";
            json_array_append_new(array, json_pack("{ss so}", "level", level, "text",
                                                   record_text(ctx->arena, buf_text(&text))));
        }
    }
    return array;
}

json_t *report_record(Context *ctx, const Plan *plan, const char *command, DiagList problems) {
    Arena *arena = ctx->arena;
    Reporter reporter = {ctx, plan, .places = json_array()};
    json_t *units = json_array();
    VEC_EACH (const UnitRef, unit, plan->units) {
        json_array_append_new(units, record_whole_unit(&reporter, *unit));
    }
    return json_pack("{so so so so so so so so so so}", "workspace",
                     record_text(arena, path_file_name(plan->graph->root_dir)), "command",
                     record_text(arena, command), "problems", record_problems(ctx, problems),
                     "globals", subscribers_record(ctx, subscribers_gather(arena, plan)),
                     "capabilities", record_capabilities(&reporter), "duplicates",
                     record_duplicates(ctx, plan), "roots", record_indices(plan->roots), "units",
                     units, "facts", record_facts(&reporter), "places", reporter.places);
}

void report_write_page(Buf *out, json_t *record) {
    Arena *arena = out->arena;
    const char *page = report_page_files[0].text;
    for (const EmbeddedFile *file = report_page_files + 1; file->name; file++) {
        page = str_replace(arena, page, str_format(arena, "/* %s */", file->name), file->text);
    }
    Buf data = {.arena = arena};
    record_write(&data, record);
    // Without a `<`, no string can end the element that holds the data, or open a comment in it.
    buf_add(out, str_replace(arena, page, "/* data */",
                             str_replace(arena, buf_text(&data), "<", "\\u003c")));
}
