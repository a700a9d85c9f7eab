#include "resolve/targets.h"

#include "base/diag.h"

typedef struct Chooser {
    Context *ctx;
    Arena *arena;
    const Request *request;
    PackageList selected;
    WantedList *wanted;
    bool testing; // the command compiles its targets as tests
    uint32_t count;
} Chooser;

static const char *const kind_flags[] = {"lib", "bin", "example", "test", "bench"};

Side target_side(const Target *target) {
    return target->proc_macro ? SIDE_HOST : SIDE_TARGET;
}

const char *target_display(Arena *arena, const Target *target) {
    static const char *const nouns[] = {"library", "binary", "example", "test", "benchmark"};
    return str_format(arena, "the %s `%s`", target->proc_macro ? "proc macro" : nouns[target->kind],
                      target->name);
}

static bool is_given(TargetChoice choice) {
    return choice.all || choice.names.len;
}

static bool names_targets(const TargetFilter *filter) {
    return filter->all_targets || filter->lib || is_given(filter->bins) ||
           is_given(filter->examples) || is_given(filter->tests) || is_given(filter->benches);
}

static TargetFilter effective_filter(const Request *request) {
    TargetFilter filter = request->filter;
    bool named = names_targets(&filter);
    if (filter.all_targets || (filter.all_by_default && !named)) {
        filter.all_targets = filter.lib = true;
        filter.bins = filter.examples = filter.tests = filter.benches = (TargetChoice){.all = true};
    } else if (request->has_test_name && !named && !filter.doc) {
        filter.lib = filter.may_miss = filter.tests.all = true;
    }
    return filter;
}

bool targets_are_tests(const Request *request) {
    return request->mode == MODE_TEST || request->mode == MODE_BENCH ||
           (request->mode == MODE_CHECK && request->profiles.len &&
            str_eq(request->profiles.items[0], "test"));
}

bool targets_need_dev(const Request *request) {
    TargetFilter filter = effective_filter(request);
    return targets_are_tests(request) || is_given(filter.examples) || is_given(filter.tests) ||
           is_given(filter.benches);
}

bool targets_scrape_examples(const Request *request, PackageList selected) {
    bool scraped = false;
    for (uint32_t i = 0; request->mode == MODE_DOC && i < selected.len; i++) {
        VEC_EACH (const Target, target, selected.items[i]->manifest->targets) {
            scraped |= selected.items[i]->member && target->scraped;
        }
    }
    return scraped;
}

static void want(Chooser *chooser, const Package *package, const Target *target, bool as_test,
                 bool named) {
    // A benchmark has dev-dependencies only when compiled as a test, which `doc` never does.
    bool dev_by_kind = target->kind == TARGET_BENCH ? chooser->request->mode != MODE_DOC
                                                    : target->kind >= TARGET_EXAMPLE;
    Wanted wanted = {target, as_test || chooser->testing || dev_by_kind, named};
    vec_push(chooser->arena, &chooser->wanted[package->index], wanted);
    chooser->count++;
}

bool target_names_eq(const char *a, const char *b) {
    for (; *a && *b; a++, b++) {
        if ((*a == '-' ? '_' : *a) != (*b == '-' ? '_' : *b)) {
            return false;
        }
    }
    return *a == *b;
}

static bool has_doctests(const Target *target) {
    return target->kind == TARGET_LIB && target->doctested && target->linkable;
}

static bool is_default(Mode mode, const Manifest *manifest, const Target *target) {
    const Target *lib = manifest_lib(manifest);
    switch (mode) {
    case MODE_TEST:
        return target->tested || target->kind == TARGET_EXAMPLE || has_doctests(target);
    case MODE_BENCH:
        return target->benched;
    case MODE_DOC:
        return target->documented &&
               !(target->kind == TARGET_BIN && lib && target_names_eq(lib->name, target->name));
    default:
        return target->kind <= TARGET_BIN;
    }
}

static void want_defaults(Chooser *chooser) {
    Mode mode = chooser->request->mode;
    VEC_EACH (const PackageRef, package, chooser->selected) {
        const Manifest *manifest = (*package)->manifest;
        VEC_EACH (const Target, target, manifest->targets) {
            if (is_default(mode, manifest, target)) {
                want(chooser, *package, target, false, mode == MODE_RUN);
            }
        }
    }
}

static bool want_libraries(Chooser *chooser, const TargetFilter *filter) {
    uint32_t before = chooser->count;
    VEC_EACH (const PackageRef, package, chooser->selected) {
        const Target *lib = manifest_lib((*package)->manifest);
        if (lib && (!filter->doc || lib->linkable)) {
            want(chooser, *package, lib, false, false);
        }
    }
    if (chooser->count == before && !filter->all_targets && !filter->may_miss) {
        diag_error(
            chooser->ctx, NO_SPAN, "no library targets found in %s",
            str_join_quoted(chooser->arena, package_names(chooser->arena, chooser->selected)));
        return false;
    }
    return true;
}

static bool want_named(Chooser *chooser, TargetKind kind, const char *name) {
    uint32_t before = chooser->count;
    StrList others = {0};
    VEC_EACH (const PackageRef, package, chooser->selected) {
        VEC_EACH (const Target, target, (*package)->manifest->targets) {
            if (target->kind != kind) {
                continue;
            }
            if (str_is_glob(name) ? str_glob_match(name, target->name)
                                  : str_eq(name, target->name)) {
                want(chooser, *package, target, false, true);
            }
            vec_push(chooser->arena, &others, target->name);
        }
    }
    if (chooser->count > before || chooser->request->filter.may_miss) {
        return true;
    }
    Diag *diag =
        diag_error(chooser->ctx, NO_SPAN, "no %s target %s `%s` in the selected packages",
                   kind_flags[kind], str_is_glob(name) ? "matches pattern" : "named", name);
    if (!diag_suggest(diag, name, others) && others.len) {
        diag_help(diag, "there are %s", str_join_quoted(chooser->arena, others));
    }
    return false;
}

// `--tests` and `--benches` go by the targets' `test` and `bench` keys, not by their kinds.
static bool is_among_all(TargetKind kind, const Target *target) {
    return kind == TARGET_TEST ? target->tested
                               : (kind == TARGET_BENCH ? target->benched : target->kind == kind);
}

static bool want_choice(Chooser *chooser, TargetKind kind, TargetChoice choice) {
    bool ok = true;
    if (!choice.all) {
        VEC_EACH (const Str, name, choice.names) {
            ok &= want_named(chooser, kind, *name);
        }
        return ok;
    }
    bool as_test = kind >= TARGET_TEST && chooser->request->mode != MODE_DOC;
    VEC_EACH (const PackageRef, package, chooser->selected) {
        VEC_EACH (const Target, target, (*package)->manifest->targets) {
            if (is_among_all(kind, target)) {
                want(chooser, *package, target, as_test, false);
            }
        }
    }
    return true;
}

// `run` with no target named takes the one `default-run`, if exactly one package has that key.
static bool narrow_for_run(Chooser *chooser, TargetFilter *filter) {
    const Request *request = chooser->request;
    StrList named = filter->examples.names.len ? filter->examples.names : filter->bins.names;
    VEC_EACH (const Str, name, named) {
        if (str_is_glob(*name)) {
            diag_error(chooser->ctx, NO_SPAN, "`run` cannot select targets by a pattern");
            return false;
        }
    }
    if (request->targets.len > 1) {
        diag_error(chooser->ctx, NO_SPAN, "`run` takes `--target` only once");
        return false;
    }
    StrList defaults = {0};
    VEC_EACH (const PackageRef, package, chooser->selected) {
        if ((*package)->manifest->default_run.name) {
            vec_push(chooser->arena, &defaults, (*package)->manifest->default_run.name);
        }
    }
    if (!named.len && defaults.len == 1) {
        filter->bins.names = defaults;
    }
    return true;
}

static bool check_one_program(const Chooser *chooser) {
    StrList programs = {0};
    VEC_EACH (const PackageRef, package, chooser->selected) {
        VEC_EACH (const Wanted, wanted, chooser->wanted[(*package)->index]) {
            const Target *target = wanted->target;
            if (target->kind == TARGET_EXAMPLE && !target->executable) {
                diag_error(chooser->ctx, target->span, "%s is a library, and cannot be run",
                           target_display(chooser->arena, target));
                return false;
            }
            if (target->kind != TARGET_LIB) {
                vec_push(chooser->arena, &programs, target->name);
            }
        }
    }
    if (!programs.len && !chooser->request->filter.may_miss) {
        diag_error(chooser->ctx, NO_SPAN, "a bin target must be available for `run`");
        return false;
    }
    if (programs.len > 1) {
        Diag *diag =
            diag_error(chooser->ctx, NO_SPAN, "`run` can run only one program, but finds %s",
                       str_join_quoted(chooser->arena, programs));
        diag_help(diag, "choose one with `--bin` or `-p`, or with `default-run` in the manifest");
    }
    return programs.len <= 1;
}

const WantedList *targets_wanted(Context *ctx, Arena *arena, const Graph *graph,
                                 const Request *request, PackageList selected) {
    WantedList *wanted = NEW_ARRAY(arena, WantedList, graph->packages.len + 1);
    Chooser chooser = {ctx, arena, request, selected, wanted, targets_are_tests(request), 0};
    TargetFilter filter = effective_filter(request);
    if (filter.doc && names_targets(&filter)) {
        diag_error(ctx, NO_SPAN, "`--doc` cannot be mixed with other flags that select targets");
        return NULL;
    }
    if (request->mode == MODE_RUN && !narrow_for_run(&chooser, &filter)) {
        return NULL;
    }
    if (!names_targets(&filter) && !filter.doc) {
        want_defaults(&chooser);
    }
    bool ok = !(filter.lib || filter.doc) || want_libraries(&chooser, &filter);
    ok &= want_choice(&chooser, TARGET_BIN, filter.bins);
    ok &= want_choice(&chooser, TARGET_EXAMPLE, filter.examples);
    ok &= want_choice(&chooser, TARGET_TEST, filter.tests);
    ok &= want_choice(&chooser, TARGET_BENCH, filter.benches);
    return ok && (request->mode != MODE_RUN || check_one_program(&chooser)) ? wanted : NULL;
}
