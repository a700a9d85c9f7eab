#include "lower/targets.h"

static bool has_target(const Build *build, TargetKind kind, const char *pattern) {
    VEC_EACH (const PackageRef, package, build->selected) {
        VEC_EACH (const Target, target, (*package)->manifest->targets) {
            if (target->kind == kind && str_glob_match(pattern, target->name)) {
                return true;
            }
        }
    }
    return false;
}

bool targets_add_flags(Arena *arena, const Plan *plan, const Build *build, Command *cargo) {
    const TargetFilter *filter = &plan->request->filter;
    const struct {
        const TargetChoice *choice;
        TargetKind kind;
        const char *all;
        const char *one;
    } kinds[] = {
        {&filter->bins, TARGET_BIN, "--bins", "--bin"},
        {&filter->examples, TARGET_EXAMPLE, "--examples", "--example"},
        {&filter->tests, TARGET_TEST, "--tests", "--test"},
        {&filter->benches, TARGET_BENCH, "--benches", "--bench"},
    };
    bool alone = plan->builds.len == 1;
    bool has_lib = alone || has_target(build, TARGET_LIB, "*");
    bool dropped = (filter->lib || filter->doc) && !has_lib;
    uint32_t before = cargo->argv.len;
    command_add(arena, cargo, filter->all_targets ? "--all-targets" : NULL, NULL);
    command_add(arena, cargo, filter->lib && has_lib ? "--lib" : NULL, NULL);
    command_add(arena, cargo, filter->doc && has_lib ? "--doc" : NULL, NULL);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        command_add(arena, cargo, kinds[i].choice->all ? kinds[i].all : NULL, NULL);
        VEC_EACH (const Str, name, kinds[i].choice->names) {
            if (alone || has_target(build, kinds[i].kind, *name)) {
                command_add(arena, cargo, str_format(arena, "%s=%s", kinds[i].one, *name), NULL);
            } else {
                dropped = true;
            }
        }
    }
    if (dropped && cargo->argv.len == before) {
        return false;
    }
    VEC_EACH (const PlatformRef, platform, build->targets) {
        if ((*platform)->argument) {
            command_add(arena, cargo, str_format(arena, "--target=%s", (*platform)->argument),
                        NULL);
        }
    }
    return true;
}
