// The pin: a package that depends on all others, to give each exactly the plan's features.
//
// Its [dependencies] reach the target side, and its [build-dependencies] the host side. It is
// selected beside the roots, but has no target that Cargo would ever build.
#ifndef ENSIGN_LOWER_PIN_H
#define ENSIGN_LOWER_PIN_H

#include "lower/layout.h"

#define PIN_VERSION "0.0.0"
#define PIN_CRATE "ensign_feature_pin"
#define PIN_SOURCE_FILE "pin.rs"
#define PIN_SOURCE "#![no_std]\n"

typedef struct Pin {
    Toml *manifest; // NULL if there is nothing to pin
    PackageList edges;
} Pin;

// The packages in the shadow must have been flattened.
Pin pin_make(const Layout *layout);

// Makes the pin a dependency of the single package that is selected.
void pin_attach(const Layout *layout, const Placed *root, Toml *manifest);

// The value for `--features`, which turns on what the pin cannot. May be empty.
const char *pin_feature_flag(const Layout *layout);

#endif
