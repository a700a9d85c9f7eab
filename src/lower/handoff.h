// How ensign has Cargo call it back, and what it tells itself through the environment.
//
// Cargo gets links to ensign in place of its tools. The name of the link says which role to play.
#ifndef ENSIGN_LOWER_HANDOFF_H
#define ENSIGN_LOWER_HANDOFF_H

#include "lower/site.h"

// A folder: the link in it has the name of the user's own wrapper, by which the `cc` crate knows
// that it can cache C as well.
#define ROLE_WRAPPER "ensign-wrapper"
#define ROLE_REMAPPER "ensign-remapper" // a folder too, with a `rustc` for sccache to run
#define ROLE_FIXER "ensign-fixer" // the workspace wrapper; `cargo fix` goes past the other one
#define ROLE_CARGO "ensign-cargo" // the Cargo that `clippy --fix` starts
#define ROLE_RUSTDOC "ensign-rustdoc"
#define ROLE_RUNNER "ensign-runner"
#define ROLE_LAUNCHER ".ensign-launcher" // in a package's folder of the shadow

#define HANDOFF "ENSIGN_LOWER_"
#define HANDOFF_SHADOW HANDOFF "SHADOW"
#define HANDOFF_ROOT HANDOFF "ROOT" // the real workspace
#define HANDOFF_CACHE HANDOFF "CACHE"
#define HANDOFF_REMAPPER HANDOFF "REMAPPER"
#define HANDOFF_REMAP HANDOFF "REMAP"       // the flag that the remapper adds
#define HANDOFF_HANDOVER HANDOFF "HANDOVER" // the file in which the runner describes the program

// The tools that ensign stands in for. The first two are empty if the user has none.
#define HANDOFF_WRAPPER HANDOFF "WRAPPER"
#define HANDOFF_WORKSPACE_WRAPPER HANDOFF "WORKSPACE_WRAPPER"
#define HANDOFF_RUSTC HANDOFF "RUSTC"
#define HANDOFF_RUSTDOC HANDOFF "RUSTDOC"
#define HANDOFF_CARGO HANDOFF "CARGO"

// Text that Cargo prints, and what the user sees instead.
typedef struct Replacement {
    const char *from;
    const char *to;
} Replacement;
typedef VEC(Replacement) ReplacementList;

// Each of the next three returns false after an error, and adds to `disguises` what hides the
// links.

// Puts ensign in front of rustc and rustdoc, for the packages of a shadow.
bool handoff_compilers(const Site *site, const char *shadow, Command *cargo,
                       ReplacementList *disguises);

// The same for `fix`. With `clippy`, the command must be that of `clippy --fix`.
bool handoff_fixer(const Site *site, bool clippy, Command *cargo, ReplacementList *disguises);

// Puts ensign in front of the programs and tests that Cargo runs.
bool handoff_runners(const Site *site, Command *cargo, ReplacementList *disguises);

// Whether a program that was started by this name is to play that role.
bool handoff_plays(Arena *arena, const char *program, const char *role);

// One of the variables above; NULL if it is unset or empty.
const char *handoff_get(const char *variable);

// The user's runner, by the first argument that ensign's got. May be empty.
StrList handoff_own_runner(Arena *arena, const char *argument);

// Takes ensign's variables out of a command's environment, and puts back those that it changed.
void handoff_undo(Arena *arena, Command *command);

#endif
