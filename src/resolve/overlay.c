#include "resolve/overlay.h"

#include "base/diag.h"
#include "base/embedded.h"
#include "resolve/validate.h"

#include <string.h>

extern const EmbeddedFile catalog_files[];

typedef struct Merger {
    Context *ctx;
    const Manifest *manifest;
    bool catalog; // what is being added comes from there
    Declarations out;
    Declarations stronger; // what `out` held before the present layer
} Merger;

static bool applies(const Overlay *overlay, const Package *package) {
    return overlay->package.name == package->name &&
           (!overlay->version || version_req_matches(overlay->version, &package->version));
}

static const EmbeddedFile *catalog_file(Context *ctx, Graph *graph, Name package) {
    for (const EmbeddedFile *file = graph->catalog.len ? NULL : catalog_files; file && file->name;
         file++) {
        Name name = intern_slice(ctx, file->name, strlen(file->name) - strlen(".toml"));
        map_put(ctx->arena, &graph->catalog, name, file);
    }
    return map_get(&graph->catalog, package);
}

static OverlayList catalog_overlays(Context *ctx, Graph *graph, const Package *package) {
    OverlayList overlays = {0};
    bool exempt = graph->declarations.no_catalog || package->member;
    const EmbeddedFile *file = exempt ? NULL : catalog_file(ctx, graph, package->name);
    if (!file) {
        return overlays;
    }
    const char *label = str_format(ctx->arena, "<catalog/%s>", file->name);
    FileId id = source_add(ctx, label, file->text, file->len);
    const Toml *root = toml_parse(ctx, ctx->arena, id, file->text, file->len, (TomlOptions){0});
    const Toml *value = toml_get(root, "overlay");
    if (value) {
        declarations_read_overlays(ctx, (Word){package->name, value->span}, value, &overlays);
    }
    // A fork follows the settings, which do nothing unasked. What it refuses is anybody's guess.
    if (package->source.kind != SOURCE_REGISTRY || package->source.location) {
        VEC_EACH (Overlay, overlay, overlays) {
            overlay->declarations.claims.len = 0;
        }
    }
    return overlays;
}

// The package's features that a name or pattern stands for. The catalog covers many versions, so
// only the user's own overlay is warned of one that matches nothing.
static StrList matching_features(const Merger *merger, Name pattern, Span span) {
    Arena *arena = merger->ctx->arena;
    StrList names = {0};

    VEC_EACH (const Feature, feature, merger->manifest->features) {
        if (str_glob_match(pattern, feature->name)) {
            vec_push(arena, &names, feature->name);
        }
    }
    if (!names.len && !merger->catalog) {
        Diag *diag =
            diag_warning(merger->ctx, span, "no feature of `%s v%s` matches `%s`",
                         merger->manifest->name.name, merger->manifest->version.name, pattern);
        diag_suggest(diag, pattern, manifest_feature_names(arena, merger->manifest));
    }
    return names;
}

static int compare_words(const void *a, const void *b) {
    return str_compare_naturally(((const Word *)a)->name, ((const Word *)b)->name);
}

static Effect *effect_for(Arena *arena, Global *global, Word value) {
    VEC_EACH (Effect, effect, global->effects) {
        if (effect->value.name == value.name) {
            return effect;
        }
    }
    vec_push(arena, &global->effects, (Effect){.value = value});
    return vec_last(&global->effects);
}

// Each feature that matches `values.features` is a value that turns it on.
static void expand_value_patterns(const Merger *merger, Global *global) {
    Arena *arena = merger->ctx->arena;
    WordList found = {0};
    VEC_EACH (const Word, pattern, global->value_patterns) {
        StrList names = matching_features(merger, pattern->name, pattern->span);
        VEC_EACH (const Str, name, names) {
            vec_push(arena, &found, (Word){*name, pattern->span});
        }
    }
    vec_sort(&found, compare_words);
    global->value_patterns = (WordList){0};
    VEC_EACH (const Word, value, found) {
        if (value == found.items || value[-1].name != value->name) {
            vec_push(arena, &global->values, *value);
            Effect *effect = effect_for(arena, global, *value);
            vec_push(arena, &effect->features, *value);
        }
    }
}

static WordList expand_items(const Merger *merger, WordList items) {
    Arena *arena = merger->ctx->arena;
    WordList expanded = {0};
    VEC_EACH (const Word, item, items) {
        // `d?/f` is no pattern. An overlay of the user's is held to a name that it spells out.
        if (strpbrk(item->name, "/:") || (!merger->catalog && !str_is_glob(item->name))) {
            vec_push(arena, &expanded, *item);
            continue;
        }
        StrList names = matching_features(merger, item->name, item->span);
        VEC_EACH (const Str, name, names) {
            vec_push(arena, &expanded, (Word){*name, item->span});
        }
    }
    return expanded;
}

static void add_global(Merger *merger, const Global *original, bool expand) {
    Arena *arena = merger->ctx->arena;
    VEC_EACH (const Global, present, merger->out.globals) {
        if (present->cfg_name == original->cfg_name) {
            return;
        }
    }
    Global global = *original;
    global.from_catalog = merger->catalog;
    if (expand) {
        // One overlay may serve several versions, so its lists are copied before they grow.
        global.values.cap = global.values.len;
        global.effects.items = NULL;
        global.effects.len = global.effects.cap = 0;
        VEC_EACH (const Effect, effect, original->effects) {
            vec_push(arena, &global.effects, *effect);
            vec_last(&global.effects)->features = expand_items(merger, effect->features);
            vec_last(&global.effects)->keeps = expand_items(merger, effect->keeps);
        }
        expand_value_patterns(merger, &global);
    }
    vec_push(arena, &merger->out.globals, global);
}

static StrList features_of(const Merger *merger, Name feature, Span span, bool expand) {
    StrList names = {0};
    if (feature && expand) {
        return matching_features(merger, feature, span);
    }
    vec_push(merger->ctx->arena, &names, feature);
    return names;
}

static void add_claim(Merger *merger, const Claim *original, bool expand) {
    VEC_EACH (const Claim, present, merger->stronger.claims) {
        if (merger->catalog && present->capability.name == original->capability.name) {
            return;
        }
    }
    StrList features = features_of(merger, original->feature, original->capability.span, expand);
    VEC_EACH (const Str, feature, features) {
        Claim claim = *original;
        claim.feature = *feature;
        claim.from_catalog = merger->catalog;
        vec_push(merger->ctx->arena, &merger->out.claims, claim);
    }
}

static void add_settings(const Merger *merger, SettingList settings, bool expand,
                         SettingList *out) {
    VEC_EACH (const Setting, original, settings) {
        StrList features = features_of(merger, original->feature, original->global.span, expand);
        VEC_EACH (const Str, feature, features) {
            vec_push(merger->ctx->arena, out, *original);
            vec_last(out)->feature = *feature;
        }
    }
}

static void add_layer(Merger *merger, const Declarations *layer, bool expand) {
    VEC_EACH (const Global, global, layer->globals) {
        add_global(merger, global, expand);
    }
    VEC_EACH (const Claim, claim, layer->claims) {
        add_claim(merger, claim, expand);
    }
    add_settings(merger, layer->proposals, expand, &merger->out.proposals);
    add_settings(merger, layer->requirements, expand, &merger->out.requirements);
}

static uint32_t add_overlays(Merger *merger, OverlayList overlays, const Package *package) {
    uint32_t count = 0;
    VEC_EACH (const Overlay, overlay, overlays) {
        if (applies(overlay, package)) {
            add_layer(merger, &overlay->declarations, true);
            count++;
        }
    }
    return count;
}

// For one name, the user's overlay wins over the package, and the package over the catalog.
static const Declarations *merge(Context *ctx, Graph *graph, const Package *package) {
    const Declarations *own = &package->manifest->declarations;
    Merger merger = {.ctx = ctx, .manifest = package->manifest};
    OverlayList catalog = catalog_overlays(ctx, graph, package);
    if (add_overlays(&merger, graph->declarations.overlays, package) == 0 && !catalog.len) {
        return own;
    }
    add_layer(&merger, own, false);
    merger.out.settings = own->settings;
    merger.stronger = merger.out;
    merger.catalog = true;
    add_overlays(&merger, catalog, package);
    return arena_copy(ctx->arena, &merger.out, sizeof merger.out);
}

const Declarations *overlay_apply(Context *ctx, Graph *graph, Package *package) {
    if (!package->declarations) {
        package->declarations = merge(ctx, graph, package);
        if (!validate_declarations(ctx, package->manifest, package->declarations)) {
            graph->gap = GAP_BROKEN;
        }
    }
    return package->declarations;
}

void overlay_check_unused(Context *ctx, const Graph *graph) {
    VEC_EACH (const Overlay, overlay, graph->declarations.overlays) {
        if (!graph_find(graph, overlay->package.name)) {

            Diag *diag = diag_warning(ctx, overlay->package.span,
                                      "unused overlay: no package `%s` is in the lockfile",
                                      overlay->package.name);
            diag_suggest(diag, overlay->package.name, package_names(ctx->arena, graph->packages));
        }
    }
}
