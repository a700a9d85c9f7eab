// A crate's source with globals in a spelling that rustc reads.
//
// The mirror repeats the absolute paths of the files that are rewritten, and has links for the
// rest. It is kept for the next compilation of the same unit, which then writes only what changed.
#ifndef ENSIGN_LOWER_MIRROR_H
#define ENSIGN_LOWER_MIRROR_H

#include "base/process.h"
#include "lower/label.h"

typedef struct MirrorFile {
    SourceText source; // its text is NULL if it has no global and names no other file
    Rewritten rewritten;
} MirrorFile;
typedef MirrorFile *MirrorFileRef;

typedef struct Mirror {
    Context *ctx;
    const Label *label;
    const char *cwd; // the compiler's real one
    VEC(MirrorFileRef) files;
    Map by_path;
    Arena scratch;    // for one file at a time
    const char *dir;  // NULL until it is written
    const char *loop; // the link that leads to a folder above the mirror, while it is in use
    int lock;
} Mirror;

// Reads the crate that starts at the file `root`, and reports where it names undeclared globals.
Mirror mirror_scan(Context *ctx, const Label *label, const char *cwd, const char *root,
                   bool doctests);

bool mirror_is_needed(const Mirror *mirror);

// Writes it, and adds the variables that its files read to `compiler`. `unit` identifies the
// compilation: incremental builds and compiler caches need the same folder each time.
bool mirror_write(Mirror *mirror, uint64_t unit, Command *compiler);
void mirror_close(Mirror *mirror);

// The file at a path that the compiler reports, if it was rewritten.
const MirrorFile *mirror_file(const Mirror *mirror, const char *path);

#endif
