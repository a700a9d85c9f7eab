#include "explain/duplicates.h"

#include "explain/contrast.h"
#include "explain/form.h"

// Of the packages that ask for one version, so many are named.
#define MAX_NAMED_DEPENDENTS 3

typedef struct Finder {
    Context *ctx;
    UnitList units;
    const uint64_t *hashes;
} Finder;

static const Package *package_of(const Unit *unit) {
    return unit->node->package;
}

static int compare_units(const void *a, const void *b) {
    const Unit *first = *(const UnitRef *)a;
    const Unit *second = *(const UnitRef *)b;
    int order = form_compare_packages(package_of(first), package_of(second));
    return order ? order : (int)first->index - (int)second->index;
}

static const char *request_display(Context *ctx, const Unit *dependent, const Dep *dep) {
    const char *name = package_of(dependent)->name;
    const char *text = dep->req ? str_format(ctx->arena, "`%s` asks for \"%s\"", name, dep->req)
                                : str_format(ctx->arena, "`%s` depends on it", name);
    return chain_place(ctx, text, dep->span);
}

static const char *version_reason(const Finder *finder, const Package *package) {
    Arena *arena = finder->ctx->arena;
    StrList requests = {0};
    VEC_EACH (const UnitRef, unit, finder->units) {
        VEC_EACH (const UnitEdge, edge, (*unit)->edges) {
            if (edge->dep && form_same_package(package_of(edge->to), package)) {
                strlist_add(arena, &requests, request_display(finder->ctx, *unit, edge->dep));
            }
        }
    }
    if (requests.len > MAX_NAMED_DEPENDENTS) {
        const char *rest = str_format(arena, "and %u more", requests.len - MAX_NAMED_DEPENDENTS);
        requests.len = MAX_NAMED_DEPENDENTS;
        vec_push(arena, &requests, rest);
    }
    return str_format(arena, "version %s%s: %s", package->version_text, form_source(arena, package),
                      requests.len ? str_join(arena, requests, ", ") : "it is selected");
}

// The package whose selection brought the unit in.
static const char *root_of(const Unit *unit) {
    const Fact *fact = &unit->node->fact;
    while (fact->causes->from) {
        fact = fact->causes->from;
    }
    return fact->node->package->name;
}

// Words that tell a copy from the others of its package.
static const char *copy_name(Arena *arena, const Unit *unit, UnitList forms) {
    bool shares_side = false;
    bool shares_platform = false;
    VEC_EACH (const UnitRef, other, forms) {
        if (*other != unit && (*other)->node->side == unit->node->side) {
            shares_side = true;
            shares_platform |= (*other)->platform == unit->platform;
        }
    }
    const char *side = side_name(unit->node->side);
    if (shares_platform) {
        return str_format(arena, "the %s copy for `%s`", side, root_of(unit));
    }
    return shares_side ? str_format(arena, "the copy for %s", unit->platform->name)
                       : str_format(arena, "the %s copy", side);
}

static DifferenceList set_apart(const Finder *finder, const Unit *unit, UnitList forms) {
    DifferenceList differences = {0};
    VEC_EACH (const UnitRef, other, forms) {
        if (*other != unit) {
            contrast_add(finder->ctx->arena, (Hashed){unit, finder->hashes},
                         (Hashed){*other, finder->hashes}, &differences);
        }
    }
    return differences;
}

// `forms` are copies of one package. Dependencies are blamed only if nothing nearer differs.
static void add_copy_reasons(const Finder *finder, UnitList forms, const char *suffix,
                             StrList *reasons) {
    Arena *arena = finder->ctx->arena;
    StrList own = {0};
    StrList beneath = {0};
    VEC_EACH (const UnitRef, unit, forms) {
        DifferenceList differences = set_apart(finder, *unit, forms);
        VEC_EACH (const Difference, difference, differences) {
            if (difference->kind == DIFFERENCE_BENEATH) {
                strlist_add(arena, &beneath,
                            str_format(arena, "the copies%s are built on different copies of `%s`",
                                       suffix, difference->name));
                continue;
            }
            vec_push(arena, difference->kind == DIFFERENCE_DEPENDENCY ? &beneath : &own,
                     str_format(arena, "%s%s has %s", copy_name(arena, *unit, forms), suffix,
                                contrast_display(finder->ctx, difference)));
        }
    }
    strlist_extend(arena, reasons, own.len ? own : beneath);
}

static UnitList distinct_forms(const Finder *finder, UnitList units) {
    UnitList forms = {0};
    VEC_EACH (const UnitRef, unit, units) {
        bool known = false;
        VEC_EACH (const UnitRef, form, forms) {
            known |= finder->hashes[(*form)->index] == finder->hashes[(*unit)->index];
        }
        if (!known) {
            vec_push(finder->ctx->arena, &forms, *unit);
        }
    }
    return forms;
}

// Takes the leading units that have the first one's name or, with `by_package`, its package.
static UnitList take_run(UnitList *rest, bool by_package) {
    UnitList run = {.items = rest->items, .len = 1};
    const Package *first = package_of(run.items[0]);
    for (; run.len < rest->len; run.len++) {
        const Package *next = package_of(run.items[run.len]);
        if (by_package ? !form_same_package(next, first) : next->name != first->name) {
            break;
        }
    }
    rest->items += run.len;
    rest->len -= run.len;
    return run;
}

static StrList find_reasons(const Finder *finder, UnitList forms) {
    Arena *arena = finder->ctx->arena;
    bool versions = !form_same_package(package_of(forms.items[0]), package_of(*vec_last(&forms)));
    StrList reasons = {0};
    while (forms.len) {
        UnitList copies = take_run(&forms, true);
        const Package *package = package_of(copies.items[0]);
        if (versions) {
            vec_push(arena, &reasons, version_reason(finder, package));
        }
        const char *suffix = versions ? str_format(arena, " of %s", package->version_text) : "";
        add_copy_reasons(finder, copies, suffix, &reasons);
    }
    return reasons;
}

DuplicateList duplicates_find(Context *ctx, UnitList units, const bool *among) {
    Arena *arena = ctx->arena;
    UnitList rest = {0};
    VEC_EACH (const UnitRef, unit, units) {
        if (!among || among[(*unit)->index]) {
            vec_push(arena, &rest, *unit);
        }
    }
    vec_sort(&rest, compare_units);
    Finder finder = {ctx, rest, form_hashes(arena, units, NULL)};

    DuplicateList duplicates = {0};
    while (rest.len) {
        UnitList namesakes = take_run(&rest, false);
        UnitList forms = distinct_forms(&finder, namesakes);
        if (forms.len > 1) {
            vec_push(arena, &duplicates,
                     (Duplicate){package_of(forms.items[0])->name, namesakes, forms.len,
                                 find_reasons(&finder, forms)});
        }
    }
    return duplicates;
}

void duplicates_print(const Duplicate *duplicate, Buf *out) {
    if (duplicate->forms == 2) {
        buf_format(out, "`%s` is built twice:\n", duplicate->name);
    } else {
        buf_format(out, "`%s` is built %u times:\n", duplicate->name, duplicate->forms);
    }
    VEC_EACH (const Str, reason, duplicate->reasons) {
        buf_format(out, "  %s\n", *reason);
    }
}

json_t *duplicates_record(Arena *arena, const Duplicate *duplicate) {
    return json_pack("{ss si so}", "name", duplicate->name, "copies", (int)duplicate->forms,
                     "reasons", record_texts(arena, duplicate->reasons));
}
