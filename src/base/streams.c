#include "base/streams.h"

#include "base/process.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#define LOAN_VARIABLE "ENSIGN_STREAMS"

bool streams_open_terminal(int ends[2]) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    const char *name =
        master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 ? ptsname(master) : NULL;
    int slave = name ? open(name, O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
    if (slave < 0) {
        if (master >= 0) {
            close(master);
        }
        return false;
    }
    // The real terminal turns `\n` into `\r\n` later.
    struct termios mode;
    if (tcgetattr(slave, &mode) == 0) {
        mode.c_oflag &= ~(tcflag_t)OPOST;
        tcsetattr(slave, TCSANOW, &mode);
    }
    fcntl(master, F_SETFD, FD_CLOEXEC);
    streams_copy_size(master);
    ends[0] = master;
    ends[1] = slave;
    return true;
}

void streams_copy_size(int terminal) {
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0) {
        ioctl(terminal, TIOCSWINSZ, &size);
    }
}

bool streams_open_loan(int ends[2]) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
        return false;
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return true;
}

void streams_offer_loan(Arena *arena, int end, Command *child) {
    fcntl(end, F_SETFD, 0);
    command_set_env(arena, child, LOAN_VARIABLE, str_format(arena, "%d", end));
}

// One byte, with two descriptors attached.
typedef struct Loan {
    char byte;
    struct iovec data;
    struct msghdr message;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(2 * sizeof(int))];
} Loan;

static void prepare(Loan *loan) {
    memset(loan, 0, sizeof *loan);
    loan->data = (struct iovec){&loan->byte, 1};
    loan->message.msg_iov = &loan->data;
    loan->message.msg_iovlen = 1;
    loan->message.msg_control = loan->control;
    loan->message.msg_controllen = sizeof loan->control;
}

void streams_lend(int end) {
    const int streams[] = {STDOUT_FILENO, STDERR_FILENO};
    Loan loan;
    prepare(&loan);
    struct cmsghdr *header = CMSG_FIRSTHDR(&loan.message);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    header->cmsg_len = CMSG_LEN(sizeof streams);
    memcpy(CMSG_DATA(header), streams, sizeof streams);
    if (sendmsg(end, &loan.message, MSG_NOSIGNAL) < 0) {
        send(end, "", 1, MSG_NOSIGNAL); // the borrower must not wait for ever
    }
}

void process_borrow_streams(void) {
    const char *number = getenv(LOAN_VARIABLE);
    int64_t end = 0;
    if (!number || !str_to_integer(number, &end) || end <= STDERR_FILENO || end > INT_MAX) {
        return;
    }
    unsetenv(LOAN_VARIABLE);
    if (send((int)end, "", 1, MSG_NOSIGNAL) != 1) {
        return;
    }
    Loan loan;
    prepare(&loan);
    int streams[2];
    const struct cmsghdr *header =
        recvmsg((int)end, &loan.message, 0) == 1 ? CMSG_FIRSTHDR(&loan.message) : NULL;
    if (header && header->cmsg_len == CMSG_LEN(sizeof streams)) {
        memcpy(streams, CMSG_DATA(header), sizeof streams);
        for (int i = 0; i < 2; i++) {
            dup2(streams[i], STDOUT_FILENO + i);
            close(streams[i]);
        }
    }
    close((int)end);
}
