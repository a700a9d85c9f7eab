// An Explanation for people, and as JSON.
#include "explain/form.h"
#include "explain/why.h"

#define MAX_WHOLE_CHAINS 8
#define INDENT "  "

static void print_grounds(Context *ctx, GroundList grounds, bool whole, Buf *out) {
    bool spaced = false;
    for (uint32_t i = 0; i < grounds.len; i++) {
        const Ground *ground = &grounds.items[i];
        Chain chain = ground->chain;
        if (!whole && i >= MAX_WHOLE_CHAINS && chain.len) {
            chain = (Chain){.items = vec_last(&chain), .len = ground->text ? 0 : 1};
        }
        // Grounds of one line stand together; longer ones are set apart.
        bool tall = chain.len + (ground->text != NULL) > 1;
        if (i > 0 && (tall || spaced)) {
            buf_add_char(out, '\n');
        }
        spaced = tall;
        if (chain.len) {
            buf_format(out, "%s\n", chain_display(ctx, chain, INDENT));
        }
        if (ground->text) {
            buf_format(out, INDENT "%s\n", chain_place(ctx, ground->text, ground->span));
        }
    }
}

void why_print(Context *ctx, const Explanation *explanation, bool whole, Buf *out) {
    VEC_EACH (const Answer, answer, explanation->answers) {
        buf_format(out, "%s%s%s\n", answer == explanation->answers.items ? "" : "\n",
                   answer->statement, answer->grounds.len ? ":" : "");
        print_grounds(ctx, answer->grounds, whole, out);
    }
    if (explanation->voices.len) {
        buf_add(out, "\nall that set, propose or require it:\n");
        print_grounds(ctx, explanation->voices, whole, out);
    }
}

static json_t *record_grounds(Context *ctx, GroundList grounds) {
    json_t *array = json_array();
    VEC_EACH (const Ground, ground, grounds) {
        json_array_append_new(array,
                              json_pack("{so so so}", "chain", record_chain(ctx, ground->chain),
                                        "text", record_text(ctx->arena, ground->text), "place",
                                        record_place(ctx, ground->span)));
    }
    return array;
}

json_t *why_record(Context *ctx, const Explanation *explanation) {
    Arena *arena = ctx->arena;
    json_t *answers = json_array();
    VEC_EACH (const Answer, answer, explanation->answers) {
        json_t *record = answer->node ? record_node(arena, answer->node)
                                      : record_package(arena, answer->package);
        if (answer->choice) {
            record_merge(record, record_choice(ctx, answer->choice));
        }
        record_merge(record, json_pack("{sb so so}", "holds", answer->holds, "text",
                                       record_text(arena, answer->statement), "reasons",
                                       record_grounds(ctx, answer->grounds)));
        json_array_append_new(answers, record);
    }
    return json_pack("{so so}", "answers", answers, "settings",
                     record_grounds(ctx, explanation->voices));
}
