// `cfg(…)` expressions as Cargo reads them in `[target]` tables, plus `global::NAME`.
#ifndef ENSIGN_SYNTAX_CFG_H
#define ENSIGN_SYNTAX_CFG_H

#include "base/context.h"

#define CFG_GLOBAL_NATIVE "global::"
#define CFG_GLOBAL_PORTABLE "global__"

// Expressions nest at most this deep, so code may walk them by recursion.
#define CFG_MAX_DEPTH 128

// `name` or `name = "value"`. A global is held in the portable spelling.
typedef struct Cfg {
    Name name;
    Name value; // NULL for a bare name
} Cfg;
typedef VEC(Cfg) CfgSet;

// `true` is read as `all()`, and `false` as `any()`.
typedef enum CfgOp { CFG_ATOM, CFG_NOT, CFG_ALL, CFG_ANY } CfgOp;

typedef struct CfgExpr CfgExpr;
struct CfgExpr {
    CfgOp op;
    Cfg atom;
    Span span; // of the atom
    VEC(CfgExpr) operands;
};

// The key of a `[target]` table.
typedef struct Condition {
    Name text;           // as written
    const CfgExpr *expr; // NULL if `text` is a target's name
    bool names_global;
    bool native; // it has `global::`, which Cargo cannot parse
    Span span;
} Condition;

// `span` is that of the key, with its quotes. NULL after an error.
const Condition *condition_parse(Context *ctx, const char *text, Span span);

// Parses one line of `rustc --print cfg`, or the argument of `--cfg`. Adds no diagnostic.
bool cfg_parse(Context *ctx, const char *text, size_t len, Cfg *cfg);

bool cfg_set_has(CfgSet set, Cfg cfg);

// An atom holds if either set has it.
bool cfg_eval(const CfgExpr *expr, CfgSet first, CfgSet second);

// `name` or `name="value"`, as `--cfg` takes it.
const char *cfg_display(Arena *arena, Cfg cfg);

// The variable in which Cargo gives a build script the values of a cfg.
const char *cfg_variable(Arena *arena, const char *name);

// The cfg of a global: `global__`, then its name with `-`, `+` and `.` written as `_`.
Name cfg_name_of_global(Context *ctx, const char *global);

#endif
