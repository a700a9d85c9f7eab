// The members and the feature flags. Which seed takes which flag is the resolver's word.
#include "prove/encoding.h"

#include "resolve/scopes.h"
#include "resolve/unify.h"

typedef Start *StartRef;

typedef struct Seeder {
    Encoder *encoder;
    PackageList seeded; // the members that the flags are shared among
    StartRef *starts;   // by package index
    Lit defaults;
    Map held; // the literal of each feature flag that was given, by its interned text
} Seeder;

// A member with a namesake in the lockfile may have no name but its absolute path, so it goes
// without `-p` where Cargo selects it anyway.
static const char *member_spec(const Model *model, const Package *package, bool only) {
    const char *spec = package_spec_of(model->arena, model->graph, package);
    PackageList defaults = model->graph->default_members;
    bool implied = only && defaults.len == 1 && defaults.items[0] == package;
    return implied && !str_eq(spec, package->name) ? NULL : spec;
}

static bool add_members(Encoder *encoder, PackageList selected) {
    Model *model = encoder->model;
    const Request *request = model->request;
    LitList all = {0};
    model->apart = request->unify == UNIFY_PACKAGE || request->split;
    VEC_EACH (const PackageRef, package, selected) {
        if (!(*package)->member) {
            diag_error(model->ctx, NO_SPAN,
                       "the features of `%s` cannot be chosen: it is not a member of the workspace",
                       (*package)->name);
            return false;
        }
        const Target *lib = manifest_lib((*package)->manifest);
        Lit lit = selected.len == 1 ? LIT_TRUE : logic_choice(encoder->logic);
        encoder_add_switch(encoder, SWITCH_MEMBER, member_spec(model, *package, selected.len == 1),
                           lit, selected.len == 1);
        vec_push(encoder->arena, &model->members,
                 (Member){*package, lib ? target_side(lib) : SIDE_TARGET, lit});
        vec_push(encoder->arena, &all, lit);
        model->apart |= request->unify == UNIFY_WORKSPACE && scopes_exclude(request, *package);
    }
    if (!all.len) {
        diag_error(model->ctx, NO_SPAN, "no package is selected");
        return false;
    }
    logic_require(encoder->logic, all);
    encoder->alone = -logic_at_least(encoder->logic, all, 2);
    logic_require(encoder->logic, LITS(model->apart ? encoder->alone : LIT_TRUE));
    return true;
}

// The seeds last until the next call. `flag` may be NULL.
static bool share_flag(const Seeder *seeder, const char *flag, SeedList *seeds) {
    Model *model = seeder->encoder->model;
    Request request = {.features = {&flag, flag != NULL}, .no_default_features = true};
    arena_reset(&model->scratch);
    *seeds = (SeedList){0};
    return select_seeds(model->ctx, &model->scratch, model->graph, &request, seeder->seeded, seeds);
}

// `unified` is that a member is selected which is not in `unify-exclude`.
static Start start_of(const Model *model, Package *package, Lit unified) {
    Start start = {package, LIT_FALSE};
    VEC_EACH (const Member, member, model->members) {
        start.selected = member->package == package ? member->selected : start.selected;
    }
    if (model->request->unify == UNIFY_WORKSPACE) {
        start.present = scopes_exclude(model->request, package) ? start.selected : unified;
    } else {
        bool favoured = package == model->graph->current && select_favours_current(model->graph);
        start.present = favoured ? LIT_TRUE : start.selected;
    }
    return start;
}

static void add_starts(Seeder *seeder, SeedList seeds) {
    Encoder *encoder = seeder->encoder;
    const Model *model = encoder->model;
    Lit unified = LIT_FALSE;
    VEC_EACH (const Member, member, model->members) {
        if (!scopes_exclude(model->request, member->package)) {
            unified = logic_or(encoder->logic, unified, member->selected);
        }
    }
    Name name = intern(model->ctx, "default");
    vec_reserve(encoder->arena, &encoder->starts, seeds.len);
    VEC_EACH (const Seed, seed, seeds) {
        Start start = start_of(model, seed->package, unified);
        if (manifest_feature(seed->package->manifest, name)) {
            if (!seed->default_features && seeder->defaults == LIT_FALSE &&
                !model->request->no_default_features) {
                seeder->defaults = encoder_add_switch(encoder, SWITCH_DEFAULTS, "",
                                                      logic_choice(encoder->logic), false);
            }
            Ask ask = {{.feature = name}, seed->default_features ? LIT_TRUE : seeder->defaults};
            vec_push(encoder->arena, &start.asks, ask);
        }
        vec_push(encoder->arena, &encoder->starts, start);
        seeder->starts[seed->package->index] = vec_last(&encoder->starts);
    }
}

// Cargo also hands `member/feature` to a selected member's dependency that merely has that name,
// such as the member's own published version. Such a pair is no configuration of the members.
static bool names_namesake(Graph *graph, Package *taker, const Enable *item, const Package *owner) {
    for (uint32_t i = 0; item->kind == ENABLE_DEP_FEATURE && i < taker->manifest->deps.len; i++) {
        if (taker->manifest->deps.items[i].key == item->dep &&
            graph_dependency(graph, taker, i) != owner) {
            return true;
        }
    }
    return false;
}

// Has the seeds take a flag where `lit` holds; it is for a feature of `owner`, unless that is NULL.
// Returns that one of them is there to take it, or 0 after an error.
static Lit add_asks(const Seeder *seeder, const char *flag, Lit lit, const Package *owner) {
    Encoder *encoder = seeder->encoder;
    SeedList seeds;
    if (!share_flag(seeder, flag, &seeds)) {
        return 0;
    }
    LitList takers = {0};
    VEC_EACH (const Seed, seed, seeds) {
        Start *start = seeder->starts[seed->package->index];
        VEC_EACH (const Enable, item, seed->features) {
            vec_push(encoder->arena, &start->asks, (Ask){*item, lit});
            vec_push(encoder->arena, &takers, start->present);
            if (owner && seed->package != owner &&
                names_namesake(encoder->model->graph, seed->package, item, owner)) {
                logic_require(encoder->logic, LITS(-lit, -start->selected));
            }
        }
    }
    return logic_any(encoder->logic, takers);
}

// A flag that was given is part of each configuration in which Cargo accepts it.
static bool add_held_flags(Seeder *seeder) {
    Encoder *encoder = seeder->encoder;
    VEC_EACH (const Str, given, encoder->model->request->features) {
        Name flag = intern(encoder->model->ctx, *given);
        Lit taken = add_asks(seeder, flag, LIT_TRUE, NULL);
        if (!taken) {
            return false;
        }
        if (!map_get(&seeder->held, flag)) {
            encoder_add_switch(encoder, SWITCH_FEATURE, flag, taken, true);
            map_put(encoder->arena, &seeder->held, flag,
                    arena_copy(encoder->arena, &taken, sizeof taken));
        }
    }
    return true;
}

static bool add_flags(Seeder *seeder, Member *member) {
    Encoder *encoder = seeder->encoder;
    const Model *model = encoder->model;
    const Package *package = member->package;
    bool bare = select_favours_current(model->graph) ? package == model->graph->current
                                                     : seeder->seeded.len == 1;
    member->flags = NEW_ARRAY(encoder->arena, Lit, package->manifest->features.len);
    Lit *lit = member->flags;
    VEC_EACH (const Feature, feature, package->manifest->features) {
        Name flag = bare ? feature->name
                         : intern(model->ctx, str_format(encoder->arena, "%s/%s", package->name,
                                                         feature->name));
        const Lit *held = map_get(&seeder->held, flag);
        if (held) {
            *lit = *held;
        } else if (str_eq(feature->name, "default") &&
                   (bare || model->request->no_default_features)) {
            *lit = seeder->defaults;
        } else {
            *lit = encoder_add_switch(encoder, SWITCH_FEATURE, flag, logic_choice(encoder->logic),
                                      false);
            logic_require(encoder->logic, LITS(-*lit, member->selected));
            if (!add_asks(seeder, flag, *lit, package)) {
                return false;
            }
        }
        lit++;
    }
    return true;
}

bool encode_switches(Encoder *encoder) {
    Model *model = encoder->model;
    const Graph *graph = model->graph;
    PackageList selected = {0};
    if (!select_packages(model->ctx, encoder->arena, graph, model->request, &selected) ||
        !add_members(encoder, selected)) {
        return false;
    }
    encoder->wanted = targets_wanted(model->ctx, encoder->arena, graph, model->request, selected);
    encoder->dev_features = unify_takes_dev(graph, model->request, selected);
    Seeder seeder = {encoder, model->request->unify == UNIFY_WORKSPACE ? graph->members : selected,
                     NEW_ARRAY(encoder->arena, StartRef, graph->packages.len), LIT_FALSE};
    SeedList seeds;
    if (!encoder->wanted || !share_flag(&seeder, NULL, &seeds)) {
        return false;
    }
    add_starts(&seeder, seeds);
    bool ok = add_held_flags(&seeder);
    VEC_EACH (Member, member, model->members) {
        ok = ok && add_flags(&seeder, member);
    }
    return ok;
}
