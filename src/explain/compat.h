// What the changes to a package's globals and capabilities mean for those who depend on it.
#ifndef ENSIGN_EXPLAIN_COMPAT_H
#define ENSIGN_EXPLAIN_COMPAT_H

#include "explain/compat_release.h"

#include <jansson.h>

// From the mildest.
typedef enum Impact {
    IMPACT_NONE,
    IMPACT_COMPATIBLE,
    IMPACT_CONTEXT,  // it depends on what others set, and on what they rely on
    IMPACT_BREAKING, // a dependent that is accepted now will be refused
} Impact;

typedef struct Revision {
    Impact impact;
    const char *kind; // a fixed word for scripts, such as "value-added"
    Name subject;     // the global or capability
    const char *message;
    Span span; // in the new manifest, or the old one for what is gone
} Revision;

typedef struct Comparison {
    Context *ctx;
    const Release *old;
    const Release *new;
    VEC(Revision) revisions;
    Impact impact; // the gravest
} Comparison;

Comparison compat_compare(Context *ctx, const Release *old, const Release *new);

// Whether something breaks, though Cargo would update from the old version to the new unasked.
bool compat_needs_new_version(const Comparison *comparison);

const char *compat_impact_name(Impact impact);
void compat_print(const Comparison *comparison, Buf *out);
json_t *compat_record(const Comparison *comparison);

// For the parts of the comparison.
PRINTF_LIKE(5, 6)
void compat_add(Comparison *comparison, Impact impact, const char *kind, Word subject,
                const char *format, ...);
void compat_compare_globals(Comparison *comparison);
void compat_compare_capabilities(Comparison *comparison);

#endif
