// The flags that several commands share.
#include "cli/options_meaning.h"

static const Flag common_flags[] = {
    {"verbose", 'v', NULL, "Say more; twice for still more"},
    {"quiet", 'q', NULL, "Print no progress and no warnings of Cargo's", .once = true},
    {"color", 0, "WHEN", "Colour the output: auto, always or never", .once = true,
     .choices = COLOR_CHOICES},
    {"config", 0, "KEY=VALUE|PATH", "Override a configuration value"},
    {"locked", 0, NULL, "Refuse to change the lockfiles", .once = true},
    {"offline", 0, NULL, "Do not use the network", .once = true},
    {"frozen", 0, NULL, "Both --locked and --offline", .once = true},
    {"unstable", 'Z', "FLAG", NULL},
    {"help", 'h', NULL, "Print help"},
    {0},
};

static const Flag manifest_flags[] = {
    {"manifest-path", 0, "PATH", "The Cargo.toml to start from", .once = true},
    {"target-dir", 0, "DIRECTORY", "Where all generated files go", .once = true},
    {0},
};

static const Flag package_flags[] = {
    {"package", 'p', "SPEC", "Select a package"},
    {"workspace", 0, NULL, "Select all members of the workspace", .once = true},
    {"all", 0, NULL, NULL, .once = true},
    {"exclude", 0, "SPEC", "Leave a package out of --workspace"},
    {0},
};

static const Flag target_flags[] = {
    {"lib", 0, NULL, "The library", .once = true},
    {"bins", 0, NULL, "All binaries", .once = true},
    {"bin", 0, "NAME", "One binary"},
    {"examples", 0, NULL, "All examples", .once = true},
    {"example", 0, "NAME", "One example"},
    {"tests", 0, NULL, "All targets that have `test = true`", .once = true},
    {"test", 0, "NAME", "One test target"},
    {"benches", 0, NULL, "All targets that have `bench = true`", .once = true},
    {"bench", 0, "NAME", "One bench target"},
    {"all-targets", 0, NULL, "All targets", .once = true},
    {0},
};

static const Flag feature_flags[] = {
    {"features", 'F', "FEATURES", "Turn features on, separated by spaces or commas"},
    {"all-features", 0, NULL, "Turn on all features of the selected packages", .once = true},
    {"no-default-features", 0, NULL, "Leave the `default` feature off", .once = true},
    {0},
};

static const Flag compile_flags[] = {
    {"release", 'r', NULL, "Use the release profile", .once = true},
    {"profile", 0, "NAME", "Use this profile", .once = true},
    {"target", 0, "TRIPLE", "Build for this platform"},
    {"jobs", 'j', "N", "How many jobs run at once", .once = true},
    {"keep-going", 0, NULL, "Go on after a package fails to build", .once = true},
    {"message-format", 0, "FMT", "The form of errors: human, short, json and its variants",
     .choices = MESSAGE_FORMAT_CHOICES},
    {"ignore-rust-version", 0, NULL, "Ignore the packages' `rust-version`", .once = true},
    {"timings", 0, NULL, "Write a report of where the time went", .once = true},
    {"future-incompat-report", 0, NULL, "Report code that a later Rust will refuse", .once = true},
    {0},
};

static const Flag ensign_flags[] = {
    {"globals", 0, "NAME=VALUE,...", "Set globals; with nothing after it, list them",
     .optional = true},
    {"split", 0, NULL, "Build roots that disagree in separate groups"},
    {"unify", 0, "MODE", "Unify features over: selected, workspace or package",
     .choices = UNIFY_CHOICES},
    {"unify-target-host", 0, "MODE",
     "Share features between target and host: none, unify-if-both, replicate-target-on-host or "
     "auto",
     .choices = UNIFY_SIDES_CHOICES},
    {"unify-dev", 0, NULL, "Give dependencies the same features when building as when testing"},
    {"as-dependency-of", 0, "PKG", "Use the features and values that the selection has inside PKG",
     .once = true},
    {"isolate-versions", 0, NULL, "With `--unify package`, give each member its own lockfile"},
    {0},
};

static const Flag format_flags[] = {
    {"format", 0, "FORMAT", "The form of the answer: human or json", .choices = FORMAT_CHOICES},
    {0},
};

const Flag *options_group_flags(FlagGroup group) {
    switch (group) {
    case FLAGS_COMMON:
        return common_flags;
    case FLAGS_MANIFEST:
        return manifest_flags;
    case FLAGS_PACKAGES:
        return package_flags;
    case FLAGS_TARGETS:
        return target_flags;
    case FLAGS_FEATURES:
        return feature_flags;
    case FLAGS_COMPILE:
        return compile_flags;
    case FLAGS_ENSIGN:
        return ensign_flags;
    case FLAGS_FORMAT:
        return format_flags;
    default:
        return NULL;
    }
}

static const Flag *find_in(const Flag *flags, const char *name) {
    for (; flags && flags->name; flags++) {
        if (str_eq(flags->name, name)) {
            return flags;
        }
    }
    return NULL;
}

const Flag *options_find_flag(const CommandSpec *command, const char *name) {
    const Flag *flag = find_in(command->flags, name);
    for (unsigned group = 1; !flag && group <= FLAGS_FORMAT; group *= 2) {
        if ((command->groups & group) && !str_has_word(command->without, name)) {
            flag = find_in(options_group_flags((FlagGroup)group), name);
        }
    }
    return flag;
}
