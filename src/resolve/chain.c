#include "resolve/chain.h"

#include <string.h>

// A longer chain shows only its two ends.
#define MAX_SHOWN_STEPS 24

Chain chain_to(Arena *arena, const Fact *fact, const Cause *cause) {
    Chain chain = {0};
    while (cause) {
        vec_push(arena, &chain, (Step){fact, cause});
        fact = cause->from;
        cause = fact ? fact->causes : NULL;
    }
    for (uint32_t i = 0; i < chain.len / 2; i++) {
        Step step = chain.items[i];
        chain.items[i] = chain.items[chain.len - 1 - i];
        chain.items[chain.len - 1 - i] = step;
    }
    return chain;
}

const char *fact_display(Arena *arena, const Fact *fact) {
    Name package = fact->node->package->name;
    switch (fact->kind) {
    case FACT_FEATURE:
        return str_format(arena, "%s/%s", package, fact->name);
    case FACT_DEP:
        return str_format(arena, "%s/dep:%s", package, fact->name);
    case FACT_VALUE:
        return str_format(arena, "%s/global::%s=%s", package, fact->name, fact->value);
    default:
        return package;
    }
}

static const char *dependency_verb(const Dep *dep) {
    static const char *const verbs[] = {"depends on", "has the build-dependency",
                                        "has the dev-dependency"};
    return verbs[dep->kind];
}

static const char *origin_of_value(Arena *arena, const Fact *fact) {
    VEC_EACH (const Choice, choice, fact->node->choices) {
        if (choice->global->name.name == fact->name) {
            return choice_origin(arena, choice);
        }
    }
    return "a setting";
}

const char *step_display(Arena *arena, Step step) {
    const Cause *cause = step.cause;
    const char *fact = fact_display(arena, step.fact);
    const char *from = cause->from ? fact_display(arena, cause->from) : "";
    const char *asker = cause->from ? cause->from->node->package->name : "";
    bool package = step.fact->kind == FACT_PACKAGE;
    switch (cause->kind) {
    case CAUSE_SELECTED:
        return str_format(
            arena, package ? "`%s` is selected" : "`%s` is on, as the package is selected", fact);
    case CAUSE_FLAG:
        return str_format(arena, "the command line asks for `%s`", fact);
    case CAUSE_UNIFIED:
        return str_format(arena, "`%s` is not selected, but is unified with the selection", fact);
    case CAUSE_DEPENDENCY:
        return str_format(arena, "`%s` %s `%s`%s%s", asker, dependency_verb(cause->dep), fact,
                          cause->dep->condition ? " under " : "",
                          cause->dep->condition ? cause->dep->condition->text : "");
    case CAUSE_REQUEST:
        return str_format(arena, "`%s` asks for `%s`", asker, fact);
    case CAUSE_DEFAULTS:
        return str_format(arena, "`%s` leaves `%s` on", asker, fact);
    case CAUSE_SETTING:
        return str_format(arena, "`%s` is chosen by %s", fact, origin_of_value(arena, step.fact));
    case CAUSE_OTHER_SIDE:
        return str_format(arena, "`%s` is shared with the %s side", fact,
                          side_name(step.fact->node->side));
    default:
        return str_format(arena, "`%s` enables `%s`", from, fact);
    }
}

// The folders above a downloaded crate's are long, and the same for all of them.
static const char *without_cache_folder(const char *place) {
    static const char *const caches[] = {"/registry/src/", "/git/checkouts/"};
    const char *registry = strstr(place, caches[0]);
    const char *crate = registry ? strchr(registry + strlen(caches[0]), '/') : NULL;
    const char *git = strstr(place, caches[1]);
    if (*place != '/' || (!crate && !git)) {
        return place;
    }
    return crate ? crate + 1 : git + strlen(caches[1]);
}

const char *chain_place(Context *ctx, const char *text, Span span) {
    // Text from the command line or the environment has a label, not a path.
    if (!span.file || source_get(ctx, span.file)->path[0] == '<') {
        return text;
    }
    return str_format(ctx->arena, "%s (%s)", text, without_cache_folder(source_place(ctx, span)));
}

const char *chain_display(Context *ctx, Chain chain, const char *indent) {
    Buf out = {.arena = ctx->arena};
    for (uint32_t i = 0; i < chain.len; i++) {
        buf_format(&out, "%s%s", i ? "\n" : "", indent);
        if (chain.len > MAX_SHOWN_STEPS && i == MAX_SHOWN_STEPS / 2) {
            buf_format(&out, "... %u more steps ...", chain.len - MAX_SHOWN_STEPS);
            i = chain.len - MAX_SHOWN_STEPS / 2 - 1;
            continue;
        }
        Step step = chain.items[i];
        buf_add(&out, chain_place(ctx, step_display(ctx->arena, step), step.cause->span));
    }
    return buf_text(&out);
}

const char *choice_origin(Arena *arena, const Choice *choice) {
    const char *by = choice->by ? fact_display(arena, choice->by) : NULL;
    switch (choice->level) {
    case LEVEL_COMMAND_LINE:
        return "the command line";
    case LEVEL_ENVIRONMENT:
        return "ENSIGN_GLOBALS";
    case LEVEL_CONFIG:
        return "Cargo's configuration";
    case LEVEL_ROOT:
        return by ? str_format(arena, "`%s`'s set-globals", by) : "the profile's set-globals";
    case LEVEL_PROPOSAL:
        return by ? str_format(arena, "`%s`'s propose-globals", by) : "a proposal";
    case LEVEL_REQUIREMENT:
        return by ? str_format(arena, "`%s`'s require-globals", by) : "a requirement";
    default:
        return choice->chosen ? "its default" : "nobody";
    }
}
