#include "cargo/members.h"

#include "base/fs.h"
#include "base/path.h"

// A directory that may hold a member, and the text that names it.
typedef struct Candidate {
    Name dir;
    Span span;
    bool is_dependency;
} Candidate;
typedef VEC(Candidate) CandidateList;

typedef struct Search {
    Context *ctx;
    Workspace *workspace;
    const Document *root;
    Map names;   // of the members so far
    Map settled; // the directories of members, and those that an error was given for
} Search;

static bool is_dir(const DirEntry *entry, const char *path) {
    return entry->kind == FILE_DIRECTORY || (entry->kind == FILE_LINK && fs_is_dir(path));
}

// `**`: the directories and, unless the pattern ends there, themselves too. Links are not entered.
static StrList expand_recursive(Arena *arena, StrList dirs, bool last) {
    StrList all = {0};
    strlist_extend(arena, &all, dirs);
    for (uint32_t i = 0; i < all.len; i++) {
        DirList entries = {0};
        if (i < dirs.len || fs_link_info(all.items[i]).kind == FILE_DIRECTORY) {
            fs_list(arena, all.items[i], &entries);
        }
        VEC_EACH (const DirEntry, entry, entries) {
            const char *path = path_join(arena, all.items[i], entry->name);
            if (is_dir(entry, path)) {
                vec_push(arena, &all, path);
            }
        }
    }
    uint32_t skipped = last ? dirs.len : 0;
    StrList found = all.len ? (StrList){all.items + skipped, all.len - skipped, 0} : all;
    strlist_sort(&found);
    return found;
}

// Sets `*matched` if anything fits, even a file.
static StrList expand_component(Arena *arena, StrList dirs, const char *pattern, bool *matched) {
    StrList found = {0};
    *matched = false;
    VEC_EACH (const Str, dir, dirs) {
        DirList entries = {0};
        if (str_is_glob(pattern)) {
            fs_list(arena, *dir, &entries);
        } else {
            FileKind kind = fs_info(path_join(arena, *dir, pattern)).kind;
            vec_push(arena, &entries, (DirEntry){pattern, kind});
        }
        VEC_EACH (const DirEntry, entry, entries) {
            if (entry->kind != FILE_MISSING && str_glob_match(pattern, entry->name)) {
                *matched = true;
                const char *path = path_join(arena, *dir, entry->name);
                if (is_dir(entry, path)) {
                    vec_push(arena, &found, path);
                }
            }
        }
    }
    return found;
}

// The directories that a pattern matches. One that matches nothing is taken as written.
static StrList expand(Arena *arena, const char *root, const char *pattern) {
    StrList dirs = {0};
    vec_push(arena, &dirs, pattern[0] == '/' ? "/" : root);
    bool matched = false;
    StrList components = str_is_glob(pattern) ? str_split(arena, pattern, "/") : (StrList){0};
    for (uint32_t i = 0; i < components.len; i++) {
        if (str_eq(components.items[i], "**")) {
            dirs = expand_recursive(arena, dirs, i + 1 == components.len);
            matched = dirs.len > 0;
        } else {
            dirs = expand_component(arena, dirs, components.items[i], &matched);
        }
    }
    if (!matched) {
        dirs.len = 0;
        vec_push(arena, &dirs, pattern);
    }
    return dirs;
}

static CandidateList listed(Search *search, const char *key) {
    Context *ctx = search->ctx;
    CandidateList candidates = {0};
    WordList patterns = toml_get_words(ctx, search->root->workspace, key);
    VEC_EACH (const Word, pattern, patterns) {
        StrList dirs = expand(ctx->arena, search->root->dir, pattern->name);
        VEC_EACH (const Str, dir, dirs) {
            Name name = intern(ctx, path_resolve(ctx->arena, search->root->dir, *dir));
            vec_push(ctx->arena, &candidates, (Candidate){name, pattern->span, false});
        }
    }
    return candidates;
}

static void report_stranger(Search *search, const Loaded *package, Name root, Span span) {
    Context *ctx = search->ctx;
    const char *path = package->manifest.path;
    if (package->is_root) {
        Diag *diag = diag_error(ctx, span, "the member `%s` is a workspace of its own", path);
        diag_help(diag, "remove its `[workspace]` table, or add it to `workspace.exclude`");
    } else if (root) {
        diag_error(ctx, span, "the member `%s` belongs to the workspace in `%s`", path, root);
    } else {
        Diag *diag = diag_error(ctx, span, "the member `%s` is not beneath the workspace", path);
        diag_help(diag, "point its `package.workspace` at `%s`", search->root->dir);
    }
}

static void add_member(Search *search, Loaded *package) {
    Context *ctx = search->ctx;
    const Manifest *manifest = &package->manifest;
    package->member = true;
    if (package->is_virtual) {
        return;
    }
    const Manifest *namesake = map_get(&search->names, manifest->name.name);
    if (namesake) {
        Diag *diag =
            diag_error(ctx, manifest->name.span, "two members are named `%s`", manifest->name.name);
        diag_label(diag, namesake->name.span, "the other one");
    }
    map_put(ctx->arena, &search->names, manifest->name.name, manifest);
    vec_push(ctx->arena, &search->workspace->members, manifest);
    VEC_EACH (const DiagRef, diag, package->as_member) {
        vec_push(ctx->arena, &ctx->diags, *diag);
    }
}

// Returns the package if this makes it a member.
static Loaded *consider(Search *search, Candidate candidate) {
    Loader *loader = search->workspace->loader;
    const Document *root = search->root;
    if (map_get(&search->settled, candidate.dir) || document_excludes(root, candidate.dir)) {
        return NULL;
    }
    Loaded *package = loader_read(loader, candidate.dir, NULL, candidate.span);
    Name its_root = NULL;
    bool readable = package && loader_find_root(loader, package, &its_root);
    if (readable && its_root != root->dir && candidate.is_dependency &&
        !path_beneath(candidate.dir, root->dir)) {
        return NULL;
    }
    map_put(search->ctx->arena, &search->settled, candidate.dir, root);
    if (readable && its_root == root->dir) {
        add_member(search, package);
        return package;
    }
    if (readable) {
        report_stranger(search, package, its_root, candidate.span);
    }
    return NULL;
}

// Path dependencies are members too. They are followed depth first, without recursion.
static void add_with_dependencies(Search *search, CandidateList starts) {
    Arena *arena = search->ctx->arena;
    CandidateList stack = {0};
    for (uint32_t i = starts.len; i-- > 0;) {
        vec_push(arena, &stack, starts.items[i]);
    }
    while (stack.len) {
        const Loaded *package = consider(search, stack.items[--stack.len]);
        for (uint32_t i = package ? package->manifest.deps.len : 0; i-- > 0;) {
            const Dep *dep = &package->manifest.deps.items[i];
            if (dep->source.kind == SOURCE_PATH && !dep->hidden) {
                vec_push(arena, &stack, (Candidate){dep->source.location, dep->span, true});
            }
        }
    }
}

static bool has_dir(CandidateList candidates, Name dir) {
    VEC_EACH (const Candidate, candidate, candidates) {
        if (candidate->dir == dir) {
            return true;
        }
    }
    return false;
}

static void find_listed_defaults(Search *search, CandidateList members) {
    Workspace *workspace = search->workspace;
    CandidateList defaults = listed(search, "default-members");
    Map seen = {0};
    VEC_EACH (const Candidate, candidate, defaults) {
        const Loaded *package = map_get(&workspace->loader->local, candidate->dir);
        if (package && package->member) {
            if (!package->is_virtual && !map_get(&seen, package)) {
                map_put(search->ctx->arena, &seen, package, package);
                vec_push(search->ctx->arena, &workspace->default_members, &package->manifest);
            }
        } else if (!has_dir(members, candidate->dir)) {
            diag_error(search->ctx, candidate->span,
                       "`%s` is in `default-members`, but is not a member", candidate->dir);
        }
    }
}

static void report_outsider(Search *search, const Loaded *start) {
    Context *ctx = search->ctx;
    Diag *diag = diag_error(ctx, start->manifest.name.span,
                            "this package is inside the workspace `%s`, but is not a member of it",
                            search->root->path);
    diag_help(diag, "add `%s` to `workspace.members` or to `workspace.exclude` there",
              path_relative(ctx->arena, search->root->dir, start->dir));
    diag_help(diag, "or add an empty `[workspace]` table here");
}

bool members_find(Workspace *workspace, const Document *root, Loaded *start) {
    Context *ctx = workspace->loader->ctx;
    size_t errors = diag_error_count(ctx);
    Search search = {.ctx = ctx, .workspace = workspace, .root = root};
    CandidateList members = listed(&search, "members");
    if (root->workspace) {
        vec_push(ctx->arena, &members, (Candidate){.dir = root->dir});
        add_with_dependencies(&search, members);
    } else {
        add_member(&search, start);
    }
    if (diag_error_count(ctx) > errors) {
        return false;
    }
    if (!start->member) {
        report_outsider(&search, start);
    } else if (start->dir == root->dir && toml_get(root->workspace, "default-members")) {
        find_listed_defaults(&search, members);
    } else if (start->is_virtual) {
        workspace->default_members = workspace->members;
    } else {
        vec_push(ctx->arena, &workspace->default_members, &start->manifest);
    }
    return diag_error_count(ctx) == errors;
}
