#include "lower/extras.h"

#include "base/diag.h"
#include "base/fs.h"
#include "lower/download.h"
#include "resolve/overlay.h"

// A dependency line for `package` from `source`, without a version.
static Toml *line_for(Arena *arena, Name package, const Source *source, bool default_features) {
    Toml *line = source_line(arena, source);
    toml_set_string(arena, line, "package", package);
    toml_set_bool(arena, line, "default-features", default_features);
    return line;
}

static void add_line(Arena *arena, Toml *lines, Toml *line, const char *req) {
    if (req || (!toml_get(line, "path") && !toml_get(line, "git"))) {
        toml_set_string(arena, line, "version", req ? req : "*");
    }
    toml_set(arena, lines, str_format(arena, "d%u", lines->table.len), line);
}

// What a subscriber's values reach through its features.
typedef struct Reach {
    Context *ctx;
    const Manifest *manifest;
    VEC(Enable) enables;
    Map features; // those that were followed
} Reach;

static void start_from(Reach *reach, const Effect *effect) {
    VEC_EACH (const Word, item, effect->features) {
        Enable enable = enable_parse(reach->ctx, item->name, item->span);
        vec_push(reach->ctx->arena, &reach->enables, enable);
    }
}

static void reach_from_values(Reach *reach, const Package *package, Pinned pinned) {
    Arena *arena = reach->ctx->arena;
    if (pinned == PINNED_CHOSEN) {
        VEC_EACH (const EffectRef, effect, package->applied) {
            start_from(reach, *effect);
        }
    } else {
        VEC_EACH (const Global, global, package->declarations->globals) {
            VEC_EACH (const Effect, effect, global->effects) {
                start_from(reach, effect);
            }
        }
    }
    for (uint32_t i = 0; i < reach->enables.len; i++) {
        Enable enable = reach->enables.items[i];
        Name name = enable.kind == ENABLE_FEATURE ? enable.feature : enable.dep;
        bool names_feature = enable.kind != ENABLE_DEP && !enable.weak;
        const Feature *feature = names_feature ? manifest_feature(reach->manifest, name) : NULL;
        if (feature && !map_get(&reach->features, feature)) {
            map_put(arena, &reach->features, feature, feature);
            VEC_EACH (const Enable, next, feature->enables) {
                vec_push(arena, &reach->enables, *next);
            }
        }
    }
}

static Toml *lines_for_values(Context *ctx, const Package *package, Pinned pinned) {
    const Manifest *manifest = package->manifest;
    Reach reach = {.ctx = ctx, .manifest = manifest};
    reach_from_values(&reach, package, pinned);
    Toml *lines = toml_new(ctx->arena, TOML_TABLE);
    VEC_EACH (const Dep, dep, manifest->deps) {
        bool reached = dep->hidden;
        StrList features = {0};
        VEC_EACH (const Enable, enable, reach.enables) {
            reached |= enable->kind != ENABLE_FEATURE && enable->dep == dep->key;
            if (enable->kind == ENABLE_DEP_FEATURE && enable->dep == dep->key) {
                strlist_add(ctx->arena, &features, enable->feature);
            }
        }
        VEC_EACH (const Word, feature, dep->features) {
            strlist_add(ctx->arena, &features, feature->name);
        }
        if (reached && dep->kind != DEP_DEV) {
            Toml *line = line_for(ctx->arena, dep->package, &dep->source, dep->default_features);
            toml_set(ctx->arena, line, "features", toml_new_strings(ctx->arena, features));
            add_line(ctx->arena, lines, line, dep->req);
        }
    }
    return lines;
}

// Whether values that do not come from the catalog can bring packages in.
static bool has_own_effects(const Package *package) {
    const Declarations *declarations = package->declarations;
    for (uint32_t i = 0; package->manifest && i < package->manifest->deps.len; i++) {
        if (package->manifest->deps.items[i].hidden) {
            return true;
        }
    }
    for (uint32_t i = 0; declarations && i < declarations->globals.len; i++) {
        const Global *global = &declarations->globals.items[i];
        if (global->effects.len && !global->from_catalog) {
            return true;
        }
    }
    return false;
}

static bool is_named_in(const Lockfile *lockfile, Name name) {
    VEC_EACH (const LockEntry, entry, lockfile->entries) {
        if (entry->id.name == name) {
            return true;
        }
    }
    return false;
}

static Lockfile *read_extra(const Site *site) {
    return fs_exists(site->locks.extra) ? lockfile_read(site->ctx, site->locks.extra)
                                        : NEW(site->ctx->arena, Lockfile);
}

bool extras_for_values(const Site *site, Graph *graph, Pinned pinned, CarrierList *carriers) {
    Context *ctx = site->ctx;
    const Lockfile *extra = read_extra(site);
    for (uint32_t i = 0; extra && i < graph->packages.len; i++) {
        Package *package = graph->packages.items[i];
        bool pinned_before = !package->extra && is_named_in(extra, package->name);
        if (!pinned_before && !package->applied.len && !has_own_effects(package)) {
            continue;
        }
        bool loaded = graph_summary(graph, package) && overlay_apply(ctx, graph, package);
        Toml *lines = loaded ? lines_for_values(ctx, package, pinned) : NULL;
        if (lines && lines->table.len) {
            const char *name = str_format(ctx->arena, RELAY_HIDDEN_PREFIX "-%u-for-values-of-%s",
                                          carriers->len, package->name);
            vec_push(ctx->arena, carriers, (Carrier){intern(ctx, name), package, lines});
        }
    }
    return extra && graph->gap != GAP_BROKEN;
}

CarrierList extras_for_flags(Context *ctx, const Graph *graph, StrList features) {
    Arena *arena = ctx->arena;
    CarrierList carriers = {0};
    VEC_EACH (const PackageRef, member, graph->members) {
        Toml *lines = toml_new(arena, TOML_TABLE);
        VEC_EACH (const Str, text, features) {
            Enable flag = enable_parse(ctx, *text, NO_SPAN);
            VEC_EACH (const Dep, dep, (*member)->manifest->deps) {
                if (flag.kind == ENABLE_DEP_FEATURE && flag.dep == dep->key) {
                    Toml *line = line_for(arena, dep->package, &dep->source, false);
                    toml_set(arena, line, "features",
                             toml_new_strings(arena, (StrList){&flag.feature, 1}));
                    add_line(arena, lines, line, dep->req);
                }
            }
        }
        if (lines->table.len) {
            const char *name = str_format(arena, RELAY_HIDDEN_PREFIX "-%u-for-flags", carriers.len);
            vec_push(arena, &carriers, (Carrier){intern(ctx, name), *member, lines});
        }
    }
    return carriers;
}

bool extras_attach_packages(Errand *errand, PackageList packages) {
    const Site *site = errand->relay.site;
    Arena *arena = site->ctx->arena;
    Carrier carrier = {intern(site->ctx, RELAY_HIDDEN_PREFIX), NULL, toml_new(arena, TOML_TABLE)};
    VEC_EACH (const PackageRef, each, packages) {
        const Package *package = *each;
        add_line(arena, carrier.lines, line_for(arena, package->name, &package->source, false),
                 package->source.kind == SOURCE_REGISTRY
                     ? str_format(arena, "=%s", package->version_text)
                     : NULL);
    }
    return !packages.len || extras_attach(errand, (CarrierList){&carrier, 1, 1}, false);
}

PackageList extras_of_graph(Arena *arena, const Graph *graph) {
    PackageList extras = {0};
    VEC_EACH (const PackageRef, package, graph->packages) {
        if ((*package)->extra) {
            vec_push(arena, &extras, *package);
        }
    }
    return extras;
}

static bool id_eq(LockId a, LockId b) {
    return a.name == b.name && a.version == b.version && a.source == b.source;
}

static LockEntry *entry_of(const Lockfile *lockfile, LockId id) {
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        if (id_eq(entry->id, id)) {
            return entry;
        }
    }
    return NULL;
}

static LockId id_of(const Package *package) {
    return (LockId){package->name, package->version_text, package->source.text};
}

static bool has_edge(const LockEntry *entry, LockId id) {
    VEC_EACH (const LockId, edge, entry->dependencies) {
        if (id_eq(*edge, id)) {
            return true;
        }
    }
    return false;
}

static void add_edges(Arena *arena, LockEntry *to, const LockEntry *from) {
    VEC_EACH (const LockId, edge, from->dependencies) {
        if (!has_edge(to, *edge)) {
            vec_push(arena, &to->dependencies, *edge);
        }
    }
}

// Cargo allows one version of each compatible range.
static bool has_compatible(const Lockfile *lockfile, LockId id) {
    Version a;
    Version b;
    VEC_EACH (const LockEntry, entry, lockfile->entries) {
        if (entry->id.name == id.name && entry->id.source == id.source &&
            !version_parse(id.version, &a) && !version_parse(entry->id.version, &b) &&
            a.major == b.major &&
            (a.major || (a.minor == b.minor && (a.minor || a.patch == b.patch)))) {
            return true;
        }
    }
    return false;
}

// Keeps the edges that lead to an entry, which an older ensign.lock's may not.
static void mend_edges(Lockfile *lockfile) {
    VEC_EACH (LockEntry, entry, lockfile->entries) {
        uint32_t kept = 0;
        VEC_EACH (const LockId, edge, entry->dependencies) {
            const LockEntry *found = lockfile_find(lockfile, *edge);
            if (found && found->id.version == edge->version) {
                entry->dependencies.items[kept++] = found->id;
            }
        }
        entry->dependencies.len = kept;
    }
}

static void join(Arena *arena, Lockfile *main, const Lockfile *extra) {
    VEC_EACH (const LockEntry, entry, extra->entries) {
        LockEntry *present = entry_of(main, entry->id);
        if (present) {
            add_edges(arena, present, entry);
        } else if (!has_compatible(main, entry->id)) {
            vec_push(arena, &main->entries, *entry);
        }
    }
    mend_edges(main);
}

bool extras_attach(Errand *errand, CarrierList carriers, bool main_only) {
    const Site *site = errand->relay.site;
    Arena *arena = site->ctx->arena;
    Replica *replica = errand_replica(errand);
    Lockfile *seed = replica ? lockfile_read(site->ctx, site->locks.main) : NULL;
    const Lockfile *extra = seed ? read_extra(site) : NULL;
    if (!extra) {
        return false;
    }
    lockfile_expand(seed);
    if (!main_only) {
        join(arena, seed, extra);
    }
    errand->lockfile = seed;
    VEC_EACH (const Carrier, carrier, carriers) {
        // Outside the workspace's folder, where it would become a member.
        const char *dir = str_format(arena, "/.%s", carrier->name);
        replica_file(replica, str_format(arena, "%s/Cargo.toml", dir))->toml =
            download_stub(arena, carrier->name, carrier->lines);
        Toml *line = toml_new(arena, TOML_TABLE);
        toml_set_string(arena, line, "path", dir);
        Toml *always = toml_ensure_table(
            arena, toml_ensure_table(arena, replica->host->toml, "target"), "cfg(all(all()))");
        toml_set(arena, toml_ensure_table(arena, always, "dev-dependencies"), carrier->name, line);

        LockEntry entry = {.id = {carrier->name, intern(site->ctx, "0.0.0")}};
        const LockEntry *own =
            carrier->subscriber ? entry_of(seed, id_of(carrier->subscriber)) : NULL;
        if (own) {
            add_edges(arena, &entry, own);
        }
        vec_push(arena, &seed->entries, entry);
    }
    return true;
}

void extras_detach(Context *ctx, Lockfile *lockfile, CarrierList carriers) {
    VEC_EACH (const Carrier, carrier, carriers) {
        LockEntry *entry = entry_of(lockfile, (LockId){carrier->name, intern(ctx, "0.0.0")});
        if (!entry) {
            continue;
        }
        LockEntry *own =
            carrier->subscriber ? entry_of(lockfile, id_of(carrier->subscriber)) : NULL;
        if (own) {
            add_edges(ctx->arena, own, entry);
        }
        *entry = lockfile->entries.items[--lockfile->entries.len];
    }
    mend_edges(lockfile);
}

bool extras_restore(const Site *site, Lockfile *lockfile) {
    const Lockfile *extra = read_extra(site);
    if (extra) {
        join(site->ctx->arena, lockfile, extra);
    }
    return extra != NULL;
}

static bool is_subscriber(CarrierList carriers, LockId id) {
    VEC_EACH (const Carrier, carrier, carriers) {
        if (id_eq(id_of(carrier->subscriber), id)) {
            return true;
        }
    }
    return false;
}

Lockfile extras_difference(Context *ctx, const Lockfile *whole, const Lockfile *main,
                           CarrierList carriers) {
    Lockfile extra = {.version = whole->version < 3 ? 3 : whole->version, .ensign = true};
    bool adds = false;
    VEC_EACH (const LockEntry, entry, whole->entries) {
        const LockEntry *known = entry_of(main, entry->id);
        LockEntry added = {.id = entry->id, .checksum = entry->checksum};
        VEC_EACH (const LockId, edge, entry->dependencies) {
            if (!known || !has_edge(known, *edge)) {
                vec_push(ctx->arena, &added.dependencies, *edge);
            }
        }
        adds |= !known || added.dependencies.len;

        // A subscriber is listed even without an edge: that is how it stays pinned.
        if (!known || added.dependencies.len || is_subscriber(carriers, entry->id)) {
            vec_push(ctx->arena, &extra.entries, added);
        }
    }
    extra.entries.len = adds ? extra.entries.len : 0;
    return extra;
}
