#include "explain/record.h"

#include "base/diag.h"
#include "base/text.h"

#include <string.h>

json_t *record_text(Arena *arena, const char *text) {
    if (!text) {
        return json_null();
    }
    size_t len = strlen(text);
    return json_string(text_valid_prefix(text, len) == len ? text : text_printable(arena, text));
}

json_t *record_texts(Arena *arena, StrList texts) {
    json_t *array = json_array();
    VEC_EACH (const Str, text, texts) {
        json_array_append_new(array, record_text(arena, *text));
    }
    return array;
}

json_t *record_place(Context *ctx, Span span) {
    if (!span.file) {
        return json_null();
    }
    Location at = source_locate(ctx, span);
    return json_pack("{so si si so}", "file", record_text(ctx->arena, at.path), "line",
                     (int)at.line, "column", (int)at.column, "text",
                     record_text(ctx->arena, str_slice(ctx->arena, at.text, at.text_len)));
}

json_t *record_package(Arena *arena, const Package *package) {
    return json_pack("{so ss ss}", "id", record_text(arena, package_id(arena, package)), "name",
                     package->name, "version", package->version_text);
}

json_t *record_node(Arena *arena, const Node *node) {
    json_t *globals = json_object();
    VEC_EACH (const Choice, choice, node->choices) {
        if (choice->chosen) {
            json_object_set_new(globals, choice->global->name.name,
                                record_texts(arena, choice->values));
        }
    }
    return record_merge(record_package(arena, node->package),
                        json_pack("{ss so so}", "side", side_name(node->side), "features",
                                  record_texts(arena, node_features(arena, node)), "globals",
                                  globals));
}

json_t *record_unit(Arena *arena, const Unit *unit) {
    return record_merge(record_node(arena, unit->node),
                        json_pack("{so}", "platform", record_text(arena, unit->platform->name)));
}

static const char *cause_name(CauseKind kind) {
    switch (kind) {
    case CAUSE_SELECTED:
        return "selected";
    case CAUSE_FLAG:
        return "flag";
    case CAUSE_UNIFIED:
        return "unified";
    case CAUSE_DEPENDENCY:
        return "dependency";
    case CAUSE_REQUEST:
        return "request";
    case CAUSE_DEFAULTS:
        return "default-features";
    case CAUSE_FEATURE:
        return "feature";
    case CAUSE_VALUE:
        return "value";
    case CAUSE_SETTING:
        return "setting";
    case CAUSE_OTHER_SIDE:
        return "other-side";
    }
    return NULL;
}

json_t *record_chain(Context *ctx, Chain chain) {
    Arena *arena = ctx->arena;
    json_t *steps = json_array();
    VEC_EACH (const Step, step, chain) {
        json_array_append_new(steps, json_pack("{so ss so so}", "fact",
                                               record_text(arena, fact_display(arena, step->fact)),
                                               "cause", cause_name(step->cause->kind), "text",
                                               record_text(arena, step_display(arena, *step)),
                                               "place", record_place(ctx, step->cause->span)));
    }
    return steps;
}

json_t *record_choice(Context *ctx, const Choice *choice) {
    static const char *const levels[] = {
        [LEVEL_COMMAND_LINE] = "command-line",
        [LEVEL_ENVIRONMENT] = "environment",
        [LEVEL_CONFIG] = "config",
        [LEVEL_ROOT] = "root",
        [LEVEL_PROPOSAL] = "proposal",
        [LEVEL_DEFAULT] = "default",
        [LEVEL_REQUIREMENT] = "requirement",
    };
    Arena *arena = ctx->arena;
    bool chosen = choice->chosen;
    return json_pack("{so ss? so so}", "current", record_texts(arena, choice->values), "level",
                     chosen ? levels[choice->level] : NULL, "chosen_by",
                     record_text(arena, chosen ? choice_origin(arena, choice) : NULL), "place",
                     record_place(ctx, chosen ? choice->span : NO_SPAN));
}

json_t *record_merge(json_t *object, json_t *more) {
    json_object_update_new(object, more);
    return object;
}

static int add_piece(const char *piece, size_t len, void *out) {
    buf_write(out, piece, len);
    return 0;
}

void record_write(Buf *out, json_t *document) {
    json_t *whole = record_merge(json_pack("{si}", "version", 1), document);
    json_dump_callback(whole, add_piece, out, JSON_COMPACT | JSON_ENSURE_ASCII);
    json_decref(whole);
    buf_add_char(out, '\n');
}
