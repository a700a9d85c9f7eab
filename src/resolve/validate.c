#include "resolve/validate.h"

#include "base/diag.h"

typedef struct Validator {
    Context *ctx;
    const Manifest *manifest;
    const Declarations *declarations;
    bool ok;
} Validator;

static void check_atom(Validator *validator, Cfg atom, Span span) {
    Context *ctx = validator->ctx;
    const char *name = str_after(atom.name, CFG_GLOBAL_PORTABLE);
    const Global *found = NULL;
    StrList declared = {0};
    VEC_EACH (const Global, global, validator->declarations->globals) {
        found = global->cfg_name == atom.name ? global : found;
        vec_push(ctx->arena, &declared, str_after(global->cfg_name, CFG_GLOBAL_PORTABLE));
    }
    if (!name || (found && atom.value && global_accepts(found, atom.value))) {
        return;
    }
    validator->ok = false;
    if (!found) {
        Diag *diag = diag_error(ctx, span, "`%s` does not declare the global `%s`",
                                validator->manifest->name.name, name);
        if (!diag_suggest(diag, name, declared)) {
            diag_help(diag, "declare it under `[globals.%s]`", name);
        }
        return;
    }
    Diag *diag = atom.value ? diag_error(ctx, span, "`%s` is not a value of the global `%s`",
                                         atom.value, found->name.name)
                            : diag_error(ctx, span, "the global `%s` must be compared with a value",
                                         found->name.name);
    diag_note(diag, "its values are: %s", global_describe_values(ctx->arena, found));
    if (atom.value) {
        diag_suggest(diag, atom.value, global_finite_values(ctx, found, 0));
    }
}

static void check_expression(Validator *validator, const CfgExpr *expr) {
    if (expr->op == CFG_ATOM) {
        check_atom(validator, expr->atom, expr->span);
    }
    VEC_EACH (const CfgExpr, operand, expr->operands) {
        check_expression(validator, operand);
    }
}

static void check_condition(Validator *validator, const Condition *condition) {
    if (condition && condition->names_global) {
        check_expression(validator, condition->expr);
    }
}

static void check_feature(Validator *validator, Name name, Span span) {
    if (name && !manifest_feature(validator->manifest, name)) {
        manifest_refuse_feature(validator->ctx, validator->manifest, (Word){name, span});
        validator->ok = false;
    }
}

static void check_items(Validator *validator, WordList items) {
    VEC_EACH (const Word, word, items) {
        Enable item = enable_parse(validator->ctx, word->name, word->span);
        bool found = false;
        VEC_EACH (const Dep, dep, validator->manifest->deps) {
            found |= dep->key == item.dep && (dep->optional || item.kind != ENABLE_DEP);
        }
        if (item.kind == ENABLE_FEATURE) {
            check_feature(validator, item.feature, word->span);
        } else if (!found) {
            diag_error(validator->ctx, word->span, "`%s` has no %sdependency `%s`",
                       validator->manifest->name.name, item.kind == ENABLE_DEP ? "optional " : "",
                       item.dep);
            validator->ok = false;
        }
    }
}

static void check_settings(Validator *validator, SettingList settings) {
    VEC_EACH (const Setting, setting, settings) {
        check_condition(validator, setting->condition);
        check_feature(validator, setting->feature, setting->global.span);
    }
}

bool validate_declarations(Context *ctx, const Manifest *manifest,
                           const Declarations *declarations) {
    Validator validator = {ctx, manifest, declarations, true};
    VEC_EACH (const Dep, dep, manifest->deps) {
        check_condition(&validator, dep->condition);
    }
    VEC_EACH (const Global, global, declarations->globals) {
        VEC_EACH (const GlobalDefault, fallback, global->defaults) {
            check_condition(&validator, fallback->condition);
        }
        VEC_EACH (const Effect, effect, global->effects) {
            check_items(&validator, effect->features);
            check_items(&validator, effect->keeps);
        }
    }
    VEC_EACH (const Claim, claim, declarations->claims) {
        check_feature(&validator, claim->feature, claim->capability.span);
    }
    check_settings(&validator, declarations->settings);
    check_settings(&validator, declarations->proposals);
    check_settings(&validator, declarations->requirements);
    return validator.ok;
}
