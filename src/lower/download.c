#include "lower/download.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"
#include "lower/lock.h"

#include <string.h>

#define STUB_NAME RELAY_HIDDEN_PREFIX

Toml *download_stub(Arena *arena, const char *name, Toml *dependencies) {
    Toml *manifest = toml_new(arena, TOML_TABLE);
    Toml *package = toml_ensure_table(arena, manifest, "package");
    toml_set_string(arena, package, "name", name);
    toml_set_string(arena, package, "version", "0.0.0");
    toml_set_string(arena, package, "edition", "2021");
    toml_set_string(arena, toml_ensure_table(arena, manifest, "lib"), "path", "lib.rs");
    toml_set(arena, manifest, "dependencies", dependencies);
    return manifest;
}

// Writes a workspace with one dependency, and returns its manifest's path. NULL after an error.
static const char *write_stub(Context *ctx, const char *dir, const char *name, Toml *line) {
    Toml *dependencies = toml_new(ctx->arena, TOML_TABLE);
    toml_set(ctx->arena, dependencies, name, line);
    Toml *manifest = download_stub(ctx->arena, STUB_NAME, dependencies);
    toml_ensure_table(ctx->arena, manifest, "workspace");
    Buf text = {.arena = ctx->arena};
    toml_write_document(&text, manifest);
    const char *path = path_join(ctx->arena, dir, "Cargo.toml");
    if (!fs_remove(ctx->arena, dir) || !fs_make_dirs(ctx->arena, dir) ||
        !fs_write(path, text.data, text.len)) {
        diag_file_error(ctx, NO_SPAN, "write to", dir);
        return NULL;
    }
    return path;
}

const Package *download_package(const Site *site, const char *scratch, const char *name, Toml *line,
                                const char *lockfile) {
    Context *ctx = site->ctx;
    const char *dir = path_join(ctx->arena, scratch, "stub");
    const char *manifest = write_stub(ctx, dir, name, line);
    Site stub = *site;
    stub.locked = false;
    stub.locks = (LockPaths){.main = path_join(ctx->arena, dir, "Cargo.lock"),
                             .extra = path_join(ctx->arena, dir, "ensign.lock"),
                             .accepted = true};
    stub.workspace =
        manifest ? workspace_load(ctx, site->config, manifest, path_join(ctx->arena, dir, "target"))
                 : NULL;
    if (stub.workspace && lockfile) {
        fs_copy(lockfile, stub.locks.main);
    }
    Graph *graph = stub.workspace && lock_fetch(&stub, NULL)
                       ? workspace_graph(ctx, stub.workspace, stub.locks)
                       : NULL;
    if (!graph) {
        return NULL;
    }
    Package *root = graph->members.items[0];
    Package *package = graph_manifest(graph, root) ? graph_dependency(graph, root, 0) : NULL;
    if (package && graph_manifest(graph, package)) {
        return package;
    }
    if (graph->gap != GAP_BROKEN) {
        diag_error(ctx, NO_SPAN, "could not find where Cargo has put `%s`", name);
    }
    return NULL;
}

// Asks for a package that the repository lacks: Cargo checks it out before it notices.
static bool ask_for_repository(Relay *relay, const char *scratch, const Toml *wanted,
                               const char *commit, const char *cargo_home) {
    const Site *site = relay->site;
    Arena *arena = site->ctx->arena;
    Toml *line = toml_new(arena, TOML_TABLE);
    static const char *const keys[] = {"git", "branch", "tag", "rev"};
    for (size_t i = 0; i < (commit ? 1 : COUNT_OF(keys)); i++) {
        if (toml_get(wanted, keys[i])) {
            toml_set(arena, line, keys[i], toml_get(wanted, keys[i]));
        }
    }
    if (commit) {
        toml_set_string(arena, line, "rev", commit);
    }
    const char *manifest =
        write_stub(site->ctx, path_join(arena, scratch, "stub"), STUB_NAME "-absent", line);
    if (!manifest) {
        return false;
    }
    Command command = site_cargo(site, "generate-lockfile");
    command_add(arena, &command, "--manifest-path", manifest, NULL);
    command_set_env(arena, &command, "CARGO_HOME", cargo_home);
    return relay_run(relay, command) != STATUS_NOT_STARTED;
}

// A finished checkout whose folder is named after the start of `commit`; with NULL, any.
static const char *find_checkout(Arena *arena, const char *cargo_home, const char *commit) {
    const char *checkouts = path_join(arena, cargo_home, "git/checkouts");
    DirList repositories;
    fs_list(arena, checkouts, &repositories);
    VEC_EACH (const DirEntry, repository, repositories) {
        const char *parent = path_join(arena, checkouts, repository->name);
        DirList revisions;
        fs_list(arena, parent, &revisions);
        VEC_EACH (const DirEntry, revision, revisions) {
            const char *dir = path_join(arena, parent, revision->name);
            if ((!commit || str_starts_with(commit, revision->name)) &&
                fs_exists(path_join(arena, dir, ".cargo-ok"))) {
                return dir;
            }
        }
    }
    return NULL;
}

static const char *read_head(Arena *arena, const char *checkout) {
    const char *git_dir = path_join(arena, checkout, ".git");
    const char *head = fs_read(arena, path_join(arena, git_dir, "HEAD"), NULL);
    const char *branch = head ? str_after(head, "ref:") : NULL;
    if (branch) {
        head = fs_read(arena, path_join(arena, git_dir, str_trim(arena, branch)), NULL);
    }
    return head ? str_trim(arena, head) : NULL;
}

// Cargo tells which commit a branch is at only through a lockfile, and writes none for a repository
// that it cannot read. So it is given a home that shares all but the checkouts with its own: the
// one checkout that appears there is the answer.
static const char *find_commit(Relay *relay, const char *scratch, const Toml *line) {
    Arena *arena = relay->site->ctx->arena;
    const char *real = config_cargo_home(relay->site->config);
    const char *home = path_join(arena, scratch, "home");
    static const char *const shared[] = {"git/db", ".package-cache", "config", "config.toml"};
    bool ok = fs_remove(arena, home) && fs_make_dirs(arena, path_join(arena, home, "git"));
    for (size_t i = 0; ok && i < COUNT_OF(shared); i++) {
        const char *original = path_join(arena, real, shared[i]);
        ok = !fs_exists(original) || fs_symlink(original, path_join(arena, home, shared[i]));
    }
    const char *checkout = ok && ask_for_repository(relay, scratch, line, NULL, home)
                               ? find_checkout(arena, home, NULL)
                               : NULL;
    return checkout ? read_head(arena, checkout) : NULL;
}

bool download_repository(Relay *relay, const char *scratch, const Toml *line, const char *commit,
                         Checkout *checkout) {
    Arena *arena = relay->site->ctx->arena;
    const char *home = config_cargo_home(relay->site->config);
    commit = commit ? commit : find_commit(relay, scratch, line);
    const char *dir = commit ? find_checkout(arena, home, commit) : NULL;
    if (commit && !dir && ask_for_repository(relay, scratch, line, commit, home)) {
        dir = find_checkout(arena, home, commit);
    }
    if (dir) {
        *checkout = (Checkout){dir, read_head(arena, dir),
                               fs_find(arena, dir, "Cargo.toml", fs_is_visible)};
    }
    return dir && checkout->commit;
}
