#include "lower/filter.h"

#include "base/path.h"
#include "lower/pin.h"

#include <jansson.h>
#include <string.h>

static const char *const resolver_keys[] = {
    "feature-unification", "unify-exclude", "unify-target-host", "unify-dev", "isolate-versions",
};

bool filter_config_warns(const Config *config) {
    const Toml *resolver = toml_get(config_table(config), "resolver");
    for (size_t i = 0; i < COUNT_OF(resolver_keys); i++) {
        if (toml_get(resolver, resolver_keys[i])) {
            return true;
        }
    }
    const Toml *profiles = toml_get(config_table(config), "profile");
    TOML_EACH (profile, profiles) {
        if (toml_get(profile->value, "set-globals")) {
            return true;
        }
    }
    return false;
}

bool filter_warns_of_own_key(Arena *arena, const char *line) {
    if (strstr(line, "ignoring `resolver.feature-unification`")) {
        return true;
    }
    const char *unused = strstr(line, "unused config key `");
    for (size_t i = 0; unused && i < COUNT_OF(resolver_keys); i++) {
        if (strstr(unused, str_format(arena, "`resolver.%s`", resolver_keys[i]))) {
            return true;
        }
    }
    return unused && strstr(unused, ".set-globals`");
}

// A target may require the feature of a dependency that the shadow leaves out.
static void expect_missing_lines(Filter *filter, const Manifest *manifest) {
    Context *ctx = filter->site->ctx;
    VEC_EACH (const Target, target, manifest->targets) {
        VEC_EACH (const Word, required, target->required_features) {
            Enable enable = enable_parse(ctx, required->name, required->span);
            VEC_EACH (const Dep, dep, manifest->deps) {
                if (enable.kind == ENABLE_DEP_FEATURE && dep->key == enable.dep) {
                    strlist_add(ctx->arena, &filter->untrue,
                                str_format(ctx->arena,
                                           "of target `%s`: dependency `%s` does not exist",
                                           target->name, dep->key));
                }
            }
        }
    }
}

void filter_set_shadow(Filter *filter, const Shadow *shadow) {
    Context *ctx = filter->site->ctx;
    Arena *arena = ctx->arena;
    filter->shadow = shadow;
    VEC_EACH (const PlacedRef, item, shadow->layout->placed) {
        const Placed *placed = *item;
        if (placed->selected) {
            expect_missing_lines(filter, placed->manifest);
        }
        if (!placed->dir) {
            continue;
        }
        Package copy = layout_disguise(ctx, placed, shadow->root);
        map_put(arena, &filter->packages, intern(ctx, package_id(arena, &copy)), placed);
        if (placed->moved) {
            vec_push(arena, &filter->places,
                     (Replacement){package_display(arena, &copy),
                                   package_display(arena, placed->package)});
            vec_push(arena, &filter->places,
                     (Replacement){copy.source.location, placed->manifest->dir});
            const char *near =
                placed->package->source.kind == SOURCE_PATH
                    ? path_beneath(placed->manifest->dir, filter->site->workspace->root_dir)
                    : NULL;
            const char *dir = near ? near : placed->manifest->dir;
            vec_push(arena, &filter->places,
                     (Replacement){str_format(arena, "%s/", placed->dir),
                                   *dir ? str_format(arena, "%s/", dir) : ""});
        }
    }
    vec_push(arena, &filter->places,
             (Replacement){shadow->root, filter->site->workspace->root_dir});
}

static const char *replace_all(Arena *arena, const char *text, ReplacementList replacements) {
    VEC_EACH (const Replacement, replacement, replacements) {
        if (strstr(text, replacement->from)) {
            text = str_replace(arena, text, replacement->from, replacement->to);
        }
    }
    return text;
}

// Removes each `before`, a name that lowering made up, and `after`.
static const char *remove_synthetic(Arena *arena, const char *text, const char *before,
                                    const char *after) {
    const char *start = str_format(arena, "%s" SYNTHETIC, before);
    Buf kept = {.arena = arena};
    for (const char *found = NULL; (found = strstr(text, start));) {
        const char *end = found + strlen(start);
        end += strspn(end, "0123456789abcdefghijklmnopqrstuvwxyz");
        bool whole = str_starts_with(end, after);
        buf_write(&kept, text, (size_t)((whole ? found : end) - text));
        text = whole ? end + strlen(after) : end;
    }
    buf_add(&kept, text);
    return buf_text(&kept);
}

// They show in the commands of `--verbose`, in lists of packages, and in the versions of namesakes.
static const char *hide_synthetic(Arena *arena, const char *text) {
    static const char *const surroundings[][2] = {
        {" --cfg 'feature=\"", "\"'"},
        {", \"", "\""},
        {"\"", "\", "},
        {"\"", "\""},
        {", ", ""},
        {"", ", "},
        {"+", ""},
    };
    for (size_t i = 0; i < COUNT_OF(surroundings); i++) {
        text = remove_synthetic(arena, text, surroundings[i][0], surroundings[i][1]);
    }
    return text;
}

static const char *filter_text(const Filter *filter, Arena *arena, const char *line) {
    if (filter_warns_of_own_key(arena, line)) {
        return "";
    }
    VEC_EACH (const Str, warning, filter->untrue) {
        if (strstr(line, *warning)) {
            return "";
        }
    }
    line = replace_all(arena, line, filter->disguises);
    if (!filter->shadow) {
        return line;
    }
    if (strstr(line, " " PIN_NAME " v" PIN_VERSION) || strstr(line, PIN_DIR "/")) {
        return "";
    }
    if (strstr(line, filter->shadow->root) || strstr(line, OWN_DIR "/")) {
        line = replace_all(arena, line, filter->places);
    }
    return strstr(line, SYNTHETIC) ? hide_synthetic(arena, line) : line;
}

static void restore_path(Arena *arena, json_t *object, const char *key, const char *copy,
                         const char *real) {
    const char *path = json_string_value(json_object_get(object, key));
    const char *rest = path ? path_beneath(path, copy) : NULL;
    if (rest) {
        json_object_set_new(object, key, json_string(path_join(arena, real, rest)));
    }
}

static void restore_package(const Filter *filter, Arena *arena, json_t *message,
                            const Placed *placed) {
    const char *copy = path_resolve(arena, filter->shadow->root, placed->dir);
    json_object_set_new(message, "package_id", json_string(package_id(arena, placed->package)));
    restore_path(arena, message, "manifest_path", copy, placed->manifest->dir);
    restore_path(arena, json_object_get(message, "target"), "src_path", copy,
                 placed->manifest->dir);
    json_t *features = json_object_get(message, "features");
    for (size_t i = json_array_size(features); i-- > 0;) {
        const char *feature = json_string_value(json_array_get(features, i));
        if (feature && str_starts_with(feature, SYNTHETIC)) {
            json_array_remove(features, i);
        }
    }
}

static const char *filter_message(const Filter *filter, Arena *arena, const char *line) {
    if (filter->more_builds && str_starts_with(line, "{\"reason\":\"build-finished\"")) {
        return "";
    }
    bool copied = filter->shadow && str_starts_with(line, "{\"reason\":") &&
                  strstr(line, "\"package_id\":\"path+");
    json_t *message = copied ? json_loads(line, JSON_ALLOW_NUL, NULL) : NULL;
    const char *id = json_string_value(json_object_get(message, "package_id"));
    const Placed *placed = id ? map_get(&filter->packages, intern(filter->site->ctx, id)) : NULL;
    if (copied && placed) {
        restore_package(filter, arena, message, placed);
        char *text = json_dumps(message, JSON_COMPACT);
        line = text ? str_format(arena, "%s\n", text) : line;
        free(text);
    } else if (id && str_ends_with(id, "#" PIN_NAME "@" PIN_VERSION)) {
        line = "";
    }
    json_decref(message);
    return line;
}

void filter_line(void *user, Arena *scratch, Stream stream, const char *line, size_t len) {
    const Filter *filter = user;
    if (strlen(line) == len) {
        line = stream == STREAM_OUT ? filter_message(filter, scratch, line)
                                    : filter_text(filter, scratch, line);
        len = strlen(line);
    }
    process_write(stream, line, len);
}
