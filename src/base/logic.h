// Propositional logic with least fixed points, on top of CaDiCaL.
//
// Only what a question or a requirement depends on reaches the solver, so a large graph costs
// little when the question is about a corner of it.
#ifndef ENSIGN_BASE_LOGIC_H
#define ENSIGN_BASE_LOGIC_H

#include "base/str.h"

// A variable, or its negation as the negative number.
typedef int32_t Lit;
typedef VEC(Lit) LitList;

#define LIT_TRUE ((Lit)1)
#define LIT_FALSE ((Lit)-1)

// A list that lives until the end of the enclosing block.
#define LITS(...) \
    ((LitList){.items = (Lit[]){__VA_ARGS__}, .len = sizeof((Lit[]){__VA_ARGS__}) / sizeof(Lit)})

void lits_extend(Arena *arena, LitList *list, LitList more);

typedef struct Logic Logic;

Logic *logic_new(Arena *arena);
void logic_free(Logic *logic);

// A variable that the solver may set as it likes.
Lit logic_choice(Logic *logic);

// A variable that holds exactly when its rules derive it. A cycle of rules derives nothing.
Lit logic_derived(Logic *logic);

// `head` holds if all of `body` do. Every rule must be there before the first question.
void logic_rule(Logic *logic, Lit head, LitList body);

// These fold constants, so the result may be LIT_TRUE or LIT_FALSE.
Lit logic_all(Logic *logic, LitList operands);
Lit logic_any(Logic *logic, LitList operands);
Lit logic_and(Logic *logic, Lit a, Lit b);
Lit logic_or(Logic *logic, Lit a, Lit b);
Lit logic_at_least(Logic *logic, LitList operands, uint32_t count);

// From now on, one of `clause` holds.
void logic_require(Logic *logic, LitList clause);

// Makes `logic_value` meaningful for `lit` in later solutions.
void logic_watch(Logic *logic, Lit lit);

// Looks for a solution in which all of `goal` hold. Each of `wishes` is granted in turn, if it goes
// with the goal and those before it. After a failure the previous solution stands.
bool logic_solve(Logic *logic, LitList goal, LitList wishes);

// In the latest solution. A choice that nothing depends on is false.
bool logic_value(const Logic *logic, Lit lit);

// Right after `logic_solve` has failed: whether this part of the goal was among the reasons.
bool logic_blames(const Logic *logic, Lit lit);

#endif
