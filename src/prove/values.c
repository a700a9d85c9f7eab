// Which values a subscriber takes: its sources are heard in turn, each only if none before it
// spoke.
//
// With one root, that is exact, but for which value a requirement leads to. With several, the
// formula lets the solver say which root or proposal is heard, and does not ask that they agree.
#include "prove/encoding.h"

#include "resolve/audience.h"
#include "resolve/requirement.h"

typedef struct Poll {
    Encoder *encoder;
    Logic *logic;
    Subscriber *subscriber;
    const Global *global;
    const Dial *dial;
    Ballot ballot;
    Lit built;
    Lit sure;     // it is built, for one root
    Lit *denied;  // for each of the dial's values: a requirement rules it out
    Lit required; // some requirement applies
    Lit open;     // no stronger source has spoken
    Lit spoken;   // some source has
    bool vague;   // something is left to the solver
} Poll;

// A setting, and when it applies.
typedef struct Voice {
    const Setting *setting;
    Lit when;
} Voice;
typedef VEC(Voice) VoiceList;

static uint32_t value_index(const Poll *poll, Name value) {
    uint32_t index = 0;
    while (poll->dial->values.items[index].name != value) {
        index++;
    }
    return index;
}

static void grant(Poll *poll, Name value, Lit when) {
    Lit has = subscriber_value(poll->encoder, poll->subscriber, value);
    if (has != LIT_FALSE) {
        logic_rule(poll->logic, has, LITS(when));
        poll->spoken = logic_or(poll->logic, poll->spoken, when);
    }
}

// Takes the first value that is allowed, or for a `multi` global all. Returns that none is allowed.
// `taken`, unless it is NULL, collects when each of the dial's values is the one.
static Lit take(Poll *poll, WordList values, Lit when, Lit *taken) {
    Lit left = logic_and(poll->logic, poll->open, when);
    if (poll->global->multi && !values.len) {
        poll->spoken = logic_or(poll->logic, poll->spoken, left);
    }
    VEC_EACH (const Word, value, values) {
        if (!global_accepts(poll->global, value->name)) {
            continue;
        }
        uint32_t index = value_index(poll, value->name);
        Lit here = logic_and(poll->logic, left, -poll->denied[index]);
        grant(poll, value->name, here);
        if (taken) {
            taken[index] = logic_or(poll->logic, taken[index], here);
        }
        left = poll->global->multi ? left : logic_and(poll->logic, left, poll->denied[index]);
    }
    return poll->global->multi ? LIT_FALSE : left;
}

// A setting of the first four levels cannot be passed over.
static void take_setting(Poll *poll, WordList values, Lit when) {
    Lit unmet = take(poll, values, when, NULL);
    encoder_add_fault(poll->encoder, LITS(poll->built, unmet));
    if (!poll->global->multi) {
        poll->open = logic_and(poll->logic, poll->open, -when);
    }
}

// When a setting is in force and addresses the subscriber. `author` may be NULL.
static Lit addresses(const Poll *poll, Instance *author, const Setting *setting) {
    Setting anywhere = *setting;
    anywhere.condition = NULL;
    if (!ballot_admits(&poll->ballot, &anywhere, (CfgSet){0})) {
        return LIT_FALSE;
    }
    Lit matches =
        encoder_condition(poll->encoder, author, setting->condition, poll->ballot.platform);
    return logic_and(poll->logic, matches,
                     author ? instance_feature(author, setting->feature) : LIT_TRUE);
}

static void add_voice(const Poll *poll, VoiceList *voices, const Setting *setting, Lit when) {
    if (when != LIT_FALSE && (setting_first_valid(setting, poll->global) ||
                              (poll->global->multi && !setting->values.len))) {
        vec_push(poll->encoder->arena, voices, (Voice){setting, when});
    }
}

// `exact` where the poll is sure, and otherwise anything within `bound`.
static Lit if_sure(Poll *poll, Lit exact, Lit bound) {
    Logic *logic = poll->logic;
    poll->vague |= poll->encoder->alone != LIT_TRUE;
    return logic_or(logic, logic_and(logic, poll->sure, exact),
                    logic_all(logic, LITS(-poll->sure, bound, logic_choice(logic))));
}

static void add_switch_voices(const Poll *poll, VoiceList *voices) {
    Arena *arena = poll->encoder->arena;
    VEC_EACH (const DialValue, value, poll->dial->values) {
        Setting *setting = NEW(arena, Setting);
        vec_push(arena, &setting->values, (Word){value->name});
        add_voice(poll, voices, setting, value->flag);
    }
}

static void add_root_voices(Poll *poll, VoiceList *voices) {
    const Model *model = poll->encoder->model;
    VEC_EACH (const Str, profile, model->request->profiles) {
        VEC_EACH (const Setting, setting, model->graph->declarations.profile_settings) {
            if (str_eq(setting->profile, *profile)) {
                add_voice(poll, voices, setting, addresses(poll, NULL, setting));
            }
        }
    }
    VEC_EACH (const Start, start, poll->encoder->starts) {
        const Target *lib = manifest_lib(start->package->manifest);
        Instance *root = instance_find(model, start->package, lib ? target_side(lib) : SIDE_TARGET);
        VEC_EACH (const Setting, setting, root->declarations->settings) {
            Lit says = addresses(poll, root, setting);
            if (says != LIT_FALSE) {
                Lit heard = if_sure(poll, start->selected, start->present);
                add_voice(poll, voices, setting, logic_and(poll->logic, says, heard));
            }
        }
    }
}

static void hear_level(Poll *poll, Level level) {
    VoiceList voices = {0};
    if (level == LEVEL_ROOT) {
        add_root_voices(poll, &voices);
    } else {
        VEC_EACH (const Setting, setting, poll->encoder->model->request->settings[level]) {
            add_voice(poll, &voices, setting, addresses(poll, NULL, setting));
        }
    }
    if (level == LEVEL_COMMAND_LINE) {
        add_switch_voices(poll, &voices);
    }
    for (int narrowness = SETTING_NARROWEST; narrowness >= 0; narrowness--) {
        VEC_EACH (const Voice, voice, voices) {
            if (setting_narrowness(voice->setting) == narrowness) {
                take_setting(poll, voice->setting->values, voice->when);
            }
        }
    }
}

static VoiceList proposals_of(const Poll *poll, Instance *instance) {
    VoiceList voices = {0};
    VEC_EACH (const Setting, setting, instance->declarations->proposals) {
        if (setting_first_valid(setting, poll->global)) {
            add_voice(poll, &voices, setting, addresses(poll, instance, setting));
        }
    }
    return voices;
}

// That one of the voices applies, of those that take precedence over `setting` unless that is NULL.
static Lit any_voice(const Poll *poll, VoiceList voices, const Setting *setting) {
    Lit any = LIT_FALSE;
    VEC_EACH (const Voice, voice, voices) {
        if (!setting || proposal_precedence(voice->setting) > proposal_precedence(setting)) {
            any = logic_or(poll->logic, any, voice->when);
        }
    }
    return any;
}

// The instances whose proposals reach the selected root: a proposal hides all beneath it.
static Reach reach_unhidden(const Poll *poll) {
    const Model *model = poll->encoder->model;
    Reach reach = reach_new(poll->encoder, false);
    VEC_EACH (const Member, member, model->members) {
        reach_enter(&reach, instance_find(model, member->package, member->side),
                    LITS(member->selected));
    }
    for (uint32_t i = 0; i < reach.found.len; i++) {
        Instance *instance = reach.found.items[i];
        Lit hides = any_voice(poll, proposals_of(poll, instance), NULL);
        for (DepKind kind = DEP_NORMAL; kind <= DEP_DEV; kind++) {
            reach_follow(&reach, instance, kind,
                         logic_and(poll->logic, reach.at[instance->index], -hides));
        }
    }
    return reach;
}

static void hear_proposals(Poll *poll) {
    Logic *logic = poll->logic;
    LitList taken = {0};
    for (uint32_t i = 0; i < poll->dial->values.len; i++) {
        vec_push(poll->encoder->arena, &taken, LIT_FALSE);
    }
    Reach unhidden = {0};
    VEC_EACH (const InstanceRef, instance, poll->encoder->model->instances) {
        VoiceList voices = proposals_of(poll, *instance);
        unhidden = voices.len && !unhidden.at ? reach_unhidden(poll) : unhidden;
        VEC_EACH (const Voice, voice, voices) {
            Lit beaten = poll->global->multi ? LIT_FALSE : any_voice(poll, voices, voice->setting);
            Lit heard = if_sure(poll, unhidden.at[(*instance)->index], LIT_TRUE);
            take(poll, voice->setting->values, logic_all(logic, LITS(voice->when, -beaten, heard)),
                 taken.items);
        }
    }
    if (!poll->global->multi) {
        encoder_add_fault(poll->encoder, LITS(logic_at_least(logic, taken, 2)));
    }
}

static void hear_default(Poll *poll) {
    Lit unmatched = LIT_TRUE;
    VEC_EACH (const GlobalDefault, fallback, poll->global->defaults) {
        Lit matches = encoder_condition(poll->encoder, poll->subscriber->instance,
                                        fallback->condition, poll->ballot.platform);
        take(poll, fallback->values, logic_and(poll->logic, unmatched, matches), NULL);
        unmatched = logic_and(poll->logic, unmatched, -matches);
    }
}

// That the subscriber is built beneath `author`. Under `scope = "target"`, either copy counts.
static Lit lies_beneath(const Poll *poll, Instance *author) {
    if (!author->beneath) {
        Reach reach = reach_new(poll->encoder, false);
        reach_enter(&reach, author, LITS(author->built));
        reach_follow(&reach, author, DEP_DEV, LIT_TRUE);
        for (uint32_t i = 0; i < reach.found.len; i++) {
            const Instance *instance = reach.found.items[i];
            reach_follow(&reach, instance, DEP_NORMAL, reach.at[instance->index]);
            reach_follow(&reach, instance, DEP_BUILD, reach.at[instance->index]);
        }
        author->beneath = reach.at;
    }
    Lit beneath = LIT_FALSE;
    const Node *node = poll->ballot.node;
    for (Side side = SIDE_TARGET; side < SIDE_COUNT; side++) {
        const Instance *copy = instance_find(poll->encoder->model, node->package, side);
        if (copy && (side == node->side || poll->global->target_scope)) {
            beneath = logic_or(poll->logic, beneath, author->beneath[copy->index]);
        }
    }
    return beneath;
}

static VoiceList gather_requirements(Poll *poll) {
    Logic *logic = poll->logic;
    VoiceList voices = {0};
    VEC_EACH (const InstanceRef, author, poll->encoder->model->instances) {
        VEC_EACH (const Setting, setting, (*author)->declarations->requirements) {
            Lit says = addresses(poll, *author, setting);
            if (says != LIT_FALSE) {
                // One that only takes part in unification still has values, which may turn on
                // features.
                Lit unbuilt = logic_and(logic, -poll->built, logic_choice(logic));
                Lit heard = logic_or(logic, lies_beneath(poll, *author), unbuilt);
                vec_push(poll->encoder->arena, &voices,
                         (Voice){setting, logic_and(logic, says, heard)});
                poll->vague = true;
            }
        }
    }
    return voices;
}

static void deny_values(Poll *poll, VoiceList requirements) {
    for (uint32_t i = 0; i < poll->dial->values.len; i++) {
        poll->denied[i] = LIT_FALSE;
        VEC_EACH (const Voice, voice, requirements) {
            if (!poll->global->multi &&
                !requirement_allows(poll->encoder->arena, poll->global, voice->setting,
                                    poll->dial->values.items[i].name)) {
                poll->denied[i] = logic_or(poll->logic, poll->denied[i], voice->when);
            }
        }
    }
}

// Under a requirement, the solver may take any value that is allowed.
static void hear_any_allowed(Poll *poll) {
    for (uint32_t i = 0; poll->required != LIT_FALSE && i < poll->dial->values.len; i++) {
        poll->open = -poll->spoken;
        take(poll, (WordList){&(Word){poll->dial->values.items[i].name}, 1},
             logic_and(poll->logic, poll->required, logic_choice(poll->logic)), NULL);
    }
}

// A `multi` global holds all that is required. For a bound, the solver picks.
static void add_required(Poll *poll, const Voice *voice) {
    poll->open = LIT_TRUE;
    take(poll, voice->setting->values, voice->when, NULL);
    LitList met = {0};
    VEC_EACH (const DialValue, value, poll->dial->values) {
        if (requirement_allows(poll->encoder->arena, poll->global, voice->setting, value->name)) {
            if (!setting_first_valid(voice->setting, poll->global)) {
                grant(poll, value->name,
                      logic_and(poll->logic, voice->when, logic_choice(poll->logic)));
            }
            vec_push(poll->encoder->arena, &met,
                     subscriber_value(poll->encoder, poll->subscriber, value->name));
        }
    }
    encoder_add_fault(poll->encoder, LITS(poll->built, voice->when, -logic_any(poll->logic, met)));
}

// Returns whether something was left to the solver.
static bool hold_poll(Encoder *encoder, Subscriber *subscriber) {
    Logic *logic = encoder->logic;
    const Instance *instance = subscriber->instance;
    const Global *global = subscriber->global;
    Side side = global->target_scope ? SIDE_TARGET : instance->node.side;
    Poll poll = {
        .encoder = encoder,
        .logic = logic,
        .subscriber = subscriber,
        .global = global,
        .dial = subscriber->dial,
        .ballot = {&instance->node, global, side, encoder_platform(encoder, side)},
        .built = instance->built,
        .sure = logic_and(logic, encoder->alone, instance->built),
        .denied = NEW_ARRAY(encoder->arena, Lit, subscriber->dial->values.len),
        .open = LIT_TRUE,
        .spoken = LIT_FALSE,
    };
    VoiceList requirements = gather_requirements(&poll);
    poll.required = any_voice(&poll, requirements, NULL);
    deny_values(&poll, requirements);
    for (Level level = LEVEL_COMMAND_LINE; level <= LEVEL_ROOT; level++) {
        hear_level(&poll, level);
    }
    poll.open = logic_and(logic, poll.open, -poll.spoken);
    hear_proposals(&poll);
    if (!global->multi) {
        hear_any_allowed(&poll);
    }
    poll.open = -poll.spoken;
    hear_default(&poll);
    for (uint32_t i = 0; global->multi && i < requirements.len; i++) {
        add_required(&poll, &requirements.items[i]);
    }
    logic_rule(logic, subscriber->chosen, LITS(poll.spoken));
    encoder_add_fault(
        encoder, LITS(poll.built, -poll.spoken, global->from_overlay ? poll.required : LIT_TRUE));
    return poll.vague;
}

void encode_values(Encoder *encoder) {
    Model *model = encoder->model;
    VEC_EACH (const DialRef, dial, model->dials) {
        bool vague = false;
        VEC_EACH (const SubscriberRef, subscriber, (*dial)->subscribers) {
            vague |= hold_poll(encoder, *subscriber);
        }
        if (vague) {
            LitList *wishes = (*dial)->declaration ? &model->certain : &model->settling;
            vec_push(encoder->arena, wishes, (*dial)->spelled);
        }
    }
}
