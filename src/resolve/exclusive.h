// What `exclusive` globals turn off.
#ifndef ENSIGN_RESOLVE_EXCLUSIVE_H
#define ENSIGN_RESOLVE_EXCLUSIVE_H

#include "resolve/resolver.h"

// A feature, optional dependency or dependency's feature that stays off, whoever asks for it.
typedef struct Ban {
    Enable item;
    const Choice *by;
} Ban;
typedef VEC(Ban) BanList;

// Adds what only the values that were not chosen name under `when`.
void exclusive_bans(const Resolver *resolver, const Choice *choice, BanList *bans);

// Whether a value names the item, so that it may be on while that value is chosen.
bool exclusive_spares(const Effect *effect, Name item);

#endif
