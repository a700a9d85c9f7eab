// A question for the resolver: what to build, for which platforms, with which settings.
#ifndef ENSIGN_RESOLVE_REQUEST_H
#define ENSIGN_RESOLVE_REQUEST_H

#include "cargo/declarations.h"
#include "cargo/platform.h"
#include "syntax/semver.h"

typedef enum Mode { MODE_BUILD, MODE_CHECK, MODE_TEST, MODE_BENCH, MODE_DOC, MODE_RUN } Mode;

typedef enum Unify { UNIFY_SELECTED, UNIFY_WORKSPACE, UNIFY_PACKAGE } Unify;

typedef enum UnifySides {
    UNIFY_SIDES_NONE,
    UNIFY_SIDES_IF_BOTH,
    UNIFY_SIDES_REPLICATE,
    UNIFY_SIDES_AUTO,
} UnifySides;

// `--bins` and `--bin NAME`, and the same for examples, tests and benches.
typedef struct TargetChoice {
    bool all;
    StrList names; // perhaps patterns
} TargetChoice;

typedef struct TargetFilter {
    bool all_targets;
    bool lib;
    bool doc; // `test --doc`
    TargetChoice bins;
    TargetChoice examples;
    TargetChoice tests;
    TargetChoice benches;
} TargetFilter;

// Where a global's value comes from, strongest first.
typedef enum Level {
    LEVEL_COMMAND_LINE,
    LEVEL_ENVIRONMENT,
    LEVEL_CONFIG,
    LEVEL_ROOT,
    LEVEL_PROPOSAL,
    LEVEL_DEFAULT,
    LEVEL_REQUIREMENT, // no other value would do
} Level;

typedef struct Request {
    Mode mode;

    StrList packages;
    StrList excluded;
    bool workspace;
    TargetFilter filter;
    bool has_test_name; // `test NAME`, which builds no examples or doctests

    StrList features; // one item each
    bool all_features;
    bool no_default_features;

    const Platform *host;
    PlatformList targets;
    StrList profiles;     // the one in force, then those that it inherits from
    const Version *rustc; // NULL with `--ignore-rust-version`
    StrList environment;  // "NAME=value"

    SettingList settings[LEVEL_ROOT]; // indexed by the levels above the manifests

    Unify unify;
    StrList unify_exclude;
    UnifySides unify_sides;
    bool unify_dev;
    const char *as_dependency_of; // or NULL
    bool split;

    // Manifest lines to take as deleted, to try out a change: an item of a `features` list or of a
    // feature's list, a dependency's key, or its `defaults_span` for `default-features = false`.
    VEC(Span) muted;

    // Skip the warnings, and the search for a change that mends an error.
    bool terse;

    // Plan even if capabilities or requirements are broken, so that it can be explained.
    bool lenient;
} Request;

#endif
