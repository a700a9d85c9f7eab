// Turns a member, in a replica, into the package that is published: one that plain Cargo builds
// with the default values and without warnings, and that still declares its globals to ensign.
#ifndef ENSIGN_LOWER_PLAIN_PACKAGE_H
#define ENSIGN_LOWER_PLAIN_PACKAGE_H

#include "lower/replica.h"

// False after an error.
bool plain_package(Replica *replica, const Manifest *manifest);

#endif
