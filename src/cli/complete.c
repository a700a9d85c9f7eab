#include "cli/complete.h"

#include "base/path.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "resolve/overlay.h"

#include <string.h>

#define LONGEST_RANGE 64

typedef struct Completion {
    Context *ctx;
    Buf *out;
    Options options;   // of the words before the last
    const char *kept;  // the start of the last word, as in `--globals=a=b,`
    const char *typed; // the rest of it
    StrList offered;
} Completion;

// A dependency is a stranger's text, and bash inserts words as they are.
static bool is_plain(const char *word) {
    for (; *word; word++) {
        if ((unsigned char)*word <= ' ' || strchr("!\"#$&'()*;<>?[\\]^`{|}~\x7f", *word)) {
            return false;
        }
    }
    return true;
}

static void offer(Completion *completion, const char *word, const char *description) {
    Arena *arena = completion->ctx->arena;
    if (!str_starts_with(word, completion->typed) || !is_plain(word) ||
        strlist_has(completion->offered, word)) {
        return;
    }
    vec_push(arena, &completion->offered, word);
    buf_format(completion->out, "%s%s", completion->kept, text_printable(arena, word));
    if (description) {
        buf_add_char(completion->out, '\t');
        text_add_printable(completion->out, description, strcspn(description, "\n"));
    }
    buf_add_char(completion->out, '\n');
}

static void offer_all(Completion *completion, StrList words) {
    VEC_EACH (const Str, word, words) {
        offer(completion, *word, NULL);
    }
}

// Moves what is typed, up to and with the character at `last`, out of reach.
static void keep_through(Completion *completion, const char *last) {
    if (last) {
        int len = (int)(last + 1 - completion->typed);
        completion->kept =
            str_format(completion->ctx->arena, "%s%.*s", completion->kept, len, completion->typed);
        completion->typed = last + 1;
    }
}

static Graph *read_graph(const Completion *completion) {
    Context *ctx = completion->ctx;
    const Options *options = &completion->options;
    const Config *config =
        config_load(ctx, ctx->cwd, options_values(ctx->arena, options, "config"));
    Workspace *workspace =
        config ? workspace_load(ctx, config, options_value(options, "manifest-path"), NULL) : NULL;
    return workspace ? workspace_graph(ctx, workspace, workspace_lock_paths(ctx->arena, workspace))
                     : NULL;
}

// With `name`, that global's values; without, each global's name between `before` and `after`.
static void offer_globals(Completion *completion, const char *name, const char *before,
                          const char *after) {
    Context *ctx = completion->ctx;
    Graph *graph = read_graph(completion);
    for (uint32_t i = 0; graph && i < graph->packages.len; i++) {
        Package *package = graph->packages.items[i];
        if (!graph_manifest(graph, package)) {
            continue;
        }
        VEC_EACH (const Global, global, overlay_apply(ctx, graph, package)->globals) {
            if (!name) {
                offer(completion,
                      str_format(ctx->arena, "%s%s%s", before, global->name.name, after),
                      global->description);
            } else if (str_eq(global->name.name, name)) {
                offer_all(completion, global_finite_values(ctx, global, LONGEST_RANGE));
            }
        }
    }
}

// `[SIDE:][PKG/]NAME=VALUE`
static void offer_setting(Completion *completion) {
    keep_through(completion, strrchr(completion->typed, ','));
    const char *equals = strchr(completion->typed, '=');
    const char *name = completion->typed;
    for (const char *at = name; *at && at != equals; at++) {
        name = *at == ':' || *at == '/' ? at + 1 : name;
    }
    keep_through(completion, equals ? equals : name > completion->typed ? name - 1 : NULL);
    offer_globals(completion,
                  equals ? str_slice(completion->ctx->arena, name, (size_t)(equals - name)) : NULL,
                  "", "=");
}

static void offer_features_of(Completion *completion, Graph *graph, Package *package) {
    const Manifest *manifest = graph_manifest(graph, package);
    for (uint32_t i = 0; manifest && i < manifest->features.len; i++) {
        offer(completion, manifest->features.items[i].name, NULL);
    }
}

// `PKG[/FEATURE]`
static void offer_packages(Completion *completion, bool members_only) {
    Graph *graph = read_graph(completion);
    const char *typed = completion->typed;
    const char *slash = strchr(typed, '/');
    keep_through(completion, slash);
    for (uint32_t i = 0; graph && i < graph->packages.len; i++) {
        Package *package = graph->packages.items[i];
        if (!slash && (package->member || !members_only)) {
            offer(completion, package->name, NULL);
        } else if (slash && str_after(typed, package->name) == slash) {
            offer_features_of(completion, graph, package);
        }
    }
}

static PackageList selected_members(Completion *completion, const Graph *graph) {
    const Request *request = &completion->options.request;
    PackageList selected = {0};
    VEC_EACH (const PackageRef, member, graph->members) {
        if (request->workspace || strlist_has(request->packages, (*member)->name)) {
            vec_push(completion->ctx->arena, &selected, *member);
        }
    }
    return selected.len ? selected : graph->default_members;
}

static void offer_features(Completion *completion) {
    keep_through(completion, strrchr(completion->typed, ','));
    if (strchr(completion->typed, '/')) {
        offer_packages(completion, false);
        return;
    }
    Graph *graph = read_graph(completion);
    PackageList members = graph ? selected_members(completion, graph) : (PackageList){0};
    VEC_EACH (const PackageRef, member, members) {
        offer_features_of(completion, graph, *member);
    }
}

static void offer_targets(Completion *completion, TargetKind kind) {
    Graph *graph = read_graph(completion);
    PackageList members = graph ? selected_members(completion, graph) : (PackageList){0};
    VEC_EACH (const PackageRef, member, members) {
        VEC_EACH (const Target, target, graph_manifest(graph, *member)->targets) {
            if (target->kind == kind) {
                offer(completion, target->name, NULL);
            }
        }
    }
}

static void offer_value(Completion *completion, const Flag *flag) {
    static const char *const target_flags[] = {[TARGET_BIN] = "bin",
                                               [TARGET_EXAMPLE] = "example",
                                               [TARGET_TEST] = "test",
                                               [TARGET_BENCH] = "bench"};
    if (flag->choices) {
        offer_all(completion, str_split(completion->ctx->arena, flag->choices, " "));
    } else if (str_eq(flag->name, "globals")) {
        offer_setting(completion);
    } else if (str_eq(flag->name, "features")) {
        offer_features(completion);
    } else if (str_eq(flag->value, "SPEC") || str_starts_with(flag->value, "PKG")) {
        offer_packages(completion, str_eq(flag->name, "package") || str_eq(flag->name, "exclude"));
    }
    for (TargetKind kind = TARGET_BIN; kind <= TARGET_BENCH; kind++) {
        if (str_eq(flag->name, target_flags[kind])) {
            offer_targets(completion, kind);
        }
    }
}

// The usage line says what fits: words in lower case stand for themselves.
static void offer_operands(Completion *completion, const char *operands) {
    StrList words = str_split(completion->ctx->arena, operands, "[]| ");
    VEC_EACH (const Str, word, words) {
        if (str_eq(*word, "global::NAME")) {
            offer_globals(completion, NULL, "global::", "");
        } else if (str_eq(*word, "PKG")) {
            Completion packages = *completion;
            offer_packages(&packages, false);
        } else if (**word >= 'a' && **word <= 'z') {
            offer(completion, *word, NULL);
        }
    }
}

// The flag that the last word is the value of, or NULL.
static const Flag *awaiting_flag(Completion *completion, HelpSectionList sections,
                                 const char *previous) {
    Arena *arena = completion->ctx->arena;
    const char *equals =
        str_starts_with(completion->typed, "--") ? strchr(completion->typed, '=') : NULL;
    if (equals) {
        previous = str_slice(arena, completion->typed, (size_t)(equals - completion->typed));
    } else if (completion->typed[0] == '-') {
        return NULL;
    }
    VEC_EACH (const HelpSection, section, sections) {
        VEC_EACH (const Flag, flag, section->flags) {
            if (flag->value && (str_eq(str_after(previous, "--"), flag->name) ||
                                str_eq(previous, (char[]){'-', flag->letter, '\0'}))) {
                keep_through(completion, equals);
                return flag;
            }
        }
    }
    return NULL;
}

static void offer_arguments(Completion *completion, const CommandSpec *command, StrList before) {
    Arena *arena = completion->ctx->arena;
    // An unfinished line seldom parses, but its flags are noted as far as it goes.
    options_parse(completion->ctx, command, NULL, before, &completion->options);
    if (completion->options.invocation.trailing.len) {
        return;
    }
    HelpSectionList sections = help_sections(arena, command);
    const Flag *awaiting =
        awaiting_flag(completion, sections, before.len ? *vec_last(&before) : "");
    if (awaiting) {
        offer_value(completion, awaiting);
    } else if (completion->typed[0] == '-') {
        VEC_EACH (const HelpSection, section, sections) {
            VEC_EACH (const Flag, flag, section->flags) {
                offer(completion, str_format(arena, "--%s", flag->name), flag->help);
            }
        }
    } else if (command->operands) {
        offer_operands(completion, command->operands);
    }
}

// The words after the program's name. The last is the one at the cursor, even if it is empty.
static StrList split_line(Arena *arena, const char *line) {
    static const char *const endings[] = {"_", "_'", "_\""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        StrList words = {0};
        if (text_split_words(arena, str_format(arena, "%s%s", line, endings[i]), &words)) {
            *vec_last(&words) = str_slice(arena, *vec_last(&words), strlen(*vec_last(&words)) - 1);
            return (StrList){words.items + 1, words.len - 1};
        }
    }
    return (StrList){0};
}

void complete_line(Context *ctx, const char *line, Buf *out) {
    StrList words = split_line(ctx->arena, line);
    if (!words.len) {
        return;
    }
    Completion completion = {.ctx = ctx, .out = out, .kept = "", .typed = words.items[--words.len]};
    for (uint32_t i = 0; i < words.len; i++) {
        const CommandSpec *command = commands_find(words.items[i]);
        if (command) {
            offer_arguments(&completion, command,
                            (StrList){words.items + i + 1, words.len - i - 1});
            ctx->diags.len = 0;
            return;
        }
    }
    if (completion.typed[0] == '-') {
        offer(&completion, "--help", "Print help");
        offer(&completion, "--version", "Print the version");
    }
    for (const CommandSpec *const *command = commands; *command; command++) {
        offer(&completion, (*command)->name, (*command)->summary);
    }
}
