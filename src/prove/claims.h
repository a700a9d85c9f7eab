// The checks that `proof_make` is made of. Each looks for configurations with some property.
#ifndef ENSIGN_PROVE_CLAIMS_H
#define ENSIGN_PROVE_CLAIMS_H

#include "prove/proof.h"
#include "prove/search.h"

// These give ANSWER_FOUND if every search found one, ANSWER_UNKNOWN after an error or a gap, and
// otherwise ANSWER_NONE.
Answer claims_check_usable(Model *model, Proof *proof);
Answer claims_check_never(Model *model, StrList never, Proof *proof);

// Warns of each library among the members that leaves its dependents no say in an exclusive choice.
void claims_warn_of_forced_choices(Model *model);

#endif
