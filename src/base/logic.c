#include "base/logic.h"

#include <ccadical.h>

#define SATISFIABLE 10

typedef enum VarKind { VAR_CHOICE, VAR_ALL, VAR_DERIVED } VarKind;

typedef struct Var {
    VarKind kind;
    LitList operands; // of a conjunction; or the bodies of a derived variable's rules
    int number;       // the solver's name for it; 0 until something depends on it
    bool value;       // in the latest solution
    bool proposed;    // in the solver's latest answer, which may rest on a cycle
    bool founded;     // a chain of rules leads to it in that answer
    uint32_t loop;    // the last search for a loop that came by
} Var;

struct Logic {
    Arena *arena;
    CCaDiCaL *solver;
    VEC(Var) vars;
    LitList known;    // the variables that the solver has, by their number less one
    uint32_t defined; // how many of those have their clauses there too
    LitList derived;  // the derived ones among those, ascending
    uint32_t loops;
    LitList assumed; // the current goal, and the wishes that are granted
};

void lits_extend(Arena *arena, LitList *list, LitList more) {
    VEC_EACH (const Lit, lit, more) {
        vec_push(arena, list, *lit);
    }
}

static Var *var_of(const Logic *logic, Lit lit) {
    return &logic->vars.items[abs(lit)];
}

static Lit add_var(Logic *logic, VarKind kind) {
    vec_push(logic->arena, &logic->vars, (Var){.kind = kind});
    return (Lit)logic->vars.len - 1;
}

// Hands the variable to the solver; its definition follows before the next question.
static int solver_lit(Logic *logic, Lit lit) {
    Var *var = var_of(logic, lit);
    if (!var->number) {
        vec_push(logic->arena, &logic->known, abs(lit));
        var->number = (int)logic->known.len;
    }
    return lit < 0 ? -var->number : var->number;
}

Logic *logic_new(Arena *arena) {
    Logic *logic = NEW(arena, Logic);
    *logic = (Logic){.arena = arena, .solver = ccadical_init()};
    ccadical_set_option(logic->solver, "quiet", 1);
    ccadical_set_option(logic->solver, "phase", 0);
    // Profiling asks the system for the time in each of many thousand small questions.
    ccadical_set_option(logic->solver, "profile", 0);
    add_var(logic, VAR_CHOICE);                      // 0 has no negation
    logic_require(logic, LITS(logic_choice(logic))); // LIT_TRUE
    return logic;
}

void logic_free(Logic *logic) {
    ccadical_release(logic->solver);
}

Lit logic_choice(Logic *logic) {
    return add_var(logic, VAR_CHOICE);
}

Lit logic_derived(Logic *logic) {
    return add_var(logic, VAR_DERIVED);
}

// The conjunction of `operands`, each multiplied by `sign`.
static Lit conjoin(Logic *logic, LitList operands, int sign) {
    LitList kept = {0};
    VEC_EACH (const Lit, operand, operands) {
        if (*operand * sign == LIT_FALSE) {
            return LIT_FALSE;
        }
        if (*operand * sign != LIT_TRUE) {
            vec_push(logic->arena, &kept, *operand * sign);
        }
    }
    if (kept.len < 2) {
        return kept.len ? kept.items[0] : LIT_TRUE;
    }
    Lit all = add_var(logic, VAR_ALL);
    var_of(logic, all)->operands = kept;
    return all;
}

Lit logic_all(Logic *logic, LitList operands) {
    return conjoin(logic, operands, 1);
}

Lit logic_any(Logic *logic, LitList operands) {
    return -conjoin(logic, operands, -1);
}

Lit logic_and(Logic *logic, Lit a, Lit b) {
    return logic_all(logic, LITS(a, b));
}

Lit logic_or(Logic *logic, Lit a, Lit b) {
    return logic_any(logic, LITS(a, b));
}

Lit logic_at_least(Logic *logic, LitList operands, uint32_t count) {
    Lit *reached = NEW_ARRAY(logic->arena, Lit, count + 1);
    for (uint32_t i = 0; i <= count; i++) {
        reached[i] = i == 0 ? LIT_TRUE : LIT_FALSE;
    }
    VEC_EACH (const Lit, operand, operands) {
        for (uint32_t i = count; i > 0; i--) {
            reached[i] = logic_or(logic, reached[i], logic_and(logic, reached[i - 1], *operand));
        }
    }
    return reached[count];
}

void logic_rule(Logic *logic, Lit head, LitList body) {
    Lit all = logic_all(logic, body);
    if (all != LIT_FALSE) {
        vec_push(logic->arena, &var_of(logic, head)->operands, all);
    }
}

void logic_require(Logic *logic, LitList clause) {
    VEC_EACH (const Lit, lit, clause) {
        ccadical_add(logic->solver, solver_lit(logic, *lit));
    }
    ccadical_add(logic->solver, 0);
}

void logic_watch(Logic *logic, Lit lit) {
    solver_lit(logic, lit);
}

// The clauses for: `whole` is the conjunction of `operands`, each multiplied by `sign`.
static void define(Logic *logic, Lit whole, LitList operands, int sign) {
    VEC_EACH (const Lit, operand, operands) {
        logic_require(logic, LITS(-whole, *operand * sign));
    }
    VEC_EACH (const Lit, operand, operands) {
        ccadical_add(logic->solver, solver_lit(logic, -*operand * sign));
    }
    logic_require(logic, LITS(whole));
}

static int compare_lits(const void *a, const void *b) {
    return *(const Lit *)a - *(const Lit *)b;
}

static void define_known(Logic *logic) {
    uint32_t derived_before = logic->derived.len;
    while (logic->defined < logic->known.len) {
        Lit lit = logic->known.items[logic->defined++];
        const Var *var = var_of(logic, lit);
        if (var->kind == VAR_ALL) {
            define(logic, lit, var->operands, 1);
        } else if (var->kind == VAR_DERIVED) {
            define(logic, -lit, var->operands, -1);
            vec_push(logic->arena, &logic->derived, lit);
        }
    }
    if (logic->derived.len > derived_before) {
        vec_sort(&logic->derived, compare_lits);
    }
}

bool logic_value(const Logic *logic, Lit lit) {
    return var_of(logic, lit)->value == (lit > 0);
}

bool logic_blames(const Logic *logic, Lit lit) {
    int number = var_of(logic, lit)->number;
    return ccadical_failed(logic->solver, lit < 0 ? -number : number) != 0;
}

static bool is_proposed(const Logic *logic, Lit lit) {
    return var_of(logic, lit)->proposed == (lit > 0);
}

// What a rule's body is made of.
static LitList premises(const Logic *logic, Lit *body) {
    const Var *var = var_of(logic, *body);
    return *body > 0 && var->kind == VAR_ALL ? var->operands : (LitList){.items = body, .len = 1};
}

static bool is_unfounded(const Logic *logic, Lit lit) {
    const Var *var = var_of(logic, lit);
    return lit > 0 && var->kind == VAR_DERIVED && var->proposed && !var->founded;
}

// The first premise of a body that is unfounded, or 0.
static Lit unfounded_premise(const Logic *logic, Lit *body) {
    LitList all = premises(logic, body);
    VEC_EACH (const Lit, premise, all) {
        if (is_unfounded(logic, *premise)) {
            return *premise;
        }
    }
    return 0;
}

// The clauses let a cycle of rules hold itself up. Returns a variable that only does so, or 0.
static Lit find_unfounded(Logic *logic) {
    for (;;) {
        bool progress = false;
        Lit left = 0;
        VEC_EACH (const Lit, lit, logic->derived) {
            Var *var = var_of(logic, *lit);
            for (uint32_t i = 0; is_unfounded(logic, *lit) && i < var->operands.len; i++) {
                Lit *body = &var->operands.items[i];
                var->founded = is_proposed(logic, *body) && !unfounded_premise(logic, body);
                progress |= var->founded;
            }
            left = !left && is_unfounded(logic, *lit) ? *lit : left;
        }
        if (!left || !progress) {
            return left;
        }
    }
}

// `start` and the unfounded variables that it leans on, each marked with a new `loop`.
static LitList gather_loop(Logic *logic, Lit start) {
    LitList loop = {0};
    vec_push(logic->arena, &loop, start);
    var_of(logic, start)->loop = ++logic->loops;
    for (uint32_t i = 0; i < loop.len; i++) {
        VEC_EACH (Lit, body, var_of(logic, loop.items[i])->operands) {
            Lit premise = is_proposed(logic, *body) ? unfounded_premise(logic, body) : 0;
            if (premise && var_of(logic, premise)->loop != logic->loops) {
                var_of(logic, premise)->loop = logic->loops;
                vec_push(logic->arena, &loop, premise);
            }
        }
    }
    return loop;
}

static bool leans_on_loop(const Logic *logic, Lit *body) {
    LitList all = premises(logic, body);
    VEC_EACH (const Lit, premise, all) {
        if (*premise > 0 && var_of(logic, *premise)->loop == logic->loops) {
            return true;
        }
    }
    return false;
}

// Teaches the solver that the loop beneath `start` needs a rule from outside itself.
static void forbid_loop(Logic *logic, Lit start) {
    // Starting again from the far end leaves out what merely hangs from the cycle.
    LitList loop = gather_loop(logic, start);
    loop = gather_loop(logic, *vec_last(&loop));
    LitList entries = {0};
    VEC_EACH (const Lit, lit, loop) {
        VEC_EACH (Lit, body, var_of(logic, *lit)->operands) {
            if (!leans_on_loop(logic, body)) {
                vec_push(logic->arena, &entries, *body);
            }
        }
    }
    Lit entered = logic_any(logic, entries);
    VEC_EACH (const Lit, lit, loop) {
        logic_require(logic, LITS(-*lit, entered));
    }
}

static bool solve_clauses(Logic *logic) {
    VEC_EACH (const Lit, lit, logic->assumed) {
        ccadical_assume(logic->solver, solver_lit(logic, *lit));
    }
    define_known(logic);
    if (ccadical_solve(logic->solver) != SATISFIABLE) {
        return false;
    }
    VEC_EACH (const Lit, lit, logic->known) {
        Var *var = var_of(logic, *lit);
        var->proposed = ccadical_val(logic->solver, var->number) > 0;
        var->founded = false;
    }
    return true;
}

static bool solve_assumed(Logic *logic) {
    while (solve_clauses(logic)) {
        Lit unfounded = find_unfounded(logic);
        if (!unfounded) {
            VEC_EACH (const Lit, lit, logic->known) {
                var_of(logic, *lit)->value = var_of(logic, *lit)->proposed;
            }
            return true;
        }
        forbid_loop(logic, unfounded);
    }
    return false;
}

bool logic_solve(Logic *logic, LitList goal, LitList wishes) {
    logic->assumed.len = 0;
    lits_extend(logic->arena, &logic->assumed, goal);
    VEC_EACH (const Lit, wish, wishes) {
        logic_watch(logic, *wish);
    }
    if (!solve_assumed(logic)) {
        return false;
    }
    // Wishes seldom clash, so after each success twice as many are tried at once.
    for (uint32_t next = 0, batch = 1; next < wishes.len;) {
        uint32_t granted = logic->assumed.len;
        uint32_t count = logic_value(logic, wishes.items[next]) ? 1 : batch;
        count = count < wishes.len - next ? count : wishes.len - next;
        lits_extend(logic->arena, &logic->assumed, (LitList){wishes.items + next, count});
        if (logic_value(logic, wishes.items[next])) {
            next++;
        } else if (solve_assumed(logic)) {
            next += count;
            batch = count * 2;
        } else {
            logic->assumed.len = granted;
            next += count == 1;
            batch = 1;
        }
    }
    return true;
}
