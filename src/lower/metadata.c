#include "lower/metadata.h"

#include "base/diag.h"

#include <jansson.h>
#include <string.h>

typedef struct Document {
    Context *ctx;
    json_t *packages;
    json_t *nodes; // NULL with `--no-deps`
} Document;

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static json_t *find_by(const json_t *array, const char *key, const char *text) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (str_eq(text_at(json_array_get(array, i), key), text)) {
            return json_array_get(array, i);
        }
    }
    return NULL;
}

// Removes the items that are `text`, or with a `key`, those that have it there.
static void remove_all(json_t *array, const char *key, const char *text) {
    for (size_t i = json_array_size(array); i-- > 0;) {
        const json_t *item = json_array_get(array, i);
        if (str_eq(key ? text_at(item, key) : json_string_value(item), text)) {
            json_array_remove(array, i);
        }
    }
}

static void add_sorted(json_t *array, const char *text) {
    size_t at = 0;
    int order = -1;
    while (at < json_array_size(array) &&
           (order = strcmp(json_string_value(json_array_get(array, at)), text)) < 0) {
        at++;
    }
    if (order != 0) {
        json_array_insert_new(array, at, json_string(text));
    }
}

static void remove_edge(const json_t *node, const char *id) {
    remove_all(json_object_get(node, "dependencies"), NULL, id);
    remove_all(json_object_get(node, "deps"), "pkg", id);
}

static void remove_carrier(const Document *document) {
    const json_t *carrier = find_by(document->packages, "name", RELAY_HIDDEN_PREFIX);
    const char *id = str_copy(document->ctx->arena, text_at(carrier, "id"));
    remove_all(document->packages, "id", id);
    remove_all(document->nodes, "id", id);
    for (size_t i = 0; i < json_array_size(document->packages); i++) {
        const json_t *package = json_array_get(document->packages, i);
        remove_all(json_object_get(package, "dependencies"), "name", RELAY_HIDDEN_PREFIX);
        remove_edge(json_array_get(document->nodes, i), id);
    }
}

static void replace_id(json_t *value, const char *old, const char *id) {
    if (str_eq(json_string_value(value), old)) {
        json_string_set(value, id);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        replace_id(json_array_get(value, i), old, id);
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        replace_id(json_object_iter_value(at), old, id);
    }
}

static void restore_lines(const Document *document, const StandIn *stand_in, const Source *source) {
    for (size_t i = 0; i < json_array_size(document->packages); i++) {
        const json_t *lines =
            json_object_get(json_array_get(document->packages, i), "dependencies");
        for (json_t *line = NULL; (line = find_by(lines, "path", stand_in->dir));) {
            json_object_del(line, "path");
            json_object_set_new(line, "source",
                                json_string(source_id(document->ctx->arena, source)));
        }
    }
}

static void restore_stand_ins(const Document *document, const Errand *errand) {
    Context *ctx = document->ctx;
    for (size_t i = 0; i < json_array_size(document->packages); i++) {
        json_t *entry = json_array_get(document->packages, i);
        Package package = {.name = intern(ctx, text_at(entry, "name")),
                           .version_text = intern(ctx, text_at(entry, "version"))};
        const StandIn *stand_in = stand_ins_find(&errand->stand_ins, errand->relay.site,
                                                 package.name, package.version_text);
        if (stand_in && !*text_at(entry, "source") &&
            source_parse(ctx, stand_in->source, true, &package.source)) {
            const char *id = package_id(ctx->arena, &package);
            replace_id(document->nodes, text_at(entry, "id"), id);
            json_object_set_new(entry, "id", json_string(id));
            json_object_set_new(entry, "source", json_string(stand_in->source));
            restore_lines(document, stand_in, &package.source);
        }
    }
}

// Whether the expression can come out as `wanted` on some platform, given a package's values.
static bool can_be(const CfgExpr *expr, CfgSet values, bool wanted) {
    if (expr->op == CFG_ATOM) {
        return !str_starts_with(expr->atom.name, CFG_GLOBAL_PORTABLE) ||
               cfg_set_has(values, expr->atom) == wanted;
    }
    if (expr->op == CFG_NOT) {
        return can_be(expr->operands.items, values, !wanted);
    }
    bool needs_all = (expr->op == CFG_ALL) == wanted;
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        if (can_be(operand, values, wanted) != needs_all) {
            return !needs_all;
        }
    }
    return needs_all;
}

// Whether a dependency line, or its trace in `dep_kinds`, has a condition that the values rule out.
static bool is_ruled_out(Context *ctx, const json_t *line, const Node *node) {
    const char *target = text_at(line, "target");
    const Condition *condition =
        strstr(target, CFG_GLOBAL_PORTABLE) ? condition_parse(ctx, target, NO_SPAN) : NULL;
    return condition && condition->expr && !can_be(condition->expr, node->cfgs, true);
}

static void remove_ruled_out(Context *ctx, const json_t *entry, const Node *node) {
    const json_t *deps = json_object_get(entry, "deps");
    for (size_t i = json_array_size(deps); i-- > 0;) {
        json_t *kinds = json_object_get(json_array_get(deps, i), "dep_kinds");
        for (size_t k = json_array_size(kinds); k-- > 0;) {
            if (is_ruled_out(ctx, json_array_get(kinds, k), node)) {
                json_array_remove(kinds, k);
            }
        }
        if (!json_array_size(kinds)) {
            remove_edge(entry, str_copy(ctx->arena, text_at(json_array_get(deps, i), "pkg")));
        }
    }
    VEC_EACH (const Overruled, overruled, node->overruled) {
        remove_all(json_object_get(entry, "features"), NULL, overruled->feature);
    }
}

// Readers match an edge to its dependency line by kind and condition, as Cargo has written them.
static void add_kinds(const Document *document, json_t *kinds, const Node *node, const Dep *dep) {
    static const char *const names[] = {
        [DEP_NORMAL] = "", [DEP_BUILD] = "build", [DEP_DEV] = "dev"};
    Context *ctx = document->ctx;
    const json_t *package =
        find_by(document->packages, "id", package_id(ctx->arena, node->package));
    const json_t *lines = json_object_get(package, "dependencies");
    if (find_by(kinds, "kind", names[dep->kind])) {
        return;
    }
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        const char *key = text_at(line, *text_at(line, "rename") ? "rename" : "name");
        if (str_eq(key, dep->key) && str_eq(text_at(line, "kind"), names[dep->kind]) &&
            !is_ruled_out(ctx, line, node)) {
            json_array_append_new(kinds, json_pack("{sO sO}", "kind", json_object_get(line, "kind"),
                                                   "target", json_object_get(line, "target")));
        }
    }
}

static void add_link(const Document *document, const json_t *entry, const Node *node,
                     const Link *link) {
    Arena *arena = document->ctx->arena;
    const Dep *dep = link->dep;
    const Target *lib = manifest_lib(link->to->manifest);
    const char *id = package_id(arena, link->to->package);
    if (!lib || !find_by(document->nodes, "id", id)) {
        return;
    }
    json_t *edge = find_by(json_object_get(entry, "deps"), "pkg", id);
    if (!edge) {
        const char *name =
            str_replace(arena, dep->key == dep->package ? lib->name : dep->key, "-", "_");
        edge = json_pack("{ss ss s[]}", "name", name, "pkg", id, "dep_kinds");
        json_array_append_new(json_object_get(entry, "deps"), edge);
        add_sorted(json_object_get(entry, "dependencies"), id);
    }
    add_kinds(document, json_object_get(edge, "dep_kinds"), node, dep);
}

static void add_planned(const Document *document, const json_t *entry, const Node *node) {
    StrList features = node_features(document->ctx->arena, node);
    VEC_EACH (const Str, feature, features) {
        add_sorted(json_object_get(entry, "features"), *feature);
    }
    VEC_EACH (const Link, link, node->links) {
        add_link(document, entry, node, link);
    }
}

// Cargo has one node for both sides of a package: all that is ruled out goes first, so that what
// the other side has comes back.
static void follow_plan(const Document *document, const Plan *plan) {
    for (int pass = 0; pass < 2; pass++) {
        VEC_EACH (const UnitRef, unit, plan->units) {
            const Node *node = (*unit)->node;
            const json_t *entry =
                find_by(document->nodes, "id", package_id(document->ctx->arena, node->package));
            if (entry && pass == 0) {
                remove_ruled_out(document->ctx, entry, node);
            } else if (entry) {
                add_planned(document, entry, node);
            }
        }
    }
}

bool metadata_restore(const Errand *errand, const Plan *plan, const char *text, Buf *out) {
    Context *ctx = errand->relay.site->ctx;
    text = errand->replica ? replica_unmap(errand->replica, text) : text;
    if (!plan && !errand->stand_ins.list.len && !errand->lockfile) {
        buf_add(out, text);
        return true;
    }
    json_error_t error;
    json_t *root = json_loads(text, JSON_ALLOW_NUL, &error);
    if (!root) {
        diag_error(ctx, NO_SPAN, "could not read the output of `cargo metadata`: %s", error.text);
        return false;
    }
    Document document = {ctx, json_object_get(root, "packages"),
                         json_object_get(json_object_get(root, "resolve"), "nodes")};
    remove_carrier(&document);
    restore_stand_ins(&document, errand);
    if (plan) {
        follow_plan(&document, plan);
    }
    char *dumped = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(15));
    buf_add(out, dumped ? dumped : "");
    buf_add_char(out, '\n');
    free(dumped);
    json_decref(root);
    return true;
}
