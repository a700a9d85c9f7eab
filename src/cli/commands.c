#include "cli/commands.h"

// One line for each command, whose file defines `NAME_command`.
#define EACH_COMMAND(X)  \
    X(build)             \
    X(check)             \
    X(test)              \
    X(run)               \
    X(bench)             \
    X(doc)               \
    X(clippy)            \
    X(fix)               \
    X(rustc)             \
    X(rustdoc)           \
    X(fmt)               \
    X(clean)             \
    X(add)               \
    X(remove)            \
    X(update)            \
    X(generate_lockfile) \
    X(fetch)             \
    X(vendor)            \
    X(metadata)          \
    X(install)           \
    X(package)           \
    X(publish)           \
    X(plan)              \
    X(globals)           \
    X(why)               \
    X(tree)              \
    X(diff)              \
    X(report)            \
    X(prove)             \
    X(matrix)            \
    X(semver)            \
    X(adopt)             \
    X(completions)       \
    X(manual)

#define DECLARE(name) extern const CommandSpec name##_command;
#define ADDRESS(name) &name##_command,

EACH_COMMAND(DECLARE)
DECLARE(external)

const CommandSpec *const commands[] = {EACH_COMMAND(ADDRESS) NULL};

const CommandSpec *commands_find(const char *name) {
    const CommandSpec *const *command = commands;
    while (*command && !str_eq((*command)->name, name)) {
        command++;
    }
    return *command;
}

const CommandSpec *commands_external(Arena *arena, const char *name) {
    CommandSpec *command = arena_copy(arena, &external_command, sizeof *command);
    command->name = name;
    return command;
}
