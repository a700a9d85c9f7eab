// Starts child processes, passes signals on to them, and collects their output.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#define _GNU_SOURCE // for a child's working directory

#include "base/diag.h"
#include "base/fs.h"
#include "base/process.h"
#include "base/streams.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
extern char **environ;
#endif

static const int watched[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT};

// A signal handler can reach nothing but globals.
// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables)
static volatile sig_atomic_t running_child;
static volatile sig_atomic_t wake_fd;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

static void on_signal(int number, siginfo_t *info, void *context) {
    (void)context;
    int saved = errno;
    if (number == SIGCHLD) {
        ssize_t ignored = write(wake_fd, "", 1);
        (void)ignored;
    } else if (running_child > 0 && info->si_pid != 0) {
        // One from the terminal has no sender, and has reached the child already.
        kill(running_child, number);
    }
    errno = saved;
}

typedef struct Signals {
    sigset_t mask;
    struct sigaction actions[COUNT_OF(watched)];
} Signals;

// Installs the handlers, with the signals blocked until the child is known.
static void signals_watch(Signals *before) {
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(watched); i++) {
        sigaddset(&action.sa_mask, watched[i]);
    }
    sigprocmask(SIG_BLOCK, &action.sa_mask, &before->mask);
    for (size_t i = 0; i < COUNT_OF(watched); i++) {
        sigaction(watched[i], &action, &before->actions[i]);
        // One that is ignored, as under `nohup`, must be so in the child too.
        if (before->actions[i].sa_handler == SIG_IGN && watched[i] != SIGCHLD) {
            sigaction(watched[i], &before->actions[i], NULL);
        }
    }
}

static void signals_restore(const Signals *before) {
    for (size_t i = 0; i < COUNT_OF(watched); i++) {
        sigaction(watched[i], &before->actions[i], NULL);
    }
    sigprocmask(SIG_SETMASK, &before->mask, NULL);
}

static bool open_pipe(int ends[2]) {
    if (pipe(ends) != 0) {
        return false;
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return true;
}

static void close_end(int *fd) {
    if (*fd >= 0) {
        close(*fd);
    }
    *fd = -1;
}

// A command as the system takes it.
typedef struct Image {
    const char *program;
    char **argv;
    char **environment;
} Image;

static char **terminated(Arena *arena, StrList texts) {
    char **array = NEW_ARRAY(arena, char *, texts.len + 1);
    for (uint32_t i = 0; i < texts.len; i++) {
        array[i] = (char *)texts.items[i];
    }
    return array;
}

// False, with the cause in `errno`, if there is no such program.
static bool make_image(Arena *arena, const Command *command, Image *image) {
    StrList environment = command_environment(arena, command);
    const char *name = command->argv.items[0];
    *image = (Image){strchr(name, '/')
                         ? name
                         : process_search(arena, environment_get(environment, "PATH"), name),
                     terminated(arena, command->argv), terminated(arena, environment)};
    errno = ENOENT;
    return image->program != NULL;
}

static void report_not_started(Context *ctx, const Command *command) {
    diag_error(ctx, NO_SPAN, "could not run `%s`: %s", command->argv.items[0], fs_error());
}

void command_exec(Context *ctx, const Command *command) {
    Image image;
    if (make_image(ctx->arena, command, &image) && (!command->cwd || chdir(command->cwd) == 0)) {
        // Unlike `execve`, this also takes a runner that lacks a `#!` line, as `cargo run` does.
        environ = image.environment;
        execvp(image.program, image.argv);
    }
    report_not_started(ctx, command);
}

// The pipes between us and a child; the two streams have their own numbers.
enum { CHANNEL_WAKE, CHANNEL_OUT, CHANNEL_ERR, CHANNEL_LOAN, CHANNEL_COUNT };

typedef struct Child {
    pid_t pid;
    int channels[CHANNEL_COUNT][2];
    Pipes pipes;
} Child;

static bool open_channel(Child *child, int channel) {
    int *ends = child->channels[channel];
    switch (channel) {
    case CHANNEL_OUT:
        return !child->pipes.out || open_pipe(ends);
    case CHANNEL_ERR:
        return !child->pipes.err || (child->pipes.terminal && streams_open_terminal(ends)) ||
               open_pipe(ends);
    case CHANNEL_LOAN:
        return !child->pipes.lend || streams_open_loan(ends);
    default:
        return open_pipe(ends);
    }
}

// Unlike `fork`, this copies no page tables, which shows in each call of the compiler.
static bool spawn(const Image *image, const char *cwd, const sigset_t *mask, Child *child) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, mask);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int cause = cwd ? posix_spawn_file_actions_addchdir_np(&actions, cwd) : 0;
    for (int stream = CHANNEL_OUT; !cause && stream <= CHANNEL_ERR; stream++) {
        int end = child->channels[stream][1];
        cause = end < 0 ? 0 : posix_spawn_file_actions_adddup2(&actions, end, stream);
    }
    if (!cause) {
        cause = posix_spawn(&child->pid, image->program, &actions, &attributes, image->argv,
                            image->environment);
    }
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = cause;
    return !cause;
}

static bool start(Arena *arena, Command command, Child *child, const Signals *before) {
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        if (!open_channel(child, i)) {
            return false;
        }
    }
    fcntl(child->channels[CHANNEL_WAKE][1], F_SETFL, O_NONBLOCK);
    wake_fd = child->channels[CHANNEL_WAKE][1];
    if (child->pipes.lend) {
        command.env.cap = command.env.len; // so that it is copied before it grows
        streams_offer_loan(arena, child->channels[CHANNEL_LOAN][1], &command);
    }
    Image image;
    if (!make_image(arena, &command, &image) || !spawn(&image, command.cwd, &before->mask, child)) {
        return false;
    }
    for (int i = CHANNEL_OUT; i < CHANNEL_COUNT; i++) {
        close_end(&child->channels[i][1]);
    }
    return true;
}

static void flush(const Child *child) {
    if (child->pipes.out) {
        child->pipes.sink(child->pipes.user, STREAM_OUT, "", 0);
    }
    if (child->pipes.err) {
        child->pipes.sink(child->pipes.user, STREAM_ERR, "", 0);
    }
}

// Hands one round of output from the channels below `end` to the sink. False if there was none
// within `timeout`.
static bool pump(Child *child, int end, int timeout) {
    struct pollfd fds[CHANNEL_COUNT];
    for (int i = 0; i < end; i++) {
        fds[i] = (struct pollfd){.fd = child->channels[i][0], .events = POLLIN};
    }
    int ready = poll(fds, (nfds_t)end, timeout);
    if (ready <= 0) {
        return ready < 0 && errno == EINTR;
    }
    if (child->pipes.terminal) {
        streams_copy_size(child->channels[CHANNEL_ERR][0]);
    }
    for (int i = 0; i < end; i++) {
        if (!fds[i].revents) {
            continue;
        }
        char data[1 << 14];
        // Each byte from a borrower is one request. A terminal ends with an error.
        ssize_t got = read(fds[i].fd, data, i == CHANNEL_LOAN ? 1 : sizeof data);
        if (got == 0 || (got < 0 && errno != EINTR)) {
            close_end(&child->channels[i][0]);
        } else if (got > 0 && i == CHANNEL_LOAN) {
            while (pump(child, CHANNEL_LOAN, 0)) {
            }
            flush(child);
            streams_lend(fds[i].fd);
            break;
        } else if (got > 0 && i != CHANNEL_WAKE) {
            child->pipes.sink(child->pipes.user, (Stream)i, data, (size_t)got);
        }
    }
    return true;
}

static int wait_for(Child *child) {
    int status = 0;
    while (waitpid(child->pid, &status, WNOHANG) == 0) {
        pump(child, CHANNEL_COUNT, -1);
    }
    running_child = 0;
    while (pump(child, CHANNEL_LOAN, 0)) {
    }
    flush(child);
    return WIFSIGNALED(status) ? STATUS_SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
}

int command_stream(Context *ctx, const Command *command, Pipes pipes) {
    Child child = {.pipes = pipes};
    memset(child.channels, -1, sizeof child.channels);
    Signals before;
    signals_watch(&before);
    int status = STATUS_NOT_STARTED;
    if (start(ctx->arena, *command, &child, &before)) {
        running_child = child.pid;
        sigset_t mask = before.mask;
        sigdelset(&mask, SIGCHLD);
        sigprocmask(SIG_SETMASK, &mask, NULL);
        status = wait_for(&child);
    } else {
        report_not_started(ctx, command);
    }
    signals_restore(&before);
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        close_end(&child.channels[i][0]);
        close_end(&child.channels[i][1]);
    }
    return status;
}

int process_share_fate(int status) {
    static const int fatal[] = {SIGHUP, SIGINT,  SIGQUIT, SIGILL, SIGABRT,
                                SIGBUS, SIGKILL, SIGSEGV, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        if (status == STATUS_SIGNALLED + fatal[i]) {
            setrlimit(RLIMIT_CORE, &(struct rlimit){0}); // the child's is the one to keep
            signal(fatal[i], SIG_DFL);
            raise(fatal[i]);
        }
    }
    return status;
}

static void collect(void *user, Stream stream, const char *data, size_t len) {
    Buf **buffers = user;
    buf_write(buffers[stream == STREAM_ERR], data, len);
}

int command_run(Context *ctx, const Command *command, Buf *out, Buf *err) {
    Buf *buffers[] = {out, err};
    return command_stream(ctx, command,
                          (Pipes){out != NULL, err != NULL, collect, (void *)buffers});
}
