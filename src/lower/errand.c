#include "lower/errand.h"

#include "base/diag.h"
#include "base/fs.h"
#include "base/path.h"

#include <string.h>

Errand errand_new(const Site *site, const char *subcommand, StrList arguments) {
    return (Errand){.relay = {.site = site, .error = "", .plain_error = ""},
                    .subcommand = subcommand,
                    .arguments = arguments};
}

Replica *errand_replica(Errand *errand) {
    if (!errand->replica) {
        errand->replica = replica_open(errand->relay.site);
        errand->relay.replica = errand->replica;
    }
    return errand->replica;
}

bool errand_save(const Site *site, const char *path, const char *text, size_t len) {
    Arena *arena = site->ctx->arena;
    size_t old_len = 0;
    const char *old = fs_read(arena, path, &old_len);
    if (old && old_len == len && memcmp(old, text, len) == 0) {
        return true;
    }
    const char *linked = fs_canonical(arena, path);
    if (!fs_make_dirs(arena, path_parent(arena, path)) ||
        !fs_replace(arena, linked ? linked : path, text, len)) {
        diag_file_error(site->ctx, NO_SPAN, "write", path);
        return false;
    }
    return true;
}

// A [patch] in the configuration has a real path, which must lead into the replica as well.
static void redirect_config_patches(const Replica *replica, Command *command) {
    Arena *arena = replica->site->ctx->arena;
    VEC_EACH (const Patch, patch, replica->site->workspace->patches) {
        if (patch->from_config && patch->dep.source.kind == SOURCE_PATH) {
            Buf setting = {.arena = arena};
            buf_add(&setting, "patch.");
            toml_write_key(&setting, patch->table.name);
            buf_add(&setting, ".");
            toml_write_key(&setting, patch->dep.key);
            buf_add(&setting, ".path=");
            toml_write_string(&setting, replica_path(replica, patch->dep.source.location));
            command_add(arena, command, "--config", setting.data, NULL);
        }
    }
}

static int run_cargo(Errand *errand) {
    const Site *site = errand->relay.site;
    const Replica *replica = errand->replica;
    Arena *arena = site->ctx->arena;
    Command command = site_cargo(site, errand->subcommand);
    command_add(arena, &command, "--manifest-path",
                replica ? replica_path(replica, replica->start->path)
                        : site->workspace->start_manifest,
                NULL);
    if (site->locked && !errand->lockfile) {
        command_add(arena, &command, "--locked", NULL);
    }
    if (replica) {
        redirect_config_patches(replica, &command);
    }
    command_set_env(arena, &command, "CARGO_TARGET_DIR", site->workspace->target_dir);
    strlist_extend(arena, &command.argv, errand->arguments);
    return relay_run(&errand->relay, command);
}

static Lockfile *parse(Context *ctx, const char *path, const Buf *text) {
    Lockfile *lockfile = lockfile_parse(ctx, ctx->arena, path, text->data, text->len);
    if (lockfile) {
        lockfile_expand(lockfile);
    }
    return lockfile;
}

// Its `data` is NULL if there is no such file.
static Buf read_file(Arena *arena, const char *path) {
    Buf text = {.arena = arena};
    text.data = fs_read(arena, path, &text.len);
    return text;
}

// Translates a lockfile's text for the stand-ins, in either direction. False after an error.
static bool translate(const Errand *errand, Buf *text, bool entering) {
    const Site *site = errand->relay.site;
    if (!text->data || !errand->stand_ins.list.len) {
        return true;
    }
    Lockfile *lockfile = parse(site->ctx, site->locks.main, text);
    if (!lockfile) {
        return false;
    }
    if (entering) {
        stand_ins_enter(&errand->stand_ins, lockfile);
    } else {
        stand_ins_leave(&errand->stand_ins, site, lockfile);
    }
    *text = (Buf){.arena = site->ctx->arena};
    lockfile_write(text, lockfile);
    return true;
}

// One attempt on the replica, from the lockfile `*text`, which becomes what Cargo left.
static int run_replicated(Errand *errand, Buf *text) {
    Replica *replica = errand->replica;
    Arena *arena = text->arena;
    Buf seed = *text;
    if (!translate(errand, &seed, true)) {
        return STATUS_NOT_STARTED;
    }
    if (seed.data) {
        ReplicaFile *file = replica_file(replica, replica->lockfile);
        file->text = seed.data;
        file->len = seed.len;
    }
    if (!replica_write(replica)) {
        return STATUS_NOT_STARTED;
    }
    int status = run_cargo(errand);
    Buf left = read_file(arena, replica_path(replica, replica->lockfile));
    bool cut_short = status != 0 && status != EXIT_ERROR;
    bool moved_on = status == 0 && errand->stand_ins.list.len; // a commit shows only in translation
    if (cut_short || !left.data || (str_eq(left.data, seed.data) && !moved_on)) {
        return status;
    }
    if (!translate(errand, &left, false)) {
        return STATUS_NOT_STARTED;
    }
    *text = left;
    return status;
}

static bool may_try_again(const Errand *errand, int status) {
    return status == EXIT_ERROR && !errand->once && stand_ins_may_help(errand->relay.plain_error);
}

static int run_until_mended(Errand *errand, Buf *text, bool failed_in_place) {
    const Site *site = errand->relay.site;
    const Buf original = *text;
    int status = failed_in_place ? EXIT_ERROR : run_replicated(errand, text);
    while (may_try_again(errand, status)) {
        const Lockfile *lockfile =
            original.data ? parse(site->ctx, site->locks.main, &original) : NULL;
        if (!stand_ins_add(&errand->stand_ins, errand->replica, &errand->relay, lockfile)) {
            break;
        }
        *text = original;
        status = run_replicated(errand, text);
    }
    return status;
}

int errand_run(Errand *errand) {
    const Site *site = errand->relay.site;
    Arena *arena = site->ctx->arena;
    bool in_place =
        !errand->replica && !errand->lockfile && !site->workspace->native &&
        str_eq(site->locks.main, path_join(arena, site->workspace->root_dir, "Cargo.lock"));
    if (in_place) {
        int status = run_cargo(errand);
        if (!may_try_again(errand, status)) {
            return status;
        }
    }
    if (!errand_replica(errand)) {
        return STATUS_NOT_STARTED;
    }
    Buf text = errand->lockfile ? (Buf){.arena = arena} : read_file(arena, site->locks.main);
    if (errand->lockfile) {
        lockfile_write(&text, errand->lockfile);
    }
    const char *before = text.data;
    int status = run_until_mended(errand, &text, in_place);
    bool ok = true;
    if (errand->lockfile) {
        errand->lockfile = parse(site->ctx, site->locks.main, &text);
        ok = errand->lockfile != NULL;
    } else if (text.data != before && !site->locked && !errand->dry_run) {
        ok = errand_save(site, site->locks.main, text.data, text.len);
    }
    return ok ? status : STATUS_NOT_STARTED;
}

int errand_finish(Errand *errand, int status) {
    if (status != 0) {
        relay_report(&errand->relay);
    }
    replica_close(errand->replica);
    errand->replica = NULL;
    return status == STATUS_NOT_STARTED ? EXIT_ERROR : status;
}
