/* The least that a planner must do: read each file that is named on the command line. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv) {
    static char buffer[1 << 20];
    long total = 0;
    for (int i = 1; i < argc; i++) {
        int file = open(argv[i], O_RDONLY | O_CLOEXEC);
        ssize_t count = file < 0 ? -1 : 1;
        while (count > 0) {
            count = read(file, buffer, sizeof buffer);
            total += count;
        }
        if (count < 0) {
            perror(argv[i]);
            return 1;
        }
        close(file);
    }
    printf("%ld bytes\n", total);
    return 0;
}
