#include "prove/proof.h"

#include "prove/claims.h"

static bool has_untried_value(const Model *model) {
    VEC_EACH (const DialRef, dial, model->dials) {
        VEC_EACH (const DialValue, value, (*dial)->values) {
            if (value->flag == LIT_FALSE && !(*dial)->held) {
                return true;
            }
        }
    }
    return false;
}

static Answer check_claims(Model *model, StrList never, Proof *proof) {
    if (!model_check_settings(model)) {
        return ANSWER_UNKNOWN;
    }
    if (never.len) {
        return claims_check_never(model, never, proof);
    }
    claims_warn_of_forced_choices(model);
    return claims_check_usable(model, proof);
}

// The catalog's values can bring in packages that have yet to be locked and downloaded, so they are
// tried only if the answer may turn on them.
bool proof_make(Context *ctx, Graph *graph, const Request *request, Question question,
                Proof *proof) {
    Breadth widest = question.may_lock ? BREADTH_CATALOG : BREADTH_LOCKED;
    uint32_t diags = ctx->diags.len;
    for (Breadth breadth = BREADTH_DECLARED;; breadth = widest) {
        *proof = (Proof){.with_catalog = breadth == widest};
        Model *model = model_new(ctx, graph, request, breadth);
        if (!model) {
            return false;
        }
        Answer answer = check_claims(model, question.never, proof);
        bool settled = answer != ANSWER_NONE || breadth == widest || !has_untried_value(model);
        model_free(model);
        if (settled) {
            return answer != ANSWER_UNKNOWN && graph->gap == GAP_NONE;
        }
        ctx->diags.len = diags;
    }
}
