#include "explain/adopt_names.h"

#include <ctype.h>

#define SHORTEST_STEM 2
#define MOST_SPELLED_OUT 3

// The words that every provider has, in the order of the first.
static const char *shared_words(Arena *arena, StrList providers) {
    StrList shared = str_split(arena, providers.items[0], "-_");
    VEC_EACH (const Str, provider, providers) {
        StrList words = str_split(arena, *provider, "-_");
        StrList kept = {0};
        VEC_EACH (const Str, word, shared) {
            if (strlist_has(words, *word)) {
                vec_push(arena, &kept, *word);
            }
        }
        shared = kept;
    }
    return str_join(arena, shared, "-");
}

// What every provider starts with, up to the last letter that a digit follows in one of them:
// "lua" for `lua54` and `luajit`.
static const char *shared_stem(Arena *arena, StrList providers) {
    const char *first = providers.items[0];
    size_t stem = 0;
    bool shared = true;
    for (size_t len = 0; shared; len++) {
        shared = first[len] != '\0';
        VEC_EACH (const Str, provider, providers) {
            shared &= (*provider)[len] == first[len];
            if (len >= SHORTEST_STEM && isalpha((unsigned char)first[len - 1]) &&
                isdigit((unsigned char)(*provider)[len])) {
                stem = len;
            }
        }
    }
    return str_slice(arena, first, stem);
}

const char *adopt_name(Arena *arena, StrList providers, StrList taken) {
    const char *candidates[] = {
        shared_words(arena, providers),
        shared_stem(arena, providers),
        providers.len <= MOST_SPELLED_OUT
            ? str_replace(arena, str_join(arena, providers, "-or-"), "_", "-")
            : "",
    };
    const char *base = NULL;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (*candidates[i] && !strlist_has(taken, candidates[i])) {
            return candidates[i];
        }
        base = base || !*candidates[i] ? base : candidates[i];
    }
    base = base ? base : "choice";
    const char *name = base;
    for (int number = 2; strlist_has(taken, name); number++) {
        name = str_format(arena, "%s-%d", base, number);
    }
    return name;
}
