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
    *ban = (Ban){text, {true, true}};
    Side side = SIDE_TARGET;
    const char *rest = side_parse_prefix(text, &side);
    if (rest) {
        ban->sides[side_other(side)] = false;
    }
    rest = rest ? rest : text;
    const char *slash = package_spec_end(rest);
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
        names = package_names(model->arena, model->graph->packages);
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
        strlist_extend(model->arena, &names, manifest_feature_names(model->arena, manifest));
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
    PackageList matches = package_spec_filter(model->arena, &ban.spec, model->graph->packages);
    PropertyList ways = {0};
    VEC_EACH (const PackageRef, package, matches) {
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
