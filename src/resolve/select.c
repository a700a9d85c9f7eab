#include "resolve/select.h"

#include "base/diag.h"

#include <string.h>

typedef struct Selector {
    Context *ctx;
    Arena *arena;
    const Graph *graph;
    const Request *request;
} Selector;

static void suggest_package(const Selector *selector, Diag *diag, const char *name,
                            PackageList among) {
    StrList names = package_names(selector->arena, among);
    if (!strlist_has(names, name)) {
        diag_suggest(diag, name, names);
        return;
    }
    VEC_EACH (const PackageRef, package, among) {
        if (str_eq((*package)->name, name)) {
            diag_help(diag, "there is `%s@%s`", name, (*package)->version_text);
        }
    }
}

// `path+file:///a?b` is a URL, and `a?b` a pattern.
static bool is_pattern(const char *text) {
    return str_is_glob(text) && !strstr(text, "://");
}

// The packages of `among` that a specification or pattern names. False after an error.
static bool find_matches(const Selector *selector, const char *text, PackageList among,
                         PackageList *matches) {
    PackageSpec spec;
    bool pattern = is_pattern(text);
    const char *bracket = pattern ? strrchr(text, '[') : NULL;
    if (bracket && !strchr(bracket, ']')) {
        diag_error(selector->ctx, NO_SPAN, "the pattern `%s` has a `[` that is not closed", text);
        return false;
    }
    if (!pattern && !package_spec_parse(selector->ctx, text, &spec)) {
        return false;
    }
    VEC_EACH (const PackageRef, package, among) {
        if (pattern ? str_glob_match(text, (*package)->name)
                    : package_spec_matches(selector->arena, &spec, *package)) {
            vec_push(selector->arena, matches, *package);
        }
    }
    return true;
}

static void report_no_member(const Selector *selector, DiagLevel level, const char *text) {
    Diag *diag =
        diag_add(selector->ctx, level, NO_SPAN, "%s `%s` not found in workspace `%s`",
                 is_pattern(text) ? "package pattern" : "package", text, selector->graph->root_dir);
    suggest_package(selector, diag, text, selector->graph->members);
}

Package *select_member(Context *ctx, Arena *arena, const Graph *graph, const char *spec) {
    Selector selector = {ctx, arena, graph, NULL};
    PackageList matches = {0};
    if (find_matches(&selector, spec, graph->members, &matches) && matches.len != 1) {
        report_no_member(&selector, DIAG_ERROR, spec);
    }
    return matches.len == 1 ? matches.items[0] : NULL;
}

static bool select_workspace(const Selector *selector, bool *chosen) {
    const Request *request = selector->request;
    PackageList members = selector->graph->members;
    VEC_EACH (const PackageRef, member, members) {
        chosen[(*member)->index] = true;
    }
    bool excluding = request->excluded.len > 0;
    StrList named = excluding ? request->excluded : request->packages;
    VEC_EACH (const Str, text, named) {
        PackageList matches = {0};
        if (!find_matches(selector, *text, members, &matches)) {
            return false;
        }
        if (!matches.len) {
            report_no_member(selector, excluding ? DIAG_WARNING : DIAG_ERROR, *text);
        }
        if (!matches.len && !excluding) {
            return false;
        }
        VEC_EACH (const PackageRef, match, matches) {
            chosen[(*match)->index] = !excluding;
        }
    }
    return true;
}

static void report_ambiguous(const Selector *selector, const char *text, PackageList matches) {
    StrList specs = {0};
    VEC_EACH (const PackageRef, match, matches) {
        vec_push(selector->arena, &specs,
                 package_spec_of(selector->arena, selector->graph, *match));
    }
    Diag *diag = diag_error(selector->ctx, NO_SPAN, "the specification `%s` is ambiguous", text);
    diag_help(diag, "use one of %s", str_join_quoted(selector->arena, specs));
}

static bool report_no_package(const Selector *selector, const char *text) {
    Diag *diag = diag_error(selector->ctx, NO_SPAN,
                            "package ID specification `%s` did not match any packages", text);
    PackageList locked = {0};
    if (find_matches(selector, text, selector->graph->packages, &locked) && locked.len) {
        diag_note(diag, "it is in the lockfile, but not beneath the members and features in use");
    } else {
        suggest_package(selector, diag, str_slice(selector->arena, text, strcspn(text, "@")),
                        selector->graph->packages);
    }
    return false;
}

bool select_check_unique(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                         PackageList selected) {
    Selector selector = {ctx, arena, graph, request};
    VEC_EACH (const Str, text, request->packages) {
        PackageList matches = {0};
        if (is_pattern(*text) || !find_matches(&selector, *text, selected, &matches)) {
            continue;
        }
        if (!matches.len) {
            return report_no_package(&selector, *text);
        }
        if (matches.len > 1) {
            report_ambiguous(&selector, *text, matches);
            return false;
        }
    }
    return true;
}

static bool select_named(const Selector *selector, const char *text, bool *chosen) {
    const Graph *graph = selector->graph;
    bool running = selector->request->mode == MODE_RUN;
    if (running && is_pattern(text)) {
        diag_error(selector->ctx, NO_SPAN, "`run` cannot select packages by a pattern");
        return false;
    }
    PackageList matches = {0};
    if (!find_matches(selector, text, graph->members, &matches)) {
        return false;
    }
    if (!matches.len && (running || is_pattern(text))) {
        report_no_member(selector, DIAG_ERROR, text);
        return false;
    }
    if (!is_pattern(text)) {
        find_matches(selector, text, graph->packages, &matches);
    }
    VEC_EACH (const PackageRef, match, matches) {
        chosen[(*match)->index] |= !(*match)->replacement;
    }
    return matches.len || report_no_package(selector, text);
}

static bool mark_selection(const Selector *selector, bool *chosen) {
    const Request *request = selector->request;
    if (request->workspace) {
        return select_workspace(selector, chosen);
    }
    if (request->excluded.len) {
        diag_error(selector->ctx, NO_SPAN,
                   "`--exclude` can only be used together with `--workspace`");
        return false;
    }
    if (request->mode == MODE_RUN && request->packages.len > 1) {
        diag_error(selector->ctx, NO_SPAN, "`run` takes `--package` only once");
        return false;
    }
    VEC_EACH (const Str, text, request->packages) {
        if (!select_named(selector, *text, chosen)) {
            return false;
        }
    }
    VEC_EACH (const PackageRef, member, selector->graph->default_members) {
        chosen[(*member)->index] |= !request->packages.len;
    }
    return true;
}

bool select_packages(Context *ctx, Arena *arena, const Graph *graph, const Request *request,
                     PackageList *selected) {
    Selector selector = {ctx, arena, graph, request};
    bool *chosen = NEW_ARRAY(arena, bool, graph->packages.len + 1);
    if (!mark_selection(&selector, chosen)) {
        return false;
    }
    VEC_EACH (const PackageRef, member, graph->members) {
        if (chosen[(*member)->index]) {
            vec_push(arena, selected, *member);
        }
    }
    VEC_EACH (const PackageRef, package, graph->packages) {
        if (chosen[(*package)->index] && !(*package)->member) {
            vec_push(arena, selected, *package);
        }
    }
    if (!selected->len && !graph->members.len) {
        diag_error(ctx, NO_SPAN, "the manifest `%s` is virtual, and the workspace has no members",
                   graph->root_manifest);
    } else if (!selected->len) {
        diag_error(ctx, NO_SPAN, "no packages to compile");
    }
    return selected->len > 0;
}
