// Asking rustc questions, and keeping the answers: starting it takes longer than a whole plan.
#ifndef ENSIGN_CARGO_PROBE_H
#define ENSIGN_CARGO_PROBE_H

#include "base/process.h"

typedef struct Probe {
    Context *ctx;
    Command rustc;         // the wrappers, then the compiler
    const char *cache_dir; // NULL if answers must not be kept
    uint64_t identity;     // of all that an answer depends on, except the question
} Probe;

// Makes the answers depend on a file, by its path, size and time.
void probe_watch(Probe *probe, const char *path);

// What rustc prints for these arguments. NULL after an error.
const char *probe_ask(const Probe *probe, StrList arguments);

#endif
