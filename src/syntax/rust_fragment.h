// Tells whether a text is exactly one Rust path or expression, so that it can be put into source.
//
// The answer goes by tokens. What passes may still not compile, but it cannot reach out of the
// place where it is put: it has no comment, line break, open literal or unmatched bracket.
#ifndef ENSIGN_SYNTAX_RUST_FRAGMENT_H
#define ENSIGN_SYNTAX_RUST_FRAGMENT_H

#include <stdbool.h>

bool rust_is_path(const char *text);
bool rust_is_expression(const char *text);

#endif
