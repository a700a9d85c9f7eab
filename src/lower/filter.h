// Takes the shadow, the pin and ensign's tools out of what Cargo prints.
#ifndef ENSIGN_LOWER_FILTER_H
#define ENSIGN_LOWER_FILTER_H

#include "lower/handoff.h"
#include "lower/lines.h"
#include "lower/shadow.h"

// Start one with `Filter filter = {site}`.
typedef struct Filter {
    const Site *site;
    const Shadow *shadow;      // NULL if Cargo runs in place
    ReplacementList disguises; // for the tools
    bool more_builds;          // Cargo's last message is not the last

    // The rest is filled by `filter_set_shadow`.
    ReplacementList places;
    StrList untrue;
    Map packages;
} Filter;

void filter_set_shadow(Filter *filter, const Shadow *shadow);

// A LineSink, whose `user` is a Filter.
void filter_line(void *user, Arena *scratch, Stream stream, const char *line, size_t len);

// Whether Cargo would warn of ensign's keys in its configuration.
bool filter_config_warns(const Config *config);

// Whether this line of Cargo's is such a warning.
bool filter_warns_of_own_key(Arena *arena, const char *line);

#endif
