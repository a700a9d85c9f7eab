// What the resolver version and the unification settings mean for one resolution.
#ifndef ENSIGN_RESOLVE_UNIFY_H
#define ENSIGN_RESOLVE_UNIFY_H

#include "resolve/request.h"

// Whether the seeds' dev-dependencies take part in unification.
bool unify_takes_dev(const Graph *graph, const Request *request, PackageList selected);

// Whether a package's two copies have the same features, and whether each has a copy on the host.
bool unify_shares_sides(const Graph *graph, const Request *request);
bool unify_replicates(Graph *graph, const Request *request);

#endif
