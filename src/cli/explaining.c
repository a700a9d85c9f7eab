#include "cli/explaining.h"

#include "base/diag.h"
#include "base/text.h"
#include "cli/output.h"
#include "cli/planning.h"
#include "explain/record.h"

bool explaining_take_mode(Context *ctx, Options *options, uint32_t own) {
    uint32_t given = options->operands.len;
    if (given > own) {
        options_take_mode(options);
    }
    if (options->operands.len <= own) {
        return true;
    }
    bool took_mode = options->operands.len < given;
    const char *operand = options->operands.items[took_mode ? own : 0];
    Diag *diag = diag_error(ctx, NO_SPAN, "unexpected argument `%s`", operand);
    if (took_mode || !diag_suggest(diag, operand, str_split(ctx->arena, EXPLAINING_MODES, "[|]"))) {
        diag_help(diag, "see `ensign %s --help`", options->command->name);
    }
    return false;
}

void explaining_relax(Session *session) {
    session->request.lenient = true;
    session->request.rustc = NULL;
}

Session *explaining_open(Context *ctx, Options *options) {
    Session *session = session_open(ctx, options);
    if (session) {
        explaining_relax(session);
    }
    return session;
}

const Plan *explaining_plan(Session *session) {
    Plan *plan = session ? planning_whole(session) : NULL;
    // A misspelt setting would otherwise be explained as if it had not been given.
    return plan && plan_check_settings(session->ctx, (PlanList){&plan, 1}) ? plan : NULL;
}

int explaining_print(Context *ctx, const Options *options, const Buf *text) {
    Buf safe = {.arena = ctx->arena};
    text_add_printable(&safe, buf_text(text), text->len);
    output_flush(ctx, options);
    return output_print(&safe);
}

int explaining_print_record(Context *ctx, const Options *options, json_t *record) {
    Buf out = {.arena = ctx->arena};
    record_write(&out, record);
    output_flush(ctx, options);
    return output_print(&out);
}
