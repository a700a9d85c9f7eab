// How packages are named: IDs, and the specifications that people write.
#include "base/diag.h"
#include "base/path.h"
#include "cargo/graph.h"
#include "cargo/reader.h"

#include <ctype.h>
#include <string.h>

const char *package_id(Arena *arena, const Package *package) {
    const char *source = source_id(arena, &package->source);
    const char *last = path_file_name(source);
    size_t len = strcspn(last, "?");
    if (len == strlen(package->name) && memcmp(last, package->name, len) == 0) {
        return str_concat(arena, source, "#", package->version_text, NULL);
    }
    return str_concat(arena, source, "#", package->name, "@", package->version_text, NULL);
}

const char *package_display(Arena *arena, const Package *package) {
    const Source *source = &package->source;
    const char *title = str_concat(arena, package->name, " v", package->version_text, NULL);
    if (source->kind == SOURCE_GIT) {
        return str_format(arena, "%s (%s%s#%.8s)", title, source->location,
                          source_query(arena, source), source->commit ? source->commit : "");
    }
    if (source->kind == SOURCE_PATH) {
        return str_concat(arena, title, " (", source->location, ")", NULL);
    }
    const char *registry = source->registry ? source->registry : source->location;
    return registry ? str_format(arena, "%s (registry `%s`)", title, registry) : title;
}

// `name`, `name@version`, or the older `name:version`.
static void split_version(Arena *arena, const char *text, PackageSpec *spec) {
    const char *mark = strrchr(text, '@');
    mark = mark ? mark : strrchr(text, ':');
    spec->name = mark ? str_slice(arena, text, (size_t)(mark - text)) : text;
    spec->version = mark ? mark + 1 : NULL;
}

static void split_url(Arena *arena, const char *text, PackageSpec *spec) {
    const char *hash = strchr(text, '#');
    spec->url = hash ? str_slice(arena, text, (size_t)(hash - text)) : text;
    spec->name = path_file_name(str_slice(arena, text, strcspn(text, "?#")));
    if (hash && isdigit((unsigned char)hash[1]) && !strpbrk(hash, "@:")) {
        spec->version = hash + 1;
    } else if (hash) {
        split_version(arena, hash + 1, spec);
    }
}

bool package_spec_parse(Context *ctx, const char *text, PackageSpec *spec) {
    *spec = (PackageSpec){.text = text};
    if (strstr(text, "://")) {
        split_url(ctx->arena, text, spec);
    } else {
        split_version(ctx->arena, text, spec);
    }
    Version version;
    int parts = 0;
    const char *fault =
        spec->version ? version_parse_partial(spec->version, &version, &parts) : NULL;
    if (fault) {
        diag_error(ctx, NO_SPAN, "invalid package ID specification `%s`: %s", text, fault);
        return false;
    }
    if (!names_check(ctx, NAME_PACKAGE, spec->name, NO_SPAN)) {
        diag_note(*vec_last(&ctx->diags), "`%s` is not a package ID specification", text);
        return false;
    }
    return true;
}

static bool version_matches(const char *partial, const Package *package) {
    Version wanted;
    int parts = 0;
    if (version_parse_partial(partial, &wanted, &parts)) {
        return false;
    }
    const Version *version = &package->version;
    if (parts == 3) {
        return strchr(partial, '+') ? str_eq(partial, package->version_text)
                                    : version_compare(&wanted, version) == 0;
    }
    return !version->pre_len && wanted.major == version->major &&
           (parts == 1 || wanted.minor == version->minor);
}

bool package_spec_matches(Arena *arena, const PackageSpec *spec, const Package *package) {
    return str_eq(spec->name, package->name) &&
           (!spec->version || version_matches(spec->version, package)) &&
           (!spec->url || str_eq(spec->url, source_url(arena, &package->source)) ||
            str_eq(spec->url, source_id(arena, &package->source)));
}

PackageList package_spec_filter(Arena *arena, const PackageSpec *spec, PackageList packages) {
    PackageList matches = {0};
    VEC_EACH (const PackageRef, package, packages) {
        if (package_spec_matches(arena, spec, *package)) {
            vec_push(arena, &matches, *package);
        }
    }
    return matches;
}

const char *package_spec_end(const char *text) {
    const char *name = strstr(text, "://") ? strchr(text, '#') : text;
    return name ? strchr(name, '/') : NULL;
}

StrList package_names(Arena *arena, PackageList packages) {
    StrList names = {0};
    VEC_EACH (const PackageRef, package, packages) {
        vec_push(arena, &names, (*package)->name);
    }
    return names;
}

const char *package_spec_of(Arena *arena, const Graph *graph, const Package *package) {
    bool has_namesake = false;
    for (const Package *other = graph_find(graph, package->name); other; other = other->namesake) {
        if (other != package && version_compare(&other->version, &package->version) == 0) {
            return package_id(arena, package);
        }
        has_namesake |= other != package;
    }
    return has_namesake ? str_concat(arena, package->name, "@", package->version_text, NULL)
                        : package->name;
}
