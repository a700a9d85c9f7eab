// The command line: Cargo's flags with Cargo's meaning, and ensign's own.
#ifndef ENSIGN_CLI_OPTIONS_H
#define ENSIGN_CLI_OPTIONS_H

#include "lower/lower.h"

// The families of flags. A command takes those that its row in the command table names.
typedef enum FlagGroup {
    FLAGS_COMMON = 1 << 0,   // -q, -v, --color, --config, --locked, --offline, --frozen
    FLAGS_MANIFEST = 1 << 1, // --manifest-path, --target-dir
    FLAGS_PACKAGES = 1 << 2,
    FLAGS_TARGETS = 1 << 3, // --lib, --bin, …
    FLAGS_FEATURES = 1 << 4,
    FLAGS_COMPILE = 1 << 5, // --target, --profile, --release, --message-format, …
    FLAGS_ENSIGN = 1 << 6,  // --globals, --unify, --split, …
    FLAGS_FORMAT = 1 << 7,  // --format
    FLAGS_PLAN = FLAGS_COMMON | FLAGS_MANIFEST | FLAGS_PACKAGES | FLAGS_TARGETS | FLAGS_FEATURES |
                 FLAGS_COMPILE | FLAGS_ENSIGN,
} FlagGroup;

// A flag of one command only. Lists of them end with a zeroed one.
typedef struct Flag {
    const char *name;    // without dashes
    char letter;         // or 0
    const char *value;   // its placeholder in help, as "DEPTH"; NULL if it takes none
    const char *help;    // NULL hides it
    bool once;           // giving it twice is an error
    bool optional;       // its value may be left out
    const char *choices; // its values, separated by spaces, if there are only a few
} Flag;

typedef struct Options Options;

typedef struct CommandSpec {
    const char *name;
    const char *operands; // in the usage line, as "PKG[/FEATURE]"; NULL if it takes none
    const char *summary;
    const char *example; // a whole command line
    unsigned groups;
    const Flag *flags;
    bool forwards;        // flags that are not known here are left for Cargo to judge
    bool dashed_operands; // such flags are let through, for `run` to find in `arguments`
    int (*run)(Context *ctx, Options *options);
    const char *without; // flags of its groups that it does not take, separated by spaces
} CommandSpec;

typedef struct GivenFlag {
    const char *name;
    const char *value;
} GivenFlag;

struct Options {
    const CommandSpec *command;
    const char *self;  // ensign's own executable
    StrList arguments; // all that followed the command's name
    StrList operands;
    VEC(GivenFlag) given; // every known flag, by its long name, in order

    // As far as the flags fill them in; `session_open` adds the rest.
    Request request;
    Invocation invocation;

    StrList common_flags;
    bool quiet;
    int verbose;
    bool color; // on stderr
    bool help;
    bool json;           // --format json
    const char *subject; // in JSON messages, the members that name a package and a target
};

// Parses the arguments that follow a command's name. False after an error.
bool options_parse(Context *ctx, const CommandSpec *command, const char *self, StrList arguments,
                   Options *options);

bool options_has(const Options *options, const char *name);
const char *options_value(const Options *options, const char *name); // the last one, or NULL
StrList options_values(Arena *arena, const Options *options, const char *name);
// The same, with each split at any of `separators`.
StrList options_items(Arena *arena, const Options *options, const char *name,
                      const char *separators);

// If the first operand is build, check, test, bench, doc or run, takes it as the request's mode.
void options_take_mode(Options *options);

// The flags of one group, for help and completions.
const Flag *options_group_flags(FlagGroup group);

// A command's flag by its long name; NULL if it takes no such flag.
const Flag *options_find_flag(const CommandSpec *command, const char *name);

// The index of `word` among `choices`, which are separated by spaces; -1 after an error.
int options_one_of(Context *ctx, Word word, const char *what, const char *choices);

// Sets `options->color` from "auto", "always" or "never". False after an error.
bool options_set_color(Context *ctx, Options *options, Word when);

// The meaning of a word for `feature-unification` or `unify-target-host`. False after an error.
bool options_parse_unify(Context *ctx, Word word, Unify *unify);
bool options_parse_unify_sides(Context *ctx, Word word, UnifySides *sides);

#endif
