// Finds the values worth trying for each global, and gives each its switch.
#include "prove/encoding.h"

#include "resolve/requirement.h"

#include <inttypes.h>

// A longer range is tried at its ends, and where a manifest names a number.
#define LONGEST_RANGE 64

Dial *dial_get(Model *model, Name name) {
    VEC_EACH (const DialRef, dial, model->dials) {
        if ((*dial)->name == name) {
            return *dial;
        }
    }
    Dial *dial = NEW(model->arena, Dial);
    dial->name = name;
    vec_push(model->arena, &model->dials, dial);
    return dial;
}

static DialValue *find_value(const Dial *dial, Name name) {
    VEC_EACH (DialValue, value, dial->values) {
        if (value->name == name) {
            return value;
        }
    }
    return NULL;
}

Lit subscriber_value(Encoder *encoder, Subscriber *subscriber, Name value) {
    Lit *lit = map_get(&subscriber->values, value);
    if (lit || !global_accepts(subscriber->global, value)) {
        return lit ? *lit : LIT_FALSE;
    }
    lit = NEW(encoder->arena, Lit);
    *lit = logic_derived(encoder->logic);
    map_put(encoder->arena, &subscriber->values, value, lit);
    Dial *dial = subscriber->dial;
    if (!find_value(dial, value)) {
        vec_push(encoder->arena, &dial->values, (DialValue){value, LIT_FALSE});
    }
    find_value(dial, value)->declared |= !subscriber->global->from_catalog;
    return *lit;
}

Subscription subscriber_subscription(const Subscriber *subscriber) {
    const Node *node = &subscriber->instance->node;
    return (Subscription){node->package, node->side, subscriber->global};
}

static void add_words(Encoder *encoder, Subscriber *subscriber, WordList words) {
    VEC_EACH (const Word, word, words) {
        if (subscriber_value(encoder, subscriber, word->name) != LIT_FALSE) {
            find_value(subscriber->dial, word->name)->in_use = true;
        }
    }
}

static void add_mentioned(Encoder *encoder, Subscriber *subscriber, SettingList settings) {
    VEC_EACH (const Setting, setting, settings) {
        if (setting->global.name == subscriber->dial->name) {
            add_words(encoder, subscriber, setting->values);
        }
    }
}

static void add_named_values(Encoder *encoder, Subscriber *subscriber) {
    Model *model = encoder->model;
    const Global *global = subscriber->global;
    StrList values = global_finite_values(model->ctx, global, LONGEST_RANGE);
    PartyList requirements = {0};
    VEC_EACH (const InstanceRef, instance, model->instances) {
        VEC_EACH (const Setting, setting, (*instance)->declarations->requirements) {
            if (setting->global.name == global->name.name) {
                vec_push(encoder->arena, &requirements, (Party){.setting = setting});
            }
        }
    }
    Resolver resolver = {.ctx = model->ctx, .arena = encoder->arena};
    strlist_extend(encoder->arena, &values,
                   requirements_candidates(&resolver, global, requirements));
    VEC_EACH (const Str, value, values) {
        subscriber_value(encoder, subscriber, *value);
    }
    VEC_EACH (const GlobalDefault, fallback, global->defaults) {
        add_words(encoder, subscriber, fallback->values);
    }
    VEC_EACH (const Effect, effect, global->effects) {
        subscriber_value(encoder, subscriber, effect->value.name);
    }
    for (Level level = LEVEL_COMMAND_LINE; level < LEVEL_ROOT; level++) {
        add_mentioned(encoder, subscriber, model->request->settings[level]);
    }
    add_mentioned(encoder, subscriber, model->graph->declarations.profile_settings);
    VEC_EACH (const InstanceRef, instance, model->instances) {
        add_mentioned(encoder, subscriber, (*instance)->declarations->settings);
        add_mentioned(encoder, subscriber, (*instance)->declarations->proposals);
    }
}

// Some [target] tables are not looked at until later, but the values that they name count now.
static void add_compared_values(Encoder *encoder, Instance *instance) {
    const Platform *platform = encoder_platform(encoder, instance->node.side);
    const Declarations *declarations = instance->declarations;
    const SettingList lists[] = {declarations->settings, declarations->proposals,
                                 declarations->requirements};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        VEC_EACH (const Setting, setting, lists[i]) {
            encoder_condition(encoder, instance, setting->condition, platform);
        }
    }
    VEC_EACH (const Global, global, declarations->globals) {
        VEC_EACH (const GlobalDefault, fallback, global->defaults) {
            encoder_condition(encoder, instance, fallback->condition, platform);
        }
    }
}

// Values that nothing names all act alike, so one can stand for them. NULL if there is none.
static Name unnamed_value(Context *ctx, const Dial *dial, const Global *global) {
    bool open = global->any || global->path || global->expr;
    for (int64_t number = open ? 1 : global->range_min;
         open || (global->has_range && number < global->range_max); number++) {
        Name name = intern(ctx, str_format(ctx->arena, "%s%" PRId64, open ? "other" : "", number));
        if (!find_value(dial, name)) {
            return name;
        }
    }
    return NULL;
}

// Gives every subscriber a variable for each of the dial's values that it accepts.
static void spread_values(Encoder *encoder, Dial *dial) {
    VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
        for (uint32_t i = 0; i < dial->values.len; i++) {
            subscriber_value(encoder, *subscriber, dial->values.items[i].name);
        }
    }
}

static void add_stand_ins(Encoder *encoder, Dial *dial) {
    StrList names = {0};
    VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
        Name name = unnamed_value(encoder->model->ctx, dial, (*subscriber)->global);
        if (name) {
            strlist_add(encoder->arena, &names, name);
        }
    }
    VEC_EACH (const Str, name, names) {
        vec_push(encoder->arena, &dial->values, (DialValue){*name, LIT_FALSE});
    }
    spread_values(encoder, dial);
    VEC_EACH (const Str, name, names) {
        find_value(dial, *name)->declared = false;
    }
}

// An empty value, say, cannot be given on a command line.
static bool can_be_written(Context *ctx, const char *text, Name value) {
    uint32_t diags = ctx->diags.len;
    SettingList parsed = {0};
    bool ok = declarations_parse_settings(ctx, "<--globals>", text, &parsed);
    ctx->diags.len = diags;
    return ok && parsed.len == 1 && parsed.items[0].values.items[0].name == value;
}

// That a subscriber is built for which the setting has a value.
static Lit is_used(Encoder *encoder, const Dial *dial, const Setting *setting) {
    LitList ways = {0};
    VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
        if (subscription_takes(subscriber_subscription(*subscriber), setting)) {
            vec_push(encoder->arena, &ways, (*subscriber)->instance->built);
        }
    }
    return logic_any(encoder->logic, ways);
}

// An unused setting is an error, so one that was given is left out where it would be unused.
// Returns whether one of them speaks to all subscribers.
static bool add_held_switches(Encoder *encoder, Dial *dial) {
    bool wide = false;
    VEC_EACH (const Setting, setting, encoder->model->request->settings[LEVEL_COMMAND_LINE]) {
        if (setting->global.name != dial->name) {
            continue;
        }
        StrList items = {0};
        VEC_EACH (const Word, value, setting->values) {
            const char *key = setting_key(encoder->arena, setting);
            vec_push(encoder->arena, &items, str_format(encoder->arena, "%s=%s", key, value->name));
        }
        encoder_add_switch(encoder, SWITCH_SETTING, str_join(encoder->arena, items, ","),
                           is_used(encoder, dial, setting), true);
        dial->held = true;
        wide |= !setting->package && !setting->one_side;
    }
    return wide;
}

static void add_switches(Encoder *encoder, Dial *dial, uint32_t named) {
    Model *model = encoder->model;
    bool multi = false;
    VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
        multi |= (*subscriber)->global->multi;
    }
    LitList flags = {0};
    LitList uses = {0};
    for (uint32_t i = 0; i < dial->values.len; i++) {
        DialValue *value = &dial->values.items[i];
        const char *text = str_format(encoder->arena, "%s=%s", dial->name, value->name);
        // Several roots may disagree even on the catalog's globals, and only a flag settles that.
        bool tried = value->declared || (value->in_use && model->members.len > 1) ||
                     (i >= named && dial->declaration) || model->breadth >= BREADTH_LOCKED;
        if (tried && can_be_written(model->ctx, text, value->name)) {
            value->flag = encoder_add_switch(encoder, SWITCH_SETTING, text,
                                             logic_choice(encoder->logic), false);
            Lit used = model_subscribes(model, dial, value->name, false);
            logic_require(encoder->logic, LITS(-value->flag, used));
            vec_push(encoder->arena, &uses, used);
            vec_push(encoder->arena, &flags, value->flag);
        }
    }
    if (!multi) {
        logic_require(encoder->logic, LITS(-logic_at_least(encoder->logic, flags, 2)));
    }
    dial->spelled = logic_or(encoder->logic, logic_any(encoder->logic, flags),
                             -logic_any(encoder->logic, uses));
}

void encode_dials(Encoder *encoder) {
    Model *model = encoder->model;
    VEC_EACH (const InstanceRef, instance, model->instances) {
        add_compared_values(encoder, *instance);
    }
    VEC_EACH (const DialRef, item, model->dials) {
        Dial *dial = *item;
        VEC_EACH (const SubscriberRef, subscriber, dial->subscribers) {
            add_named_values(encoder, *subscriber);
        }
        spread_values(encoder, dial);
        uint32_t named = dial->values.len;
        if (model->breadth != BREADTH_NAMED) {
            add_stand_ins(encoder, dial);
        }
        dial->spelled = LIT_TRUE;
        if (!add_held_switches(encoder, dial)) {
            add_switches(encoder, dial, named);
        }
    }
}
