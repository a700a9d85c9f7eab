// Starts child processes, passes signals on to them, and collects their output.
#include "base/diag.h"
#include "base/fs.h"
#include "base/process.h"
#include "base/streams.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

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

// Returns only on failure, with the cause in `errno`.
static void become(Arena *arena, const Command *command) {
    VEC_EACH (const Str, change, command->env) {
        const char *equals = strchr(*change, '=');
        if (equals) {
            setenv(str_slice(arena, *change, (size_t)(equals - *change)), equals + 1, 1);
        } else {
            unsetenv(*change);
        }
    }
    char **argv = NEW_ARRAY(arena, char *, command->argv.len + 1);
    memcpy((void *)argv, (const void *)command->argv.items, command->argv.len * sizeof(char *));
    if (!command->cwd || chdir(command->cwd) == 0) {
        execvp(argv[0], argv);
    }
}

static void report_not_started(Context *ctx, const Command *command) {
    diag_error(ctx, NO_SPAN, "could not run `%s`: %s", command->argv.items[0], fs_error());
}

void command_exec(Context *ctx, const Command *command) {
    become(ctx->arena, command);
    report_not_started(ctx, command);
}

// The pipes between us and a child; the two streams have their own numbers.
enum { CHANNEL_WAKE, CHANNEL_OUT, CHANNEL_ERR, CHANNEL_LOAN, CHANNEL_FAILURE, CHANNEL_COUNT };

typedef struct Child {
    pid_t pid;
    int channels[CHANNEL_COUNT][2];
    Pipes pipes;
} Child;

static _Noreturn void run_in_child(Arena *arena, const Command *command, const Child *child) {
    for (int stream = CHANNEL_OUT; stream <= CHANNEL_ERR; stream++) {
        if (child->channels[stream][1] >= 0) {
            dup2(child->channels[stream][1], stream);
        }
    }
    if (child->pipes.lend) {
        streams_offer_loan(child->channels[CHANNEL_LOAN][1]);
    }
    become(arena, command);
    int cause = errno;
    fs_write_all(child->channels[CHANNEL_FAILURE][1], &cause, sizeof cause);
    _exit(127);
}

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

static bool start(Arena *arena, const Command *command, Child *child, const Signals *before) {
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        if (!open_channel(child, i)) {
            return false;
        }
    }
    fcntl(child->channels[CHANNEL_WAKE][1], F_SETFL, O_NONBLOCK);
    wake_fd = child->channels[CHANNEL_WAKE][1];
    child->pid = fork();
    if (child->pid < 0) {
        return false;
    }
    if (child->pid == 0) {
        signals_restore(before);
        run_in_child(arena, command, child);
    }
    for (int i = CHANNEL_OUT; i < CHANNEL_COUNT; i++) {
        close_end(&child->channels[i][1]);
    }
    int cause = 0;
    if (read(child->channels[CHANNEL_FAILURE][0], &cause, sizeof cause) > 0) {
        waitpid(child->pid, NULL, 0);
        errno = cause;
        return false;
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
    struct pollfd fds[CHANNEL_FAILURE];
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
        pump(child, CHANNEL_FAILURE, -1);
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
    if (start(ctx->arena, command, &child, &before)) {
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
