// ensign's own manifest keys, in either spelling: globals, settings, capabilities and overlays.
#ifndef ENSIGN_CARGO_DECLARATIONS_H
#define ENSIGN_CARGO_DECLARATIONS_H

#include "syntax/cfg.h"
#include "syntax/toml.h"

// In a published package, the feature through which plain Cargo turns on what the default values
// do. ensign never follows it.
#define DEFAULT_VALUES_FEATURE "global__defaults"

// The host side holds proc macros, build dependencies, and all beneath them.
typedef enum Side { SIDE_TARGET, SIDE_HOST } Side;
#define SIDE_COUNT 2

typedef struct EnvVar {
    Name name;
    const char *value; // NULL hides the variable
} EnvVar;

// What one value of a global brings with it: `when.VALUE`.
typedef struct Effect {
    Word value;
    WordList features; // as in a feature's list: "f", "dep:d", "d/f"
    WordList keeps;    // features that `exclusive` leaves alone, though they are not turned on
    CfgSet cfgs;
    VEC(EnvVar) env;
    bool deny_static_link; // the build script must not link a static library
} Effect;
typedef const Effect *EffectRef;

typedef struct GlobalDefault {
    const Condition *condition; // NULL for the plain default
    WordList values;
} GlobalDefault;

// Values are held as text, integers and booleans too.
typedef struct Global {
    Word name;
    Name cfg_name;
    const char *description; // NULL if there is none
    WordList values;         // `values.enum`, then "false" and "true" for `values.bool`
    WordList value_patterns; // `values.features`, in an overlay that is not applied yet
    bool has_range;
    int64_t range_min;
    int64_t range_max;
    bool any;
    bool path;
    bool expr;
    bool ordered;
    bool multi;
    bool target_scope;
    bool exclusive;
    bool from_overlay;
    bool from_catalog;
    VEC(GlobalDefault) defaults; // the first that matches counts; the plain one is last
    VEC(Effect) effects;
} Global;

// One key of `set-globals`, `propose-globals`, `require-globals`, or a level above them.
typedef struct Setting {
    Word global;
    Name package; // narrowed to this package, or NULL
    bool one_side;
    Side side;
    WordList values;
    const Condition *condition; // from a [target] table, or NULL
    Name feature;               // from a feature's table, or NULL
    Name profile;               // from a [profile] table, or NULL
} Setting;
typedef VEC(Setting) SettingList;

// When an overlay's capabilities do not apply, or only warn.
typedef struct Leniency {
    WordList unless_env;
    WordList unless_features;
} Leniency;

// One name in a `provides` or `requires` list.
typedef struct Claim {
    Word capability; // with its `global:` prefix, if it has one
    bool provides;   // otherwise it requires
    Name feature;    // NULL if it always holds; a pattern in an overlay that is not applied yet
    const char *advisory; // if set, a breach is a warning with this note
    const Leniency *leniency;
    bool from_overlay;
    bool from_catalog;
} Claim;

typedef struct Declarations {
    VEC(Global) globals;
    SettingList settings; // `set-globals`: targets' tables first, then the package's
    SettingList proposals;
    SettingList requirements;
    VEC(Claim) claims;
    bool inherits_settings;
    Span workspace_key; // a key that counts only in a workspace's root manifest, if there is one
} Declarations;

typedef struct Overlay {
    Word package;
    const char *version; // a requirement, or NULL
    Declarations declarations;
} Overlay;
typedef VEC(Overlay) OverlayList;

// What the root manifest says for the whole workspace.
typedef struct WorkspaceDeclarations {
    SettingList profile_settings;
    Span inheritable_settings; // `workspace.set-globals`, if it is there
    OverlayList overlays;
    bool no_catalog;
    Word feature_unification; // these five are absent unless given
    WordList unify_exclude;
    Word unify_target_host;
    bool unify_dev;
    bool isolate_versions;
} WorkspaceDeclarations;

// Reads a package's keys from its manifest. `workspace` is the whole manifest of its workspace's
// root (perhaps the same one), or NULL. Nothing points into either tree afterwards.
bool declarations_read(Context *ctx, const Toml *manifest, const Toml *workspace,
                       Declarations *declarations);

bool declarations_read_workspace(Context *ctx, const Toml *manifest,
                                 WorkspaceDeclarations *declarations);

// Reads one overlay's table, or an array of them.
bool declarations_read_overlays(Context *ctx, Word package, const Toml *value,
                                OverlayList *overlays);

// Reads a table of settings, such as [globals] in Cargo's configuration.
bool declarations_read_settings(Context *ctx, const Toml *table, SettingList *settings);

// Reads `sys=static,zlib=miniz`. `origin` labels the text in messages, as in "<--globals>".
bool declarations_parse_settings(Context *ctx, const char *origin, const char *text,
                                 SettingList *settings);

// Whether `declarations_read` needs the workspace's manifest for this one.
bool declarations_inherit(const Toml *manifest);

// Whether the manifest has a key in the native spelling, which Cargo warns of or refuses.
bool declarations_are_native(const Toml *manifest);

// Moves every native key under `metadata.ensign` and respells `global::`, so that Cargo accepts the
// manifest without a warning.
void declarations_make_portable(Arena *arena, Toml *manifest);

// Whether `value` is valid for the global; `values.any` lets everything through.
bool global_accepts(const Global *global, const char *value);

// Negative, zero or positive, as `a` comes before, with or after `b` in an ordered global. A value
// that is not listed sorts by its text, with numbers in it taken as numbers.
int global_compare(const Global *global, const char *a, const char *b);

// The listed values and, if it has at most `limit` of them, those of the range.
StrList global_finite_values(Context *ctx, const Global *global, size_t limit);

// "static, dynamic", "8-23", "any path", …
const char *global_describe_values(Arena *arena, const Global *global);

// NULL if the value brings nothing with it.
const Effect *global_effect(const Global *global, Name value);

// A setting's key as it is written: "sys", "host:libz-sys/sys".
const char *setting_key(Arena *arena, const Setting *setting);

// Whether the name has the prefix `global:`.
bool capability_is_global(const char *capability);

const char *side_name(Side side);
Side side_other(Side side);

// What follows a leading `host:` or `target:`, which sets `*side`; NULL if there is neither.
const char *side_parse_prefix(const char *text, Side *side);

#endif
