// Cargo's record of what `install` has put into a root: `.crates.toml` and `.crates2.json`.
#ifndef ENSIGN_LOWER_INSTALLED_H
#define ENSIGN_LOWER_INSTALLED_H

#include "lower/site.h"

// Cargo has installed a package from its shadow, and recorded that path. This records `source`, as
// a lockfile would write it, instead. False after an error.
bool installed_set_source(const Site *site, const char *root, const Manifest *package,
                          const char *source);

#endif
