#include "prove/configuration.h"

#include "base/diag.h"
#include "base/process.h"

Configuration configuration_solved(const Model *model) {
    bool *on = NEW_ARRAY(model->arena, bool, model->switches.len);
    for (uint32_t i = 0; i < model->switches.len; i++) {
        on[i] = logic_value(model->logic, model->switches.items[i].lit);
    }
    return (Configuration){on};
}

LitList configuration_lits(const Model *model, Configuration configuration) {
    LitList lits = {0};
    for (uint32_t i = 0; i < model->switches.len; i++) {
        Lit lit = model->switches.items[i].lit;
        vec_push(model->arena, &lits, configuration.on[i] ? lit : -lit);
    }
    return lits;
}

uint32_t configuration_size(const Model *model, Configuration configuration) {
    uint32_t size = 0;
    for (uint32_t i = 0; i < model->switches.len; i++) {
        size += configuration.on[i];
    }
    return size;
}

static StrList texts(Arena *arena, const Model *model, Configuration configuration,
                     SwitchKind kind) {
    StrList found = {0};
    for (uint32_t i = 0; i < model->switches.len; i++) {
        const Switch *toggle = &model->switches.items[i];
        if (configuration.on[i] && toggle->kind == kind && toggle->text) {
            vec_push(arena, &found, toggle->text);
        }
    }
    return found;
}

static void add_list(Arena *arena, StrList *args, const char *flag, StrList items) {
    if (items.len) {
        vec_push(arena, args, flag);
        vec_push(arena, args, str_join(arena, items, ","));
    }
}

const char *configuration_args(const Model *model, Configuration configuration) {
    Arena *arena = model->ctx->arena;
    StrList args = {0};
    StrList members = texts(arena, model, configuration, SWITCH_MEMBER);
    VEC_EACH (const Str, member, members) {
        vec_push(arena, &args, "-p");
        vec_push(arena, &args, *member);
    }
    if (!texts(arena, model, configuration, SWITCH_DEFAULTS).len) {
        vec_push(arena, &args, "--no-default-features");
    }
    add_list(arena, &args, "--features", texts(arena, model, configuration, SWITCH_FEATURE));
    add_list(arena, &args, "--globals", texts(arena, model, configuration, SWITCH_SETTING));
    return command_display(arena, &(Command){.argv = args});
}

const Plan *configuration_plan_request(Model *model, const Request *request, DiagList *errors) {
    Context *ctx = model->ctx;
    uint32_t before = ctx->diags.len;
    arena_reset(&model->scratch);
    const Request *lasting = arena_copy(&model->scratch, request, sizeof *request);
    const Plan *plan = plan_make(ctx, &model->scratch, model->graph, lasting);
    if (model->graph->gap == GAP_BROKEN) {
        return NULL; // what is wrong with the files is wrong in every configuration
    }
    for (uint32_t i = before; errors && i < ctx->diags.len; i++) {
        if (ctx->diags.items[i]->level == DIAG_ERROR) {
            vec_push(ctx->arena, errors, ctx->diags.items[i]);
        }
    }
    ctx->diags.len = before;
    return plan;
}

const Plan *configuration_plan(Model *model, Configuration configuration, DiagList *errors) {
    Arena *arena = model->arena;
    Request request = *model->request;
    request.terse = true;
    request.workspace = false;
    request.excluded = (StrList){0};
    request.packages = texts(arena, model, configuration, SWITCH_MEMBER);
    request.no_default_features = !texts(arena, model, configuration, SWITCH_DEFAULTS).len;
    request.features = texts(arena, model, configuration, SWITCH_FEATURE);
    request.all_features = false;

    StrList settings = texts(arena, model, configuration, SWITCH_SETTING);
    request.settings[LEVEL_COMMAND_LINE] = (SettingList){0};
    if (settings.len &&
        !declarations_parse_settings(model->ctx, "<--globals>", str_join(arena, settings, ","),
                                     &request.settings[LEVEL_COMMAND_LINE])) {
        return NULL;
    }
    return configuration_plan_request(model, &request, errors);
}
