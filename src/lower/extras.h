// Makes Cargo see, in a replica, the packages that only values of globals bring in.
//
// Cargo locks the optional dependencies of members only. What a value turns on elsewhere is written
// into a generated package, a carrier, which hangs on a member as a dev-dependency. Afterwards the
// carrier's edges are given to the package that it spoke for.
#ifndef ENSIGN_LOWER_EXTRAS_H
#define ENSIGN_LOWER_EXTRAS_H

#include "lower/errand.h"

typedef struct Carrier {
    Name name;
    const Package *subscriber; // or NULL
    Toml *lines;
} Carrier;
typedef VEC(Carrier) CarrierList;

// Which values of a subscriber are pinned: all, or those that the resolver has given it.
typedef enum Pinned { PINNED_ALL, PINNED_CHOSEN } Pinned;

// One for each package whose values are to be pinned. False after an error.
bool extras_for_values(const Site *site, Graph *graph, Pinned pinned, CarrierList *carriers);

// One for each member to whose dependencies `--features d/f` speaks.
CarrierList extras_for_flags(Context *ctx, const Graph *graph, StrList features);

// The packages that are in ensign.lock only.
PackageList extras_of_graph(Arena *arena, const Graph *graph);

// Hangs the carriers into the errand's replica, and starts it from both lockfiles joined, or with
// `main_only` from the main one. False after an error.
bool extras_attach(Errand *errand, CarrierList carriers, bool main_only);

// The same with one carrier that names exactly these packages, without features; nothing if there
// are none.
bool extras_attach_packages(Errand *errand, PackageList packages);

// Takes the carriers out of the lockfile that an errand has left.
void extras_detach(Context *ctx, Lockfile *lockfile, CarrierList carriers);

// Adds what ensign.lock pins, which Cargo drops unless the values' carriers are there. False after
// an error.
bool extras_restore(const Site *site, Lockfile *lockfile);

// What `whole` has beyond `main`, as an ensign.lock. It has no entries if that is nothing.
Lockfile extras_difference(Context *ctx, const Lockfile *whole, const Lockfile *main,
                           CarrierList carriers);

#endif
