// The pattern of `tree --format`, such as "{p} {f}": what is printed for each package.
#ifndef ENSIGN_EXPLAIN_PATTERN_H
#define ENSIGN_EXPLAIN_PATTERN_H

#include "resolve/plan.h"

typedef enum PatternField {
    PATTERN_TEXT,
    PATTERN_PACKAGE,
    PATTERN_LICENSE,
    PATTERN_REPOSITORY,
    PATTERN_FEATURES,
    PATTERN_LIB,
    PATTERN_SIDE,
    PATTERN_GLOBALS,
} PatternField;

typedef struct PatternPiece {
    PatternField field;
    const char *text;
} PatternPiece;
typedef VEC(PatternPiece) Pattern;

// False after an error.
bool pattern_parse(Context *ctx, const char *text, Pattern *pattern);

bool pattern_has(Pattern pattern, PatternField field);
const char *pattern_expand(Context *ctx, Pattern pattern, const Node *node);

// What `{p}` stands for.
const char *pattern_package(Arena *arena, const Node *node);

#endif
