// This process and the ones that it starts. No shell is ever involved.
#ifndef ENSIGN_BASE_PROCESS_H
#define ENSIGN_BASE_PROCESS_H

#include "base/context.h"

typedef enum Stream { STREAM_OUT = 1, STREAM_ERR = 2 } Stream;

// NULL if unset.
const char *process_env(const char *name);

// The whole environment, as "NAME=value".
StrList process_environment(Arena *arena);

// A variable's value in such a list; NULL if it is unset.
const char *environment_get(StrList environment, const char *name);
const char *process_cwd(Arena *arena);

// The running executable's absolute path; `argv0` is the fall-back where the system cannot say.
const char *process_self(Arena *arena, const char *argv0);

// The first executable of that name on PATH, or NULL.
const char *process_find(Arena *arena, const char *name);

// The same, with another value for PATH, which may be NULL.
const char *process_search(Arena *arena, const char *search, const char *name);

// The same, passing over links to the running executable.
const char *process_find_other(Arena *arena, const char *name);
bool process_is_self(Arena *arena, const char *path);

// The user's home directory, or NULL.
const char *process_home(Arena *arena);

// Nanoseconds since the epoch.
int64_t process_now(void);

bool process_write(Stream stream, const void *data, size_t len);
bool process_is_terminal(Stream stream);

typedef struct Command {
    StrList argv;    // argv[0] is looked up on PATH unless it has a slash
    StrList env;     // changes, in order: "NAME=value" sets, "NAME" removes
    const char *cwd; // NULL keeps ours
} Command;

// Appends arguments; the list ends with NULL.
__attribute__((sentinel)) void command_add(Arena *arena, Command *command, ...);

// A NULL `value` removes the variable.
void command_set_env(Arena *arena, Command *command, const char *name, const char *value);

// Our environment with the command's changes.
StrList command_environment(Arena *arena, const Command *command);

// The command line, for people.
const char *command_display(Arena *arena, const Command *command);

// The status of a child that could not be started; a diagnostic says why.
#define STATUS_NOT_STARTED (-1)
// To this is added the number of the signal that ended a child.
#define STATUS_SIGNALLED 128
// How Cargo ends after an error, and so does ensign.
#define EXIT_ERROR 101

// Runs to the end and returns the exit status, or 128 plus the signal that ended it. A stream with
// a buffer is captured, one with NULL is inherited. Signals that would end us go to the child.
int command_run(Context *ctx, const Command *command, Buf *out, Buf *err);

// If `status` says that a signal ended a child, ends this process by the same one: a shell leaves a
// loop only then, and Cargo names the signal. Otherwise returns `status`.
int process_share_fate(int status);

// Called with the bytes of a stream as they arrive, and with `len` 0 at its end and before a loan.
typedef void StreamSink(void *user, Stream stream, const char *data, size_t len);

typedef struct Pipes {
    bool out; // which streams go to the sink; the others are inherited
    bool err;
    StreamSink *sink;
    void *user;
    bool terminal; // the child takes its stderr for a terminal like ours
    bool lend;     // what the child starts may call `process_borrow_streams`
} Pipes;

// As `command_run`. Returns once the child has ended and its output is drained, even if something
// that it started (a compiler cache's server) still holds the pipes.
int command_stream(Context *ctx, const Command *command, Pipes pipes);

// Waits until the `command_stream` above this process has passed on all output so far, then takes
// its stdout and stderr for our own. Does nothing if there is none that lends them.
void process_borrow_streams(void);

// Replaces this process. Returns, with a diagnostic, only if that fails.
void command_exec(Context *ctx, const Command *command);

#endif
