#include "explain/plan.h"

#include "base/text.h"

static void add_unit_line(Buf *out, const Unit *unit, bool root) {
    Arena *arena = out->arena;
    const Node *node = unit->node;
    Buf line = {.arena = arena};
    buf_format(&line, "%s %s v%s", root ? "*" : " ", node->package->name,
               node->package->version_text);
    StrList features = node_features(arena, node);
    if (features.len) {
        buf_format(&line, " [%s]", str_join(arena, features, ", "));
    }
    VEC_EACH (const Choice, choice, node->choices) {
        if (choice->values.len) {
            buf_format(&line, " global::%s=%s", choice->global->name.name,
                       str_join(arena, choice->values, ","));
        }
    }
    text_add_printable(out, line.data, line.len);
    buf_add_char(out, '\n');
}

void plan_write_text(Buf *out, const Plan *plan) {
    Arena *arena = out->arena;
    bool *is_root = NEW_ARRAY(arena, bool, plan->units.len);
    VEC_EACH (const UnitRef, root, plan->roots) {
        is_root[(*root)->index] = true;
    }
    for (Side side = SIDE_TARGET; side < SIDE_COUNT; side++) {
        StrList platforms = {0};
        VEC_EACH (const UnitRef, unit, plan->units) {
            if ((*unit)->node->side == side) {
                strlist_add(arena, &platforms, (*unit)->platform->name);
            }
        }
        VEC_EACH (const Str, platform, platforms) {
            buf_format(out, "%s (%s):\n", side_name(side), text_printable(arena, *platform));
            VEC_EACH (const UnitRef, unit, plan->units) {
                if ((*unit)->node->side == side && str_eq((*unit)->platform->name, *platform)) {
                    add_unit_line(out, *unit, is_root[(*unit)->index]);
                }
            }
            buf_add_char(out, '\n');
        }
    }
    buf_format(out, "%u unit%s, %u selected (*)", plan->units.len, plan->units.len == 1 ? "" : "s",
               plan->roots.len);
    if (plan->builds.len > 1) {
        buf_format(out, ", in %u builds", plan->builds.len);
    }
    buf_add_char(out, '\n');
}

// The JSON is written directly: through a tree it would cost more than making the plan.
static void add_strings(Buf *out, StrList strings) {
    buf_add_char(out, '[');
    VEC_EACH (const Str, string, strings) {
        buf_add(out, string == strings.items ? "" : ",");
        text_add_json_string(out, *string);
    }
    buf_add_char(out, ']');
}

static void add_indices(Buf *out, IndexList indices) {
    buf_add_char(out, '[');
    VEC_EACH (const uint32_t, index, indices) {
        buf_add(out, index == indices.items ? "" : ",");
        buf_add_number(out, *index);
    }
    buf_add_char(out, ']');
}

static void add_member(Buf *out, const char *prefix, const char *text) {
    buf_add(out, prefix);
    text_add_json_string(out, text);
}

static void add_unit_json(Buf *out, const Unit *unit) {
    Arena *arena = out->arena;
    const Node *node = unit->node;
    add_member(out, "{\"id\":", package_id(arena, node->package));
    add_member(out, ",\"name\":", node->package->name);
    add_member(out, ",\"version\":", node->package->version_text);
    add_member(out, ",\"side\":", side_name(node->side));
    add_member(out, ",\"platform\":", unit->platform->name);
    buf_add(out, ",\"features\":");
    add_strings(out, node_features(arena, node));
    buf_add(out, ",\"globals\":{");
    const char *separator = "";
    VEC_EACH (const Choice, choice, node->choices) {
        if (choice->chosen) {
            add_member(out, separator, choice->global->name.name);
            buf_add_char(out, ':');
            add_strings(out, choice->values);
            separator = ",";
        }
    }
    buf_add(out, "},\"deps\":");
    add_indices(out, unit_dependencies(arena, unit));
    buf_add_char(out, '}');
}

void plan_write_json(Buf *out, const Plan *plan) {
    IndexList roots = {0};
    VEC_EACH (const UnitRef, root, plan->roots) {
        vec_push(out->arena, &roots, (*root)->index);
    }
    buf_add(out, "{\"version\":1,\"roots\":");
    add_indices(out, roots);
    buf_add(out, ",\"units\":[");
    VEC_EACH (const UnitRef, unit, plan->units) {
        buf_add(out, unit == plan->units.items ? "\n" : ",\n");
        add_unit_json(out, *unit);
    }
    buf_add(out, "\n]}\n");
}
