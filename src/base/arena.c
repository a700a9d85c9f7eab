#include "base/arena.h"

#include "base/vec.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define ARENA_POISONS
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(ARENA_POISONS)
#include <sanitizer/asan_interface.h>
#define RED_ZONE 8
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#define RED_ZONE 0
#endif

// Nothing that ensign stores needs more than this.
#define ALIGNMENT 8
#define SMALLEST_BLOCK ((size_t)64 << 10)
#define LARGEST_SMALL_BLOCK ((size_t)128 << 10)
#define LARGEST_STEP ((size_t)8 << 20)
#define HUGE_PAGE ((size_t)2 << 20)

struct ArenaBlock {
    ArenaBlock *older;
    size_t size;
    alignas(ALIGNMENT) char data[];
};

static _Noreturn void out_of_memory(void) {
    (void)fputs("error: out of memory\n", stderr);
    abort();
}

static void use_block(Arena *arena, ArenaBlock *block) {
    arena->block = block;
    arena->next = block->data;
    arena->end = block->data + block->size;
    ASAN_POISON_MEMORY_REGION(block->data, block->size);
}

// Touching a huge page costs about as much as touching a sixth of it in small ones, and page faults
// would otherwise be a large part of a plan's time.
static void *allocate_huge(size_t size) {
    void *memory = aligned_alloc(HUGE_PAGE, size);
#ifdef MADV_HUGEPAGE
    if (memory) {
        (void)madvise(memory, size, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

static void add_block(Arena *arena, size_t needed) {
    size_t size = arena->block ? (sizeof(ArenaBlock) + arena->block->size) * 2 : SMALLEST_BLOCK;
    needed += sizeof(ArenaBlock);
    size = size > LARGEST_STEP ? LARGEST_STEP : size;
    size = size < needed ? needed : size;
    bool huge = size > LARGEST_SMALL_BLOCK;
    size = huge ? (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE : size;
    ArenaBlock *block = huge ? allocate_huge(size) : malloc(size);
    if (!block) {
        out_of_memory();
    }
    *block = (ArenaBlock){.older = arena->block, .size = size - sizeof(ArenaBlock)};
    use_block(arena, block);
}

void arena_expect_much(Arena *arena) {
    if (!arena->block || arena->block->size < LARGEST_SMALL_BLOCK) {
        add_block(arena, LARGEST_SMALL_BLOCK);
    }
}

void *arena_alloc_raw(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2) {
        out_of_memory();
    }
    size_t padded = (bytes + RED_ZONE + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (!arena->block || padded > (size_t)(arena->end - arena->next)) {
        add_block(arena, padded);
    }
    char *memory = arena->next;
    arena->next += padded;
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    return memory;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    void *memory = arena_alloc_raw(arena, count, size);
    return memset(memory, 0, count * size);
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
    void *memory = arena_alloc_raw(arena, size, 1);
    return size ? memcpy(memory, data, size) : memory;
}

void arena_attach(Arena *outer, Arena *inner) {
    inner->sibling = outer->attached;
    outer->attached = inner;
}

void arena_reset(Arena *arena) {
    for (; arena->attached; arena->attached = arena->attached->sibling) {
        arena_free(arena->attached);
    }
    ArenaBlock *largest = arena->block;
    if (!largest) {
        return;
    }
    for (ArenaBlock *block = largest->older, *older = NULL; block; block = older) {
        older = block->older;
        if (block->size > largest->size) {
            free(largest);
            largest = block;
        } else {
            free(block);
        }
    }
    largest->older = NULL;
    use_block(arena, largest);
}

void arena_free(Arena *arena) {
    arena_reset(arena);
    free(arena->block);
    *arena = (Arena){.sibling = arena->sibling};
}

void *vec_grow(Arena *arena, void *items, uint32_t len, uint32_t *cap, size_t wanted, size_t size) {
    size_t capacity = *cap ? (size_t)*cap * 2 : (wanted > 1 ? wanted : 4);
    capacity = capacity < wanted ? wanted : capacity;
    if (capacity > UINT32_MAX) {
        out_of_memory();
    }
    void *grown = arena_alloc_raw(arena, capacity, size);
    *cap = (uint32_t)capacity;
    return len ? memcpy(grown, items, len * size) : grown;
}
