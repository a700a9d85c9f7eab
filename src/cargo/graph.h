// The locked packages of a workspace and the edges between them: all that the resolver sees.
#ifndef ENSIGN_CARGO_GRAPH_H
#define ENSIGN_CARGO_GRAPH_H

#include "cargo/manifest.h"

typedef struct Package Package;
typedef Package *PackageRef;
typedef VEC(PackageRef) PackageList;

struct Package {
    uint32_t index; // in `Graph.packages`
    Name name;
    Name version_text;
    Version version;
    Source source;
    const char *checksum; // or NULL
    bool member;
    bool extra;           // locked in ensign.lock only
    bool overrides;       // it comes from `paths` in the configuration, and is in no lockfile
    PackageList locked;   // the edges in the lockfiles
    Package *replaces;    // the package that [replace] or `paths` swaps for this one, or NULL
    Package *replacement; // the other way round
    Package *namesake;    // the next package of the same name, by version; or NULL

    // Filled by `graph_manifest`.
    const Manifest *manifest;
    PackageRef *dep_packages;
    bool missed; // it was asked for, and is not there

    // The manifest's declarations with overlays applied; filled by the resolver.
    const Declarations *declarations;
    VEC(EffectRef) applied; // of the values that the resolver has given it, if they name features
};

// Why a question could not be answered from what is on disk. Cargo can mend all but the last.
typedef enum Gap {
    GAP_NONE,
    GAP_LOCKFILE, // a dependency that is on has no edge in the lockfiles
    GAP_DOWNLOAD, // a package's files are not there
    GAP_BROKEN,   // a diagnostic says what is wrong
} Gap;

typedef struct Loader Loader;
typedef struct Linker Linker;

typedef struct Graph {
    const char *root_dir;
    const char *root_manifest;
    PackageList packages;
    PackageList members;         // in Cargo's order
    PackageList default_members; // what is selected without flags, from where we were started
    Package *current;            // the package of the manifest that we started from, or NULL
    int resolver;                // 1, 2 or 3
    WorkspaceDeclarations declarations;
    Map catalog; // its files by their packages; filled by the resolver
    Gap gap;     // the gravest one met
    Loader *loader;
    Linker *linker;
} Graph;

// The lowest version of the packages with that name, or NULL. The others follow as `namesake`.
Package *graph_find(const Graph *graph, Name name);

// A package's manifest, read on first use. NULL, with `graph->gap` set, if it cannot be had.
const Manifest *graph_manifest(Graph *graph, Package *package);

// The same, but a registry package that is not downloaded is described from Cargo's copy of the
// index. Resolver 1 needs this for the dependencies of other platforms.
const Manifest *graph_summary(Graph *graph, Package *package);

// Records that a package is needed and cannot be had, so that Cargo is asked for it.
void graph_miss(Graph *graph, Package *package, Gap gap);

// The manifest of a package that is selected, which is never brief. NULL as above.
const Manifest *graph_whole_manifest(Graph *graph, Package *package);

// The package that `manifest->deps.items[dep]` is locked to, after [patch] and [replace]. NULL if
// the lockfiles have none, as for an optional dependency that nothing can turn on.
Package *graph_dependency(Graph *graph, Package *package, uint32_t dep);

// Cargo's package ID, as in `cargo metadata`.
const char *package_id(Arena *arena, const Package *package);

// "name v1.2.3", followed by the path or URL where Cargo shows one.
const char *package_display(Arena *arena, const Package *package);

// A package ID specification: `name`, `name@1.2`, or a URL form.
typedef struct PackageSpec {
    const char *text;
    const char *name;
    const char *version; // perhaps partial; or NULL
    const char *url;     // as in a package ID, perhaps without the kind before `+`; or NULL
} PackageSpec;

bool package_spec_parse(Context *ctx, const char *text, PackageSpec *spec);
bool package_spec_matches(Arena *arena, const PackageSpec *spec, const Package *package);
PackageList package_spec_filter(Arena *arena, const PackageSpec *spec, PackageList packages);

// The slash in `SPEC/FEATURE`, or NULL. A URL has others, before its `#`.
const char *package_spec_end(const char *text);

StrList package_names(Arena *arena, PackageList packages);

// The shortest specification that names only this package in the graph.
const char *package_spec_of(Arena *arena, const Graph *graph, const Package *package);

#endif
