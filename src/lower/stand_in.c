#include "lower/stand_in.h"

#include "base/fs.h"
#include "base/path.h"
#include "lower/download.h"

#include <string.h>

// Cargo words it differently when both packages are members.
static bool is_links_conflict(const char *error) {
    return strstr(error, "links to the native library") || strstr(error, "one crate with links=");
}

typedef struct Mending {
    StandIns *stand_ins;
    Replica *replica;
    Context *ctx;
    Relay relay; // a copy, so that the error stays the one that is being mended
    const char *error;
    const Lockfile *lockfile;
} Mending;

bool stand_ins_may_help(const char *error) {
    return is_links_conflict(error) || strstr(error, "://");
}

static bool hide_links(Replica *replica) {
    bool found = false;
    VEC_EACH (const ReplicaFileRef, file, replica->files) {
        found |= toml_remove(toml_get((*file)->toml, "package"), "links") != NULL;
    }
    return found;
}

// A registry's index states `links` too, so the package that was there first is patched out.
// Cargo names it as: as well:\npackage `NAME vVERSION (registry `REGISTRY`)`
static bool patch_rival(Mending *mending) {
    Context *ctx = mending->ctx;
    const char *named = strstr(mending->error, "as well:\npackage `");
    const char *line = named ? strchr(named, '`') : "";
    StrList words = str_split(ctx->arena, str_slice(ctx->arena, line, strcspn(line, "\n")), " `()");
    bool elsewhere = words.len == 4 && str_eq(words.items[2], "registry");
    if (words.len != 2 && !elsewhere) {
        return false;
    }
    const Site *site = mending->replica->site;
    Name name = intern(ctx, words.items[0]);
    Name version = intern(ctx, words.items[1] + 1);
    if (stand_ins_find(mending->stand_ins, site, name, version)) {
        return false;
    }
    const char *registry = elsewhere ? words.items[3] : SOURCE_DEFAULT_NAME;
    Toml *wanted = toml_new(ctx->arena, TOML_TABLE);
    toml_set_string(ctx->arena, wanted, "version", str_format(ctx->arena, "=%s", version));
    toml_set_bool(ctx->arena, wanted, "default-features", false);
    if (elsewhere) {
        toml_set_string(ctx->arena, wanted, "registry", registry);
    }
    const Package *package =
        download_package(site, mending->replica->home, name, wanted, site->locks.main);
    if (!package || !replica_add_package(mending->replica, package->manifest)) {
        return false;
    }
    Toml *patch = toml_new(ctx->arena, TOML_TABLE);
    toml_set_string(ctx->arena, patch, "package", name);
    toml_set_string(ctx->arena, patch, "path", package->manifest->dir);
    Toml *patches = toml_ensure_table(ctx->arena, mending->replica->root->toml, "patch");
    toml_set(ctx->arena, toml_ensure_table(ctx->arena, patches, registry),
             str_format(ctx->arena, RELAY_HIDDEN_PREFIX "-%u", mending->stand_ins->list.len),
             patch);
    StandIn stand_in = {name, version, package->source.text, package->checksum,
                        package->manifest->dir};
    vec_push(ctx->arena, &mending->stand_ins->list, stand_in);
    return true;
}

static bool is_from(const Mending *mending, Name text, const Source *source, Source *parsed) {
    bool escaped = !mending->lockfile || mending->lockfile->version >= 4;
    return text && source_parse(mending->ctx, text, escaped, parsed) && source_eq(parsed, source);
}

// The commit to check out, or NULL for the newest.
static const char *wanted_commit(const Mending *mending, const Source *source) {
    const StandIns *stand_ins = mending->stand_ins;
    const char *commit = NULL;
    if (!mending->lockfile || stand_ins->update_all) {
        return NULL;
    }
    VEC_EACH (const LockEntry, entry, mending->lockfile->entries) {
        Source locked;
        if (is_from(mending, entry->id.source, source, &locked)) {
            if (strlist_has(stand_ins->update_names, entry->id.name)) {
                return stand_ins->precise;
            }
            commit = locked.commit;
        }
    }
    return commit;
}

static bool has_repository(const Mending *mending, const Source *source) {
    VEC_EACH (const StandIn, stand_in, mending->stand_ins->list) {
        Source parsed;
        if (is_from(mending, stand_in->source, source, &parsed)) {
            return true;
        }
    }
    return false;
}

// A path dependency beneath the root would become a member, and Cargo's home may be there.
static void exclude(Replica *replica, const char *dir) {
    Toml *workspace = toml_get(replica->root->toml, "workspace");
    if (workspace) {
        toml_add_string(replica->site->ctx->arena, workspace, "exclude", dir);
    }
}

static bool add_repository(Mending *mending, const Toml *line, const Source *source) {
    Context *ctx = mending->ctx;
    Checkout checkout;
    if (!download_repository(&mending->relay, mending->replica->home, line,
                             wanted_commit(mending, source), &checkout)) {
        return false;
    }
    Name text = intern(
        ctx, str_format(ctx->arena, "%s#%s", source_id(ctx->arena, source), checkout.commit));
    uint32_t before = mending->stand_ins->list.len;
    VEC_EACH (const Str, path, checkout.manifests) {
        const ReplicaFile *file = replica_try_manifest(mending->replica, *path);
        const char *name = file ? toml_text(toml_get_path(file->toml, "package.name")) : NULL;
        if (name) {
            StandIn stand_in = {.name = intern(ctx, name), .source = text};
            stand_in.dir = path_parent(ctx->arena, *path);
            vec_push(ctx->arena, &mending->stand_ins->list, stand_in);
        }
    }
    exclude(mending->replica, checkout.dir);
    return mending->stand_ins->list.len > before;
}

// Turns a line that names a repository into one that names its stand-in, if it has one.
static void redirect_line(const Mending *mending, TomlEntry line, const Source *source) {
    Arena *arena = mending->ctx->arena;
    const char *name = toml_text(toml_get(line.value, "package"));
    name = name ? name : str_slice(arena, line.key, strcspn(line.key, ":@")); // as in [replace]
    VEC_EACH (const StandIn, stand_in, mending->stand_ins->list) {
        Source parsed;
        if (str_eq(stand_in->name, name) && is_from(mending, stand_in->source, source, &parsed)) {
            toml_remove(line.value, "git");
            toml_remove(line.value, source->ref_kind ? source->ref_kind : "branch");
            toml_set_string(arena, line.value, "path", stand_in->dir);
            return;
        }
    }
}

static bool blames_locked_repository(const Mending *mending) {
    for (uint32_t i = 0; mending->lockfile && i < mending->lockfile->entries.len; i++) {
        Name text = mending->lockfile->entries.items[i].id.source;
        Source source;
        if (text && source_parse(mending->ctx, text, true, &source) && source.kind == SOURCE_GIT &&
            strstr(mending->error, source.location)) {
            return true;
        }
    }
    return false;
}

// Cargo's error names the repository that it cannot read, and mostly those that lead to it too.
// Where it does not, `all` are needed.
static bool add_repositories(Mending *mending, bool all) {
    Arena *arena = mending->ctx->arena;
    bool added = false;
    StrList tried = {0};
    for (uint32_t i = 0; i < mending->replica->files.len; i++) {
        DependencyLines lines =
            replica_dependency_lines(arena, mending->replica->files.items[i]->toml);
        VEC_EACH (const TomlEntry, line, lines) {
            Source source;
            if (!source_of_git_table(mending->ctx, line->value, &source)) {
                continue;
            }
            const char *id = source_id(arena, &source);
            if ((all || strstr(mending->error, source.location)) && !strlist_has(tried, id) &&
                !has_repository(mending, &source)) {
                vec_push(arena, &tried, id);
                added |= add_repository(mending, line->value, &source);
            }
            redirect_line(mending, *line, &source);
        }
    }
    return added;
}

bool stand_ins_add(StandIns *stand_ins, Replica *replica, const Relay *relay,
                   const Lockfile *lockfile) {
    Mending mending = {stand_ins,          replica, replica->site->ctx, *relay,
                       relay->plain_error, lockfile};
    mending.relay.out = NULL;
    mending.relay.terse = true;
    bool conflict = is_links_conflict(mending.error);
    stand_ins->links_hidden |= conflict;
    bool changed = (conflict && hide_links(replica)) || add_repositories(&mending, false) ||
                   (blames_locked_repository(&mending) && add_repositories(&mending, true)) ||
                   (conflict && patch_rival(&mending));
    if (stand_ins->links_hidden) {
        hide_links(replica);
    }
    return changed;
}

const StandIn *stand_ins_find(const StandIns *stand_ins, const Site *site, Name name,
                              Name version) {
    const StandIn *found = NULL;
    VEC_EACH (const StandIn, stand_in, stand_ins->list) {
        if (!found && stand_in->name == name &&
            (!stand_in->version || stand_in->version == version)) {
            found = stand_in;
        }
    }
    for (uint32_t i = 0; found && i < site->workspace->path_packages.len; i++) {
        const Manifest *own = site->workspace->path_packages.items[i];
        found = own->name.name == name && own->version.name == version ? NULL : found;
    }
    return found;
}

// Whether two lockfile sources differ at most in their commits.
static bool same_source(Name a, Name b) {
    size_t len = strcspn(a, "#");
    return len == strcspn(b, "#") && memcmp(a, b, len) == 0;
}

static bool enter_id(const StandIns *stand_ins, LockId *id) {
    VEC_EACH (const StandIn, stand_in, stand_ins->list) {
        if (id->source && id->name == stand_in->name && same_source(id->source, stand_in->source) &&
            (!stand_in->version || stand_in->version == id->version)) {
            id->source = NULL;
            return true;
        }
    }
    return false;
}

void stand_ins_enter(const StandIns *stand_ins, Lockfile *lockfile) {
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        entry->checksum = enter_id(stand_ins, &entry->id) ? NULL : entry->checksum;
        enter_id(stand_ins, &entry->replace);
        VEC_EACH (LockId, edge, entry->dependencies) {
            enter_id(stand_ins, edge);
        }
    }
}

static const StandIn *leave_id(const StandIns *stand_ins, const Site *site, LockId *id) {
    const StandIn *stand_in =
        id->source ? NULL : stand_ins_find(stand_ins, site, id->name, id->version);
    id->source = stand_in ? stand_in->source : id->source;
    return stand_in;
}

void stand_ins_leave(const StandIns *stand_ins, const Site *site, Lockfile *lockfile) {
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        const StandIn *stand_in = leave_id(stand_ins, site, &entry->id);
        entry->checksum = stand_in ? stand_in->checksum : entry->checksum;
        leave_id(stand_ins, site, &entry->replace);
        VEC_EACH (LockId, edge, entry->dependencies) {
            leave_id(stand_ins, site, edge);
        }
    }
    uint32_t kept = 0;
    VEC_EACH (LockEntry, entry, lockfile->unused_patches) {
        const StandIn *stand_in = leave_id(stand_ins, site, &entry->id);
        if (!stand_in || !stand_in->version) {
            lockfile->unused_patches.items[kept++] = *entry;
        }
    }
    lockfile->unused_patches.len = kept;
}
