#include "resolve/request.h"

const char *mode_name(Mode mode) {
    static const char *const names[] = {"build", "check", "test", "bench", "doc", "run"};
    return names[mode];
}

bool mode_parse(const char *name, Mode *mode) {
    for (Mode each = MODE_BUILD; each <= MODE_RUN; each++) {
        if (str_eq(name, mode_name(each))) {
            *mode = each;
            return true;
        }
    }
    return false;
}
