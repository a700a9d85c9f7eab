#include "explain/inquiry.h"

#include "explain/form.h"

bool inquiry_covers(const Inquiry *inquiry, const Node *node) {
    const Query *query = inquiry->query;
    return (!query->one_side || node->side == query->side) &&
           (!query->package.text ||
            package_spec_matches(inquiry->ctx->arena, &query->package, node->package));
}

Answer *inquiry_answer(Inquiry *inquiry, Answer answer) {
    VEC_EACH (Answer, known, inquiry->explanation->answers) {
        if (form_same_package(known->package, answer.package) &&
            str_eq(known->statement, answer.statement)) {
            return known;
        }
    }
    vec_push(inquiry->ctx->arena, &inquiry->explanation->answers, answer);
    return vec_last(&inquiry->explanation->answers);
}

static uint64_t hash_span(uint64_t hash, Span span) {
    return hash_int(hash_int(hash, span.file), span.start);
}

void inquiry_add_ground(Inquiry *inquiry, Answer *answer, Ground ground) {
    Arena *arena = inquiry->ctx->arena;
    uint64_t key = answer ? (uint64_t)(answer - inquiry->explanation->answers.items) + 1 : 0;
    key = hash_span(hash_text(key, ground.text), ground.span);
    // What is said of a manifest line is said once, whichever way its package was reached.
    if (!ground.text) {
        VEC_EACH (const Step, step, ground.chain) {
            key = hash_span(hash_text(key, step_display(arena, *step)), step->cause->span);
        }
    }
    if (!map_get_int(&inquiry->said, key)) {
        map_put_int(arena, &inquiry->said, key, inquiry);
        vec_push(arena, answer ? &answer->grounds : &inquiry->explanation->voices, ground);
    }
}

Chain inquiry_chain(const Inquiry *inquiry, const Fact *fact) {
    return fact ? chain_to(inquiry->ctx->arena, fact, fact->causes) : (Chain){0};
}

void inquiry_add_overruled(Inquiry *inquiry, Answer *answer, const Node *node,
                           const char *feature) {
    Arena *arena = inquiry->ctx->arena;
    VEC_EACH (const Overruled, request, node->overruled) {
        if (feature ? !str_eq(request->feature, feature)
                    : request->by->global->name.name != answer->choice->global->name.name) {
            continue;
        }
        const Fact *from = request->cause.from;
        const char *text = str_format(arena, "%s asks for `%s/%s`, which `%s` overrules",
                                      from ? str_format(arena, "`%s`", fact_display(arena, from))
                                           : "the command line",
                                      node->package->name, request->feature,
                                      str_join(arena, form_choice_values(arena, request->by), ","));
        inquiry_add_ground(inquiry, answer,
                           (Ground){inquiry_chain(inquiry, from), text, request->cause.span});
    }
}
