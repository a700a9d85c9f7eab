#include "lower/lock.h"

#include "base/diag.h"
#include "base/fs.h"
#include "lower/extras.h"

#include <inttypes.h>
#include <string.h>

// Of Cargo's commands that compile nothing, only `fetch` resolves exactly as a build does: `update
// --workspace` asks the registry for news even when it needs none. What it downloads is needed
// next.
static Errand new_fetch(const Site *site) {
    Arena *arena = site->ctx->arena;
    StrList platforms = {0};
    strlist_add(arena, &platforms, site->toolchain->host->name);
    VEC_EACH (const PlatformRef, platform, site->toolchain->targets) {
        strlist_add(arena, &platforms,
                    (*platform)->argument ? (*platform)->argument : (*platform)->name);
    }
    platforms.len = site->all_platforms ? 0 : platforms.len;
    Errand errand = errand_new(site, "fetch", (StrList){0});
    VEC_EACH (const Str, platform, platforms) {
        vec_push(arena, &errand.arguments, str_format(arena, "--target=%s", *platform));
    }
    errand.relay.terse = true;
    return errand;
}

// The lockfile is written before anything is downloaded, and the plan may do without that crate.
static bool finish_for_lockfile(Errand *errand, int status) {
    bool locked = str_starts_with(errand->relay.plain_error, "error: failed to download");
    return errand_finish(errand, status > 0 && locked ? 0 : status) == 0;
}

static bool run_for_lockfile(Errand *errand) {
    return finish_for_lockfile(errand, errand_run(errand));
}

bool lock_update(const Site *site) {
    Errand errand = new_fetch(site);
    return run_for_lockfile(&errand);
}

static bool save(const Site *site, const char *path, const Lockfile *lockfile) {
    Buf text = {.arena = site->ctx->arena};
    lockfile_write(&text, lockfile);
    return errand_save(site, path, text.data, text.len);
}

// What a value brings in may need a newer version of a package that the main lockfile has. That one
// then follows, and is left with what Cargo keeps of `whole`. NULL after an error.
static Lockfile *update_main(const Site *site, Lockfile *whole) {
    Lockfile *main = lockfile_read(site->ctx, site->locks.main);
    if (!main) {
        return NULL;
    }
    lockfile_expand(main);
    bool kept = true;
    VEC_EACH (const LockEntry, entry, main->entries) {
        const LockEntry *found = lockfile_find(whole, entry->id);
        kept &= found && found->id.version == entry->id.version;
    }
    if (kept) {
        return main;
    }
    Errand errand = new_fetch(site);
    errand.lockfile = whole;
    return run_for_lockfile(&errand) && save(site, site->locks.main, errand.lockfile)
               ? errand.lockfile
               : NULL;
}

static bool remove_extra(const Site *site) {
    bool removed = fs_remove(site->ctx->arena, site->locks.extra);
    if (!removed) {
        diag_file_error(site->ctx, NO_SPAN, "remove", site->locks.extra);
    }
    return removed;
}

static bool found_no_version(const Errand *errand) {
    const char *error = errand->relay.plain_error;
    return str_starts_with(error, "error: failed to select a version") ||
           str_starts_with(error, "error: no matching package");
}

// All values are pinned if they can be. One whose packages are not to be had, as in a vendor
// directory, must not stand in the way of those that were chosen.
bool lock_renew_extra(const Site *site, Graph *graph, StrList update, bool afresh) {
    CarrierList carriers;
    Errand errand = {0};
    int status;
    for (Pinned pinned = PINNED_ALL;; pinned = PINNED_CHOSEN) {
        carriers = (CarrierList){0};
        if (!extras_for_values(site, graph, pinned, &carriers)) {
            return false;
        }
        if (!carriers.len) {
            return remove_extra(site);
        }
        StrList said = errand.relay.said;
        errand = update.len ? errand_new(site, "update", update) : new_fetch(site);
        errand.relay.said = said;
        status =
            extras_attach(&errand, carriers, afresh) ? errand_run(&errand) : STATUS_NOT_STARTED;
        if (status <= 0 || pinned == PINNED_CHOSEN || !found_no_version(&errand)) {
            break;
        }
        errand_finish(&errand, 0);
    }
    if (!finish_for_lockfile(&errand, status)) {
        return false;
    }
    if (strlist_has(update, "--dry-run")) {
        return true;
    }
    extras_detach(site->ctx, errand.lockfile, carriers);
    const Lockfile *main = update_main(site, errand.lockfile);
    if (!main) {
        return false;
    }
    Lockfile extra = extras_difference(site->ctx, errand.lockfile, main, carriers);
    return extra.entries.len ? save(site, site->locks.extra, &extra) : remove_extra(site);
}

bool lock_update_extra(const Site *site, Graph *graph) {
    if (!site->locked) {
        return lock_renew_extra(site, graph, (StrList){0}, false);
    }
    Diag *diag = diag_error(site->ctx, NO_SPAN, "cannot %s the lock file %s because %s was passed",
                            fs_exists(site->locks.extra) ? "update" : "create", site->locks.extra,
                            site->offline ? "--locked or --frozen" : "--locked");
    diag_note(diag, "a value of a global brings in packages that Cargo.lock does not have");
    diag_help(diag, "run the command once without that flag, and commit the file");
    return false;
}

bool lock_for_flags(Site *site, const Graph *graph, StrList features) {
    Context *ctx = site->ctx;
    CarrierList carriers = extras_for_flags(ctx, graph, features);
    if (!carriers.len) {
        return true;
    }
    Site unlocked = *site;
    unlocked.locked = false;
    Errand errand = new_fetch(&unlocked);
    if (!extras_attach(&errand, carriers, false)) {
        errand_finish(&errand, STATUS_NOT_STARTED);
        return false;
    }
    Lockfile *main = run_for_lockfile(&errand) ? lockfile_read(ctx, site->locks.main) : NULL;
    if (!main) {
        return false;
    }
    lockfile_expand(main);
    extras_detach(ctx, errand.lockfile, carriers);
    if (!extras_restore(site, errand.lockfile)) {
        return false;
    }
    Lockfile extra = extras_difference(ctx, errand.lockfile, main, carriers);
    uint64_t hash = hash_text(hash_text(0, site->locks.main), str_join(ctx->arena, features, ","));
    site->locks.extra =
        str_format(ctx->arena, "%s/flags-%016" PRIx64 ".lock", site->workspace->cache_dir, hash);
    return save(site, site->locks.extra, &extra);
}

// The packages that `old` has missed and that are still not there, as those of a new graph.
static PackageList still_missing(const Site *site, const Graph *old) {
    PackageList missing = {0};
    Graph *graph = workspace_graph(site->ctx, site->workspace, site->locks);
    for (uint32_t i = 0; graph && i < old->packages.len; i++) {
        const Package *wanted = old->packages.items[i];
        Package *package = wanted->missed ? graph_find(graph, wanted->name) : NULL;
        for (; package; package = package->namesake) {
            if (package->version_text == wanted->version_text &&
                package->source.text == wanted->source.text && !graph_manifest(graph, package)) {
                vec_push(site->ctx->arena, &missing, package);
            }
        }
    }
    return missing;
}

bool lock_fetch(const Site *site, const Graph *graph) {
    Errand usual = new_fetch(site);
    if (!graph) {
        return errand_finish(&usual, errand_run(&usual)) == 0;
    }
    if (!run_for_lockfile(&usual)) {
        return false;
    }
    // Cargo passes over a dependency under a global's `cfg`, and knows none of ensign.lock's.
    PackageList missing = still_missing(site, graph);
    if (!missing.len) {
        return diag_error_count(site->ctx) == 0;
    }
    Errand rest = new_fetch(site);
    rest.relay.said = usual.relay.said;
    bool ready = extras_attach_packages(&rest, missing);
    return errand_finish(&rest, ready ? errand_run(&rest) : STATUS_NOT_STARTED) == 0;
}
