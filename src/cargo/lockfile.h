// Cargo.lock, versions 1 to 4.
//
// ensign.lock has the same form, but starts with `ensign-version = 1`. It holds the packages that
// only globals bring in, and those of Cargo.lock that gain edges, each with only the added edges.
#ifndef ENSIGN_CARGO_LOCKFILE_H
#define ENSIGN_CARGO_LOCKFILE_H

#include "base/context.h"
#include "base/map.h"
#include "syntax/toml.h"

// A package, or an edge to one. An edge read from a file may lack the version and the source.
typedef struct LockId {
    Name name;
    Name version;
    Name source; // NULL for a path package
} LockId;

typedef struct LockEntry {
    LockId id;
    const char *checksum; // or NULL
    VEC(LockId) dependencies;
    LockId replace; // its name is NULL if there is none
    Span span;
} LockEntry;
typedef VEC(LockEntry) LockEntryList;

typedef struct Lockfile {
    int version;
    bool ensign;      // it is an ensign.lock
    StrList comments; // the lines at the top, other than Cargo's own
    LockEntryList entries;
    LockEntryList unused_patches;
    const Toml *metadata; // what other tools keep there; or NULL
} Lockfile;

// NULL after an error; the file must exist.
Lockfile *lockfile_read(Context *ctx, const char *path);

// The same for text that was read already, with a NUL after its `len` bytes.
Lockfile *lockfile_parse(Context *ctx, Arena *scratch, const char *path, const char *text,
                         size_t len);

// The entry that an edge names, or NULL.
LockEntry *lockfile_find(const Lockfile *lockfile, LockId edge);

// For many look-ups in a lockfile that does not change meanwhile.
typedef struct LockIndex {
    const Lockfile *lockfile;
    Map first;             // by name
    LockEntry **namesakes; // the next of the same name, for each entry
} LockIndex;

LockIndex lockfile_index(Arena *arena, const Lockfile *lockfile);
LockEntry *lockfile_index_find(const LockIndex *index, LockId edge);

// Gives every edge its version and source, so that entries can be moved between files.
void lockfile_expand(Lockfile *lockfile);

// Writes what Cargo would, byte for byte: sorted, each edge as short as is unambiguous. The edges
// must be expanded. In an ensign.lock they are written in full.
void lockfile_write(Buf *out, const Lockfile *lockfile);

#endif
