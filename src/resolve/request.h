// A question for the resolver: what to build, for which platforms, with which settings.
#ifndef ENSIGN_RESOLVE_REQUEST_H
#define ENSIGN_RESOLVE_REQUEST_H

#include "cargo/graph.h"
#include "cargo/platform.h"

typedef enum Mode { MODE_BUILD, MODE_CHECK, MODE_TEST, MODE_BENCH, MODE_DOC, MODE_RUN } Mode;

// "build", "check", …
const char *mode_name(Mode mode);

// False, leaving `*mode` alone, if no mode has that name.
bool mode_parse(const char *name, Mode *mode);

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
    bool all_by_default; // as for `fix`: without any of the above, all targets
    bool may_miss;       // a target that the selection lacks is no error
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

// One more feature on a dependency line.
typedef struct Grant {
    const Dep *dep;
    Name feature;
} Grant;

// One more dependency line.
typedef struct Addition {
    const Package *owner;
    const Dep *dep;
    Package *package;
} Addition;

typedef VEC(Span) SpanList;

// Changes to the manifests that are taken as made, to try them out.
typedef struct Supposition {
    SpanList deleted;     // items of `features` or of a feature's list, and keys of dependencies
    SpanList no_defaults; // dependencies, by their `defaults_span`
    VEC(Grant) grants;
    VEC(Addition) additions;
} Supposition;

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
    bool all_platforms;   // follow every [target] table, as `tree --target all` does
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

    Supposition supposed;

    // This is one of several plans for a command, so `plan_check_settings` is left to the caller.
    bool partial;

    // Skip the warnings, and the search for a change that mends an error.
    bool terse;

    // Plan even if capabilities or requirements are broken, so that it can be explained.
    bool lenient;
} Request;

#endif
