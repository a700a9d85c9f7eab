// Decides, for one build, which packages Cargo reads from the shadow, where, and with what
// features.
#ifndef ENSIGN_LOWER_LAYOUT_H
#define ENSIGN_LOWER_LAYOUT_H

#include "lower/form.h"
#include "lower/site.h"

// The package that pins the features of all others, and its folder in the shadow.
#define PIN_NAME SYNTHETIC "pin"
#define OWN_DIR ".ensign"
#define PIN_DIR OWN_DIR "/pin"

// A package that Cargo's resolver may come across.
typedef struct Placed {
    Package *package;
    const Manifest *manifest; // NULL unless it is built, selected or in the shadow
    UnitList units;
    const Unit *sides[SIDE_COUNT]; // one of `units` on each side, or NULL
    bool selected;

    // Its folder, relative to the shadow's top; NULL if Cargo reads the package where it is.
    const char *dir;
    bool moved;   // the folder is not where the workspace has it
    bool member;  // of the shadow
    Name version; // a copy that would be taken for a namesake has build metadata added

    Toml *forms[SIDE_COUNT];
    StrList features[SIDE_COUNT]; // all that Cargo is to turn on
    StrList synthetic;            // the features that are declared beside the real ones

    // Nothing can depend on the target side of a package with no library, or with a proc macro.
    // That side gets its features from Cargo's command line instead of the pin.
    bool by_flag;

    PackageList edges; // in the shadow's lockfile
} Placed;
typedef Placed *PlacedRef;

// A line of the shadow's [patch].
typedef struct Redirect {
    const char *table;
    const char *key;
    const Placed *to;
    bool from_config; // the user's configuration has this line
} Redirect;

typedef struct Layout {
    const Site *site;
    const Plan *plan;
    const Build *build;

    // The command takes a single package, so the pin is a dependency of that one, and is compiled.
    bool single;
    VEC(PlacedRef) placed;
    PlacedRef *by_index; // by `Package.index`; NULL where Cargo cannot get to
    VEC(Redirect) redirects;
} Layout;

// NULL after an error.
Layout *layout_make(const Site *site, const Plan *plan, const Build *build, bool single);

// Whether the selection is given by `default-members`, as `cargo run` needs, or else by `-p`.
bool layout_selects_members(const Layout *layout);

// What `paths` in the configuration swaps out is still what manifests and lockfiles name.
const Package *layout_locked_as(const Placed *placed);

// The package as Cargo sees it in a shadow at `root`.
Package layout_disguise(Context *ctx, const Placed *placed, const char *root);

// A dependency line that names exactly that package and asks for nothing, for a manifest in `from`.
Toml *layout_line(Arena *arena, const Placed *to, const char *from);

#endif
