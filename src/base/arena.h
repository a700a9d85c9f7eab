// Bump allocation: everything in an arena is freed at once.
#ifndef ENSIGN_BASE_ARENA_H
#define ENSIGN_BASE_ARENA_H

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

// A zeroed Arena is empty and ready for use.
typedef struct Arena {
    ArenaBlock *block; // the one being filled; it links to the older ones
    char *next;
    char *end;
    struct Arena *attached; // see `arena_attach`
    struct Arena *sibling;  // the next one attached to the same arena
} Arena;

// Zeroed memory for `count` objects. Never NULL: running out of memory aborts.
void *arena_alloc(Arena *arena, size_t count, size_t size);

// The same, not zeroed.
void *arena_alloc_raw(Arena *arena, size_t count, size_t size);

void *arena_copy(Arena *arena, const void *data, size_t size);

// Says that the arena will hold much, so that it skips the small blocks.
void arena_expect_much(Arena *arena);

// Forgets all objects, but keeps the largest block for the next use.
void arena_reset(Arena *arena);

void arena_free(Arena *arena);

// Has `inner`, which lies in `outer`'s memory, freed when that is reset or freed.
void arena_attach(Arena *outer, Arena *inner);

#define NEW(arena, Type) ((Type *)arena_alloc((arena), 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc((arena), (count), sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
