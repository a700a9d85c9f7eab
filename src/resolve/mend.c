#include "resolve/mend.h"

#include "base/path.h"
#include "base/text.h"
#include "resolve/edit.h"

#include <string.h>

// All sets of up to EXHAUSTIVE_DEPTH edits are tried while the trials last. After that, edits are
// piled up as they come, and those that turn out not to be needed are taken away again.
#define EXHAUSTIVE_DEPTH 3
#define MAX_EDITS 48
#define MAX_TRIALS 120

typedef struct Mender {
    const Resolver *resolver;
    const Draft *original;
    const Problem *problem;
    EditKind last_kind; // those after it are not tried
    int trials_left;
    EditList edits;
} Mender;

static bool is_same_problem(const Problem *a, const Problem *b) {
    return a->kind == b->kind && a->name == b->name &&
           (a->kind < PROBLEM_RIVALS || a->artifact || a->node->package == b->node->package);
}

// The problem itself if it is still there, or else an error that the edits have caused.
static const Problem *remaining_problem(const Mender *mender, const Draft *draft) {
    const Problem *caused = NULL;
    VEC_EACH (const Problem, problem, draft->problems) {
        if (is_same_problem(problem, mender->problem)) {
            return problem;
        }
        bool known = problem->advisory != NULL;
        VEC_EACH (const Problem, old, mender->original->problems) {
            known |= is_same_problem(problem, old);
        }
        caused = caused || known ? caused : problem;
    }
    return caused;
}

// Whether the edits work. If not, and `next` is given, it gets those that might be added.
static bool try_edits(Mender *mender, EditList *next) {
    Context *ctx = mender->resolver->ctx;
    Graph *graph = mender->resolver->graph;
    Arena scratch = {0};
    Request request = *mender->resolver->request;
    VEC_EACH (const Edit, edit, mender->edits) {
        edit_apply(&scratch, edit, &request);
    }
    Resolver trial = {
        .ctx = ctx, .arena = &scratch, .graph = graph, .request = &request, .trial = true};
    uint32_t diags = ctx->diags.len;
    Draft draft;
    bool made = draft_make(&trial, &draft);
    const Problem *problem = made ? remaining_problem(mender, &draft) : NULL;
    if (problem && next) {
        EditList candidates =
            edit_candidates(&trial, &draft, problem, mender->last_kind >= EDIT_DROP_FEATURE);
        VEC_EACH (const Edit, edit, candidates) {
            vec_push(mender->resolver->arena, next, *edit);
        }
    }
    ctx->diags.len = diags;
    graph->gap = GAP_NONE;
    mender->trials_left--;
    arena_free(&scratch);
    return made && !problem;
}

// Two values for one global would only undo each other.
static bool is_made(const Mender *mender, const Edit *edit) {
    VEC_EACH (const Edit, made, mender->edits) {
        if (edit_eq(made, edit) || (made->kind == EDIT_SET_GLOBAL &&
                                    edit->kind == EDIT_SET_GLOBAL && made->name == edit->name)) {
            return true;
        }
    }
    return false;
}

// Tries each candidate with up to `depth - 1` more edits, and leaves the first set that works.
static bool search(Mender *mender, EditList candidates, int depth) {
    VEC_EACH (const Edit, edit, candidates) {
        if (mender->trials_left <= 0) {
            return false;
        }
        if (edit->kind > mender->last_kind || is_made(mender, edit)) {
            continue;
        }
        EditList next = {0};
        vec_push(mender->resolver->arena, &mender->edits, *edit);
        if (try_edits(mender, depth > 1 ? &next : NULL) || search(mender, next, depth - 1)) {
            return true;
        }
        mender->edits.len--;
    }
    return false;
}

static void drop_needless_edits(Mender *mender) {
    EditList all = mender->edits;
    for (uint32_t skipped = all.len; skipped-- > 0;) {
        mender->edits = (EditList){0};
        for (uint32_t i = 0; i < all.len; i++) {
            if (i != skipped) {
                vec_push(mender->resolver->arena, &mender->edits, all.items[i]);
            }
        }
        all = try_edits(mender, NULL) ? mender->edits : all;
    }
    mender->edits = all;
}

static bool find_edits(Mender *mender) {
    EditList candidates = edit_candidates(mender->resolver, mender->original, mender->problem,
                                          mender->last_kind >= EDIT_DROP_FEATURE);
    mender->trials_left = MAX_TRIALS;
    // A warning comes with every build, so it is not worth a long search.
    if (mender->problem->advisory) {
        return search(mender, candidates, 1);
    }
    for (int depth = 1; depth <= EXHAUSTIVE_DEPTH; depth++) {
        if (search(mender, candidates, depth)) {
            return true;
        }
    }
    mender->trials_left = MAX_TRIALS;
    if (!search(mender, candidates, MAX_EDITS)) {
        return false;
    }
    drop_needless_edits(mender);
    return true;
}

static const char *shown_path(const Context *ctx, const Manifest *manifest) {
    const char *beneath = path_beneath(manifest->path, ctx->cwd);
    return beneath ? beneath : manifest->path;
}

static void add_setting_item(Buf *out, const char *key, WordList values) {
    toml_write_key(out, key);
    buf_add(out, values.len == 1 ? " = " : " = [");
    VEC_EACH (const Word, value, values) {
        buf_add(out, value == values.items ? "" : ", ");
        toml_write_string(out, value->name);
    }
    buf_add(out, values.len == 1 ? "" : "]");
}

const char *mend_describe_setting(Context *ctx, const Package *root, Name global, Name value) {
    Arena *arena = ctx->arena;
    const char *flag = text_shell_word(arena, str_format(arena, "%s=%s", global, value));
    if (!root || !root->member) {
        return str_format(arena, "pass `--globals %s`", flag);
    }
    const Manifest *manifest = root->manifest;
    Buf line = {.arena = arena};
    Span present = NO_SPAN;
    VEC_EACH (const Setting, setting, manifest->declarations.settings) {
        const char *key = setting_key(arena, setting);
        present = present.file || setting->condition ? present : setting->global.span;
        if (!setting->condition && !str_eq(key, global)) {
            add_setting_item(&line, key, setting->values);
            buf_add(&line, ", ");
        }
    }
    add_setting_item(&line, global, (WordList){&(Word){value}, 1});

    const char *place =
        present.file
            ? str_format(arena, "change the settings at %s to", source_place(ctx, present))
            : str_format(arena, "add this under `[package]` in %s", shown_path(ctx, manifest));
    return str_format(arena, "pass `--globals %s`, or %s:\nset-globals = { %s }", flag, place,
                      buf_text(&line));
}

static const char *describe_dependency(Context *ctx, const Edit *edit) {

    const Source *source = &edit->package->source;
    const Manifest *owner = edit->owner->manifest;
    Buf line = {.arena = ctx->arena};
    buf_format(&line, "add this under `[%s]` in %s:\n", dep_table_name(edit->dep_kind),
               shown_path(ctx, owner));
    toml_write_key(&line, edit->package->name);
    if (source->kind == SOURCE_PATH) {
        buf_add(&line, " = { path = ");
        toml_write_string(&line, path_relative(ctx->arena, owner->dir, source->location));
    } else if (source->kind == SOURCE_GIT) {
        buf_add(&line, " = { git = ");
        toml_write_string(&line, source->location);
    } else {
        buf_add(&line, " = { version = ");
        toml_write_string(&line, str_slice(ctx->arena, edit->package->version_text,
                                           strcspn(edit->package->version_text, "+")));
    }
    if (source->ref_kind) {
        buf_format(&line, ", %s = ", source->ref_kind);
        toml_write_string(&line, source->ref);
    }
    if (edit->name) {
        buf_add(&line, ", default-features = false, features = [");
        toml_write_string(&line, edit->name);
        buf_add_char(&line, ']');
    }
    buf_add(&line, " }");
    return buf_text(&line);
}

// A manifest's setting would lose to one from the command line, the environment or a profile.
static const Package *root_for_setting(const Mender *mender, Name global) {
    const Resolver *resolver = mender->resolver;
    for (Level level = LEVEL_COMMAND_LINE; level <= LEVEL_ROOT; level++) {
        SettingList settings = level == LEVEL_ROOT ? resolver->graph->declarations.profile_settings
                                                   : resolver->request->settings[level];
        VEC_EACH (const Setting, setting, settings) {
            if (setting->global.name == global) {
                return NULL;
            }
        }
    }
    PackageList selected = mender->original->selected;
    return selected.len == 1 ? selected.items[0] : NULL;
}

static const char *describe(const Mender *mender, const Edit *edit) {
    Context *ctx = mender->resolver->ctx;
    Arena *arena = ctx->arena;
    switch (edit->kind) {
    case EDIT_EXCLUDE:
        return str_format(arena, "workspace unification causes this: add \"%s\" to `unify-exclude`",
                          edit->package->name);
    case EDIT_KEEP_SIDES:
        return "unifying the target with the host causes this: pass `--unify-target-host none`";
    case EDIT_KEEP_DEV:
        return "unifying with the dev-dependencies causes this: turn `unify-dev` off";
    case EDIT_SPLIT:
        return "pass `--split`, to build the roots that cannot go together in separate groups";
    case EDIT_PASS_FEATURE:
        return str_format(arena, "pass `--features %s`", edit->name);
    case EDIT_PASS_NO_DEFAULTS:
        return "pass `--no-default-features`";
    case EDIT_SET_GLOBAL:
        return mend_describe_setting(ctx, root_for_setting(mender, edit->name), edit->name,
                                     edit->value);
    case EDIT_LIST_FEATURE:
        return str_format(arena, "add \"%s\" to the `features` of `%s` at %s", edit->name,
                          edit->dep->key, source_place(ctx, edit->dep->span));
    case EDIT_UNLIST_FEATURE:
        return str_format(arena, "remove \"%s\" from the `features` of `%s` at %s", edit->name,
                          edit->dep->key, source_place(ctx, edit->span));
    case EDIT_NO_DEFAULTS:
        return str_format(arena, "set `default-features = false` for `%s` at %s", edit->dep->key,
                          source_place(ctx, edit->dep->defaults_span));
    case EDIT_UNLIST_ITEM:
        return str_format(arena, "remove \"%s\" from the feature `%s` at %s", edit->name,
                          edit->value, source_place(ctx, edit->span));
    case EDIT_DEPEND:
        return describe_dependency(ctx, edit);
    case EDIT_UNDEPEND:
        return str_format(arena, "remove the dependency `%s` at %s", edit->dep->key,
                          source_place(ctx, edit->dep->span));
    case EDIT_DROP_FEATURE:
        return str_format(arena, "drop `%s` from `--features`", edit->name);
    default:
        return "drop `--all-features`";
    }
}

bool mend_suggest(const Resolver *resolver, const Draft *draft, const Problem *problem,
                  Diag *diag) {
    if (resolver->request->terse) {
        return false;
    }
    // Undoing wider unification comes before any other change, and losing a flag after all.
    static const EditKind stages[] = {EDIT_KEEP_DEV, EDIT_UNDEPEND, EDIT_DROP_ALL_FEATURES};
    Mender mender = {resolver, draft, problem};
    bool found = false;
    for (size_t i = 0; !found && i < COUNT_OF(stages) - (problem->advisory != NULL); i++) {
        mender.last_kind = stages[i];
        found = find_edits(&mender);
    }
    if (!found) {
        return false;
    }
    Buf text = {.arena = resolver->arena};
    if (mender.edits.len > 1) {
        buf_format(&text, "make these %u changes:", mender.edits.len);
    }
    VEC_EACH (const Edit, edit, mender.edits) {
        buf_format(&text, "%s%s", mender.edits.len > 1 ? "\n- " : "", describe(&mender, edit));
    }
    diag_help(diag, "%s", buf_text(&text));
    return true;
}
