// Cuts a configuration that fails down to the flags that make it fail.
#ifndef ENSIGN_PROVE_SHRINK_H
#define ENSIGN_PROVE_SHRINK_H

#include "prove/configuration.h"

// Whether a valid configuration fails.
typedef bool Trial(void *user, Configuration configuration);

// A valid part of `failing` that fails too, and in which nothing more can be turned off. Failures
// that were shrunk before are tried first, since one fault usually breaks many configurations.
Configuration shrink_failure(Model *model, Configuration failing, ConfigurationList earlier,
                             Trial *fails, void *user);

#endif
