// Why a global has its value: who chose it, who subscribes, and who else had a say.
#include "base/diag.h"
#include "explain/form.h"
#include "explain/inquiry.h"

// The name may be given as in a `cfg`, with `_` for `-`.
static const Choice *find_choice(const Inquiry *inquiry, const Node *node) {
    const Choice *exact = form_choice(node, inquiry->query->global);
    if (exact || !node->choices.len) {
        return exact;
    }
    Name cfg_name = cfg_name_of_global(inquiry->ctx, inquiry->query->global);
    VEC_EACH (const Choice, choice, node->choices) {
        if (choice->global->cfg_name == cfg_name) {
            return choice;
        }
    }
    return NULL;
}

static void add_effects(Inquiry *inquiry, Answer *answer, const Choice *choice) {
    Arena *arena = inquiry->ctx->arena;
    VEC_EACH (const Str, value, choice->values) {
        const Effect *effect = global_effect(choice->global, *value);
        if (!effect) {
            continue;
        }
        StrList brought = {0};
        VEC_EACH (const Word, feature, effect->features) {
            vec_push(arena, &brought, str_format(arena, "the feature `%s`", feature->name));
        }
        VEC_EACH (const Cfg, cfg, effect->cfgs) {
            vec_push(arena, &brought, str_format(arena, "`--cfg %s`", cfg_display(arena, *cfg)));
        }
        VEC_EACH (const EnvVar, variable, effect->env) {
            vec_push(arena, &brought,
                     variable->value ? str_format(arena, "`%s=%s`", variable->name, variable->value)
                                     : str_format(arena, "no `%s`", variable->name));
        }
        if (brought.len) {
            const char *text =
                str_format(arena, "`%s` brings %s", *value, str_join(arena, brought, ", "));
            inquiry_add_ground(inquiry, answer, (Ground){.text = text, .span = effect->value.span});
        }
    }
}

static void explain_choice(Inquiry *inquiry, const Presence *presence, const Choice *choice) {
    Arena *arena = inquiry->ctx->arena;
    const Node *node = presence->node;
    const Global *global = choice->global;
    bool chosen = choice->chosen;
    const char *statement = str_format(arena, "`%s` is %s in %s for the %s", global->name.name,
                                       choice->values.len ? str_join_quoted(arena, choice->values)
                                                          : form_no_value(choice),
                                       form_package(arena, node->package), side_name(node->side));
    if (node->side == SIDE_TARGET && presence->platform->argument) {
        statement = str_format(arena, "%s %s", statement, presence->platform->name);
    }
    Answer *answer =
        inquiry_answer(inquiry, (Answer){node->package, node, choice, chosen, statement});

    if (chosen) {
        const char *text = str_format(arena, "the value is from %s", choice_origin(arena, choice));
        inquiry_add_ground(inquiry, answer,
                           (Ground){inquiry_chain(inquiry, choice->by), text, choice->span});
    }
    const char *through = global->from_overlay ? " through an overlay" : "";
    const char *text = str_format(arena, "`%s` subscribes%s, and takes %s", node->package->name,
                                  global->from_catalog ? " through the catalog" : through,
                                  global_describe_values(arena, global));
    inquiry_add_ground(inquiry, answer,
                       (Ground){inquiry_chain(inquiry, &node->fact), text, global->name.span});
    add_effects(inquiry, answer, choice);
    inquiry_add_overruled(inquiry, answer, node, NULL);
}

static const char *setting_display(Arena *arena, const Setting *setting) {
    StrList values = word_names(arena, setting->values);
    Buf text = {.arena = arena};
    buf_add(&text, str_join_quoted(arena, values));
    if (setting->package) {
        buf_format(&text, " for `%s`", setting->package);
    }
    if (setting->one_side) {
        buf_format(&text, " on the %s side", side_name(setting->side));
    }
    return buf_text(&text);
}

// Whether the setting names a subscriber that is being asked about.
static bool concerns_answers(const Inquiry *inquiry, const Setting *setting) {
    VEC_EACH (const Answer, answer, inquiry->explanation->answers) {
        if (setting->global.name == answer->choice->global->name.name &&
            (!setting->package || setting->package == answer->package->name) &&
            (!setting->one_side || setting->side == answer->node->side)) {
            return true;
        }
    }
    return false;
}

static void add_voice(Inquiry *inquiry, const char *speaker, const Setting *setting, Chain chain) {
    Arena *arena = inquiry->ctx->arena;
    const char *text = str_format(arena, "%s %s", speaker, setting_display(arena, setting));
    inquiry_add_ground(inquiry, NULL, (Ground){chain, text, setting->global.span});
}

static void add_outer_voices(Inquiry *inquiry) {
    static const char *const speakers[] = {
        [LEVEL_COMMAND_LINE] = "the command line sets",
        [LEVEL_ENVIRONMENT] = "ENSIGN_GLOBALS sets",
        [LEVEL_CONFIG] = "Cargo's configuration sets",
    };
    const Request *request = inquiry->plan->request;
    for (Level level = LEVEL_COMMAND_LINE; level < LEVEL_ROOT; level++) {
        VEC_EACH (const Setting, setting, request->settings[level]) {
            if (concerns_answers(inquiry, setting)) {
                add_voice(inquiry, speakers[level], setting, (Chain){0});
            }
        }
    }
    VEC_EACH (const Setting, setting, inquiry->plan->graph->declarations.profile_settings) {
        if (concerns_answers(inquiry, setting) &&
            strlist_has(request->profiles, setting->profile)) {
            const char *speaker =
                str_format(inquiry->ctx->arena, "the profile `%s` sets", setting->profile);
            add_voice(inquiry, speaker, setting, (Chain){0});
        }
    }
}

static void add_voices_of(Inquiry *inquiry, const Presence *presence, SettingList settings,
                          const char *verb) {
    Arena *arena = inquiry->ctx->arena;
    const Node *node = presence->node;
    VEC_EACH (const Setting, setting, settings) {
        if (!concerns_answers(inquiry, setting) ||
            !platform_matches(presence->platform, setting->condition, node->cfgs)) {
            continue;
        }
        const Fact *fact = node_fact(node, setting->feature);
        if (fact) {
            add_voice(inquiry, str_format(arena, "`%s` %s", fact_display(arena, fact), verb),
                      setting, inquiry_chain(inquiry, fact));
        }
    }
}

static bool is_root(const Plan *plan, const Package *package) {
    VEC_EACH (const UnitRef, root, plan->roots) {
        if ((*root)->node->package == package) {
            return true;
        }
    }
    return false;
}

static void add_voices(Inquiry *inquiry) {
    add_outer_voices(inquiry);
    VEC_EACH (const Presence, presence, inquiry->presences) {
        const Declarations *said = presence->node->package->declarations;
        if (!said) {
            continue;
        }
        // Of what is not built, only what `--as-dependency-of` brings in has a say.
        bool outside = !presence->built && inquiry->plan->request->as_dependency_of;
        if (said->settings.len) {
            bool counts = outside ? !presence->node->fact.causes->from
                                  : is_root(inquiry->plan, presence->node->package);
            add_voices_of(inquiry, presence, said->settings,
                          counts ? "sets" : "is no root, so it does not count that it sets");
        }
        if (presence->built || outside) {
            add_voices_of(inquiry, presence, said->proposals, "proposes");
            add_voices_of(inquiry, presence, said->requirements, "requires");
        }
    }
}

static void report_unknown_global(const Inquiry *inquiry) {
    Context *ctx = inquiry->ctx;
    const Query *query = inquiry->query;
    StrList names = {0};
    StrList subscribers = {0};
    VEC_EACH (const UnitRef, unit, inquiry->plan->units) {
        VEC_EACH (const Choice, choice, (*unit)->node->choices) {
            strlist_add(ctx->arena, &names, choice->global->name.name);
        }
        if (find_choice(inquiry, (*unit)->node)) {
            strlist_add(ctx->arena, &subscribers, form_label(ctx->arena, *unit));
        }
    }
    Diag *diag =
        diag_error(ctx, NO_SPAN, "no %spackage in this build subscribes to the global `%s`",
                   subscribers.len ? "such " : "", query->global);
    if (subscribers.len) {
        diag_note(diag, "its subscribers are %s", str_join(ctx->arena, subscribers, ", "));
    } else if (!diag_suggest(diag, query->global, names) && names.len) {
        diag_note(diag, "the build's globals are %s", str_join_quoted(ctx->arena, names));
    }
}

bool inquiry_explain_global(Inquiry *inquiry) {
    VEC_EACH (const Presence, presence, inquiry->presences) {
        const Choice *choice = find_choice(inquiry, presence->node);
        if (choice && presence->built && inquiry_covers(inquiry, presence->node)) {
            explain_choice(inquiry, presence, choice);
        }
    }
    if (!inquiry->explanation->answers.len) {
        report_unknown_global(inquiry);
        return false;
    }
    add_voices(inquiry);
    return true;
}
