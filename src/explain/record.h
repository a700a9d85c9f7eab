// The parts that the JSON of the explaining commands is made of. Each returns a new reference.
#ifndef ENSIGN_EXPLAIN_RECORD_H
#define ENSIGN_EXPLAIN_RECORD_H

#include "resolve/chain.h"

#include <jansson.h>

// `null` for NULL. Bytes that are not UTF-8, as in a path, are replaced.
json_t *record_text(Arena *arena, const char *text);
json_t *record_texts(Arena *arena, StrList texts);

// {file, line, column, text}, or `null` if the span points nowhere.
json_t *record_place(Context *ctx, Span span);

// {id, name, version}
json_t *record_package(Arena *arena, const Package *package);

// The same with {side, features, globals}; for a unit, with {platform} too.
json_t *record_node(Arena *arena, const Node *node);
json_t *record_unit(Arena *arena, const Unit *unit);

// [{fact, cause, text, place}], from the root down.
json_t *record_chain(Context *ctx, Chain chain);

// {current, level, chosen_by, place}; all but the first are `null` if there is no value.
json_t *record_choice(Context *ctx, const Choice *choice);

// Moves the keys of `more` into `object`, and returns that.
json_t *record_merge(json_t *object, json_t *more);

// Adds a document with its `version` first, in ASCII and on one line, and releases it.
void record_write(Buf *out, json_t *document);

#endif
