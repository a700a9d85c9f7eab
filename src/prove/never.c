// No valid configuration builds a package, or builds it with a feature.
#include "prove/claims.h"

#include "base/diag.h"
#include "resolve/chain.h"

#include <string.h>

// `[SIDE:]PKG[/FEATURE]`
typedef struct Ban {
    const char *text;
    bool sides[SIDE_COUNT];
    PackageSpec spec;
    Name feature; // or NULL
} Ban;

static bool parse_ban(Context *ctx, const char *text, Ban *ban) {
    const char *on_target = str_after(text, "target:");
    const char *on_host = str_after(text, "host:");
    *ban = (Ban){text, {[SIDE_TARGET] = !on_host, [SIDE_HOST] = !on_target}};
    const char *rest = on_target ? on_target : on_host ? on_host : text;
    // A URL has slashes of its own, all before its `#`.
    const char *name = strstr(rest, "://") ? strchr(rest, '#') : rest;
    const char *slash = name ? strchr(name, '/') : NULL;
    if (slash) {
        ban->feature = intern(ctx, slash + 1);
        rest = str_slice(ctx->arena, rest, (size_t)(slash - rest));
    }
    return package_spec_parse(ctx, rest, &ban->spec);
}

// A misspelt name is never built, but that is not what was meant. A package that is not there at
// all is what people hope for, so that is no error.
static bool check_names(Model *model, const Ban *ban, PackageList matches) {
    StrList names = {0};
    if (!matches.len) {
        VEC_EACH (const PackageRef, package, model->graph->packages) {
            vec_push(model->arena, &names, (*package)->name);
        }
        const char *nearest = str_nearest(ban->spec.name, names);
        Diag *diag = diag_add(model->ctx, nearest ? DIAG_WARNING : DIAG_NOTE, NO_SPAN,
                              "the lockfile has no package `%s`", ban->spec.text);
        if (nearest && !str_eq(nearest, ban->spec.name)) {
            diag_suggest(diag, ban->spec.name, names);
        }
        return true;
    }
    VEC_EACH (const PackageRef, package, matches) {
        const Manifest *manifest = (*package)->manifest;
        if (!ban->feature || !manifest || manifest_feature(manifest, ban->feature)) {
            return true;
        }
        VEC_EACH (const Feature, feature, manifest->features) {
            vec_push(model->arena, &names, feature->name);
        }
    }
    Diag *diag = diag_error(model->ctx, NO_SPAN, "the package `%s` has no feature `%s`",
                            ban->spec.text, ban->feature);
    diag_suggest(diag, ban->feature, names);
    return false;
}

static void add_hints(Model *model, const Ban *ban, const Property *built, const Fact *fact,
                      Diag *diag) {
    Chain chain = chain_to(model->arena, fact, fact->causes);
    diag_note(diag, "%s", chain_display(model->ctx, chain, ""));
    if (built->side == SIDE_HOST && ban->sides[SIDE_TARGET]) {
        diag_help(diag, "that copy runs on the host; `--never target:%s` leaves it out", ban->text);
    }
}

static Answer refute(Model *model, const Ban *ban, PropertyList ways, Proof *proof) {
    Context *ctx = model->ctx;
    const char *claim = str_format(ctx->arena, "`%s` is never built", ban->text);
    const Property *best = NULL;
    Configuration shortest = {0};
    VEC_EACH (const Property, way, ways) {
        Finding finding = search_smallest(model, *way);
        if (finding.answer == ANSWER_UNKNOWN) {
            search_report_unknown(model, finding, claim);
            return ANSWER_UNKNOWN;
        }
        if (finding.answer == ANSWER_FOUND &&
            (!best || configuration_size(model, finding.configuration) <
                          configuration_size(model, shortest))) {
            best = way;
            shortest = finding.configuration;
        }
    }
    if (!best) {
        return ANSWER_NONE;
    }
    const char *args = configuration_args(model, shortest);
    vec_push(ctx->arena, &proof->counterexamples, (Counterexample){claim, args});
    Diag *diag = diag_error(ctx, NO_SPAN, "`%s` is built with `%s`", ban->text, args);
    add_hints(model, ban, best, property_fact(best, configuration_plan(model, shortest, NULL)),
              diag);
    return ANSWER_FOUND;
}

static Answer check_ban(Model *model, const char *text, Proof *proof) {
    Ban ban;
    if (!parse_ban(model->ctx, text, &ban)) {
        return ANSWER_UNKNOWN;
    }
    PackageList matches = {0};
    PropertyList ways = {0};
    VEC_EACH (const PackageRef, package, model->graph->packages) {
        if (!package_spec_matches(model->arena, &ban.spec, *package)) {
            continue;
        }
        vec_push(model->arena, &matches, *package);
        for (Side side = SIDE_TARGET; side < SIDE_COUNT; side++) {
            if (ban.sides[side]) {
                vec_push(model->arena, &ways, property_built(model, *package, side, ban.feature));
            }
        }
    }
    return check_names(model, &ban, matches) ? refute(model, &ban, ways, proof) : ANSWER_UNKNOWN;
}

Answer claims_check_never(Model *model, StrList never, Proof *proof) {
    Answer all = ANSWER_FOUND;
    VEC_EACH (const Str, text, never) {
        Answer answer = check_ban(model, *text, proof);
        if (answer == ANSWER_UNKNOWN) {
            return answer;
        }
        all = answer == ANSWER_NONE ? answer : all;
    }
    if (search_find(model, (PropertyList){0}, (LitList){0}).answer == ANSWER_NONE) {
        Diag *diag =
            diag_warning(model->ctx, NO_SPAN, "this holds only because no configuration is valid");
        search_explain(model, LIT_TRUE, diag);
    }
    return all;
}
