#include "resolve/exclusive.h"

static bool has_word(WordList words, Name name) {
    VEC_EACH (const Word, word, words) {
        if (word->name == name) {
            return true;
        }
    }
    return false;
}

bool exclusive_spares(const Effect *effect, Name item) {
    return has_word(effect->features, item) || has_word(effect->keeps, item);
}

static bool belongs_to_choice(const Choice *choice, Name item) {
    VEC_EACH (const Str, value, choice->values) {
        const Effect *effect = global_effect(choice->global, *value);
        if (effect && exclusive_spares(effect, item)) {
            return true;
        }
    }
    return false;
}

static void ban_all(const Resolver *resolver, const Choice *choice, WordList items, BanList *bans) {
    VEC_EACH (const Word, item, items) {
        if (!belongs_to_choice(choice, item->name)) {
            Ban ban = {enable_parse(resolver->ctx, item->name, item->span), choice};
            vec_push(resolver->arena, bans, ban);
        }
    }
}

void exclusive_bans(const Resolver *resolver, const Choice *choice, BanList *bans) {
    if (!choice->chosen || !choice->global->exclusive) {
        return;
    }
    VEC_EACH (const Effect, effect, choice->global->effects) {
        ban_all(resolver, choice, effect->features, bans);
        ban_all(resolver, choice, effect->keeps, bans);
    }
}
