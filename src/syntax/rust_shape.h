// Whether a text is exactly one Rust path or expression, so that it can stand in for a macro call
// without reaching into the code around it. The compiler judges the finer points.
#ifndef ENSIGN_SYNTAX_RUST_SHAPE_H
#define ENSIGN_SYNTAX_RUST_SHAPE_H

#include <stdbool.h>

bool rust_is_path(const char *text);
bool rust_is_expr(const char *text);

// An expression that keeps its meaning beside any operator, without parentheses.
bool rust_is_operand(const char *text);

#endif
