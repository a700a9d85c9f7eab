// This process: its environment, its streams, and the description of a command.
#include "base/process.h"

#include "base/fs.h"
#include "base/path.h"
#include "base/text.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

const char *process_env(const char *name) {
    return getenv(name);
}

StrList process_environment(Arena *arena) {
    StrList all = {0};
    for (char **entry = environ; *entry; entry++) {
        vec_push(arena, &all, *entry);
    }
    return all;
}

// The index of the entry for the variable that `change` names; past the end if there is none.
static uint32_t find_variable(StrList environment, const char *change) {
    size_t len = strcspn(change, "=");
    uint32_t at = 0;
    while (at < environment.len && (strncmp(environment.items[at], change, len) != 0 ||
                                    environment.items[at][len] != '=')) {
        at++;
    }
    return at;
}

const char *environment_get(StrList environment, const char *name) {
    uint32_t at = find_variable(environment, name);
    return at < environment.len ? strchr(environment.items[at], '=') + 1 : NULL;
}

const char *process_cwd(Arena *arena) {
    char path[4096];
    return getcwd(path, sizeof path) ? str_copy(arena, path) : NULL;
}

const char *process_self(Arena *arena, const char *argv0) {
    const char *path = fs_read_link(arena, "/proc/self/exe");
    if (path) {
        return path;
    }
    path = strchr(argv0, '/') ? argv0 : process_find(arena, argv0);
    path = path ? fs_canonical(arena, path) : NULL;
    return path ? path : argv0;
}

bool process_is_self(Arena *arena, const char *path) {
    FileInfo self = fs_info(process_self(arena, "ensign"));
    FileInfo other = fs_info(path);
    return self.kind == FILE_REGULAR && self.inode == other.inode && self.size == other.size;
}

static const char *find_program(Arena *arena, const char *search, const char *name, bool other) {
    StrList dirs = str_split(arena, search ? search : "/bin:/usr/bin", ":");
    VEC_EACH (const Str, dir, dirs) {
        const char *path = path_join(arena, *dir, name);
        FileInfo info = fs_info(path);
        if (info.kind == FILE_REGULAR && info.executable &&
            !(other && process_is_self(arena, path))) {
            return path;
        }
    }
    return NULL;
}

const char *process_find(Arena *arena, const char *name) {
    return find_program(arena, process_env("PATH"), name, false);
}

const char *process_search(Arena *arena, const char *search, const char *name) {
    return find_program(arena, search, name, false);
}

const char *process_find_other(Arena *arena, const char *name) {
    return find_program(arena, process_env("PATH"), name, true);
}

const char *process_home(Arena *arena) {
    const char *home = process_env("HOME");
    if (home && *home) {
        return home;
    }
    // getpwuid would load shared libraries, which a static program cannot rely on.
    const char *users = fs_read(arena, "/etc/passwd", NULL);
    StrList lines = str_split(arena, users ? users : "", "\n");
    const char *user = str_format(arena, "%lu", (unsigned long)getuid());
    VEC_EACH (const Str, line, lines) {
        StrList fields = str_split(arena, str_replace(arena, *line, "::", ":-:"), ":");
        if (fields.len > 5 && str_eq(fields.items[2], user)) {
            return fields.items[5];
        }
    }
    return NULL;
}

int64_t process_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

bool process_write(Stream stream, const void *data, size_t len) {
    return fs_write_all((int)stream, data, len);
}

bool process_is_terminal(Stream stream) {
    return isatty((int)stream) == 1;
}

void command_add(Arena *arena, Command *command, ...) {
    va_list args;
    va_start(args, command);
    for (const char *arg = NULL; (arg = va_arg(args, const char *));) {
        vec_push(arena, &command->argv, arg);
    }
    va_end(args);
}

void command_set_env(Arena *arena, Command *command, const char *name, const char *value) {
    vec_push(arena, &command->env, value ? str_format(arena, "%s=%s", name, value) : name);
}

StrList command_environment(Arena *arena, const Command *command) {
    StrList environment = process_environment(arena);
    VEC_EACH (const Str, change, command->env) {
        uint32_t at = find_variable(environment, *change);
        if (at < environment.len) {
            environment.items[at] = environment.items[--environment.len];
        }
        if (strchr(*change, '=')) {
            vec_push(arena, &environment, *change);
        }
    }
    return environment;
}

const char *command_display(Arena *arena, const Command *command) {
    StrList words = {0};
    VEC_EACH (const Str, arg, command->argv) {
        vec_push(arena, &words, text_shell_word(arena, *arg));
    }
    return str_join(arena, words, " ");
}
