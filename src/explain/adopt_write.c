// A proposal as TOML and as JSON.
#include "explain/adopt.h"

#include "base/diag.h"
#include "explain/record.h"

const char *adopt_destination(const Graph *graph, const Adoption *adoption) {
    return adoption->package->member ? adoption->package->manifest->path : graph->root_manifest;
}

static StrList with_key(Arena *arena, StrList keys, const char *key) {
    StrList longer = {0};
    strlist_extend(arena, &longer, keys);
    vec_push(arena, &longer, key);
    return longer;
}

// `feature` is NULL for a claim that always holds.
static bool add_claim(TomlEdit *edit, StrList keys, const char *feature, const char *verb,
                      const char *capability) {
    Arena *arena = edit->ctx->arena;
    keys = feature ? with_key(arena, keys, "features") : keys;
    uint32_t header_len = keys.len;
    keys = with_key(arena, feature ? with_key(arena, keys, feature) : keys, verb);
    return toml_edit_add(edit, keys, header_len,
                         toml_new_strings(arena, with_key(arena, (StrList){0}, capability)));
}

// The guards were read in one version, so the overlay is for that and those compatible with it.
static bool open_overlay(TomlEdit *edit, const Package *package, StrList keys) {
    Arena *arena = edit->ctx->arena;
    const Toml *existing = edit->root;
    VEC_EACH (const Str, key, keys) {
        existing = toml_get(existing, *key);
    }
    if (existing && existing->kind == TOML_TABLE) {
        const Toml *req = toml_get(existing, "version");
        if (!req || version_req_matches(req->text, &package->version)) {
            return true;
        }
        Diag *diag = diag_error(edit->ctx, NO_SPAN, "the overlay for `%s` is for `%s`, not for %s",
                                package->name, req->text, package->version_text);
        diag_help(diag, "write its header as `[[%s]]`, so that another can follow",
                  str_join(arena, keys, "."));
        return false;
    }
    const char *version = str_split(arena, package->version_text, "+").items[0];
    return (!existing || toml_edit_add_array_table(edit, keys)) &&
           toml_edit_add(edit, with_key(arena, keys, "version"), keys.len,
                         toml_new_string(arena, version));
}

bool adopt_declare(TomlEdit *edit, const Adoption *adoption, bool has_workspace) {
    Arena *arena = edit->ctx->arena;
    const Package *package = adoption->package;
    // Adding `workspace.metadata` to a lone package would make it the root of a workspace.
    bool shared = !package->member && has_workspace;
    StrList keys =
        str_split(arena, shared ? "workspace.metadata.ensign" : "package.metadata.ensign", ".");
    bool ok = true;
    if (!package->member) {
        keys = with_key(arena, with_key(arena, keys, "overlay"), package->name);
        ok = open_overlay(edit, package, keys);
    }
    VEC_EACH (const Capability, capability, adoption->capabilities) {
        ok = ok &&
             (!capability->required || add_claim(edit, keys, NULL, "requires", capability->name));
    }
    VEC_EACH (const Capability, capability, adoption->capabilities) {
        VEC_EACH (const Str, feature, capability->providers) {
            ok = ok && add_claim(edit, keys, *feature, "provides", capability->name);
        }
        VEC_EACH (const Str, feature, capability->required_by) {
            ok = ok && add_claim(edit, keys, *feature, "requires", capability->name);
        }
    }
    return ok;
}

json_t *adopt_record(Context *ctx, const Graph *graph, const Adoption *adoption, const char *toml) {
    Arena *arena = ctx->arena;
    json_t *capabilities = json_array();
    VEC_EACH (const Capability, capability, adoption->capabilities) {
        json_array_append_new(capabilities,
                              json_pack("{sososbso}", "name", record_text(arena, capability->name),
                                        "providers", record_texts(arena, capability->providers),
                                        "required", capability->required, "required_by",
                                        record_texts(arena, capability->required_by)));
    }
    json_t *guards = json_array();
    VEC_EACH (const Verdict, verdict, adoption->verdicts) {
        json_array_append_new(guards,
                              json_pack("{sosbso}", "place", record_place(ctx, verdict->guard),
                                        "replaced", !verdict->obstacle, "obstacle",
                                        record_text(arena, verdict->obstacle)));
    }
    return record_merge(record_package(arena, adoption->package),
                        json_pack("{sososbsoso}", "capabilities", capabilities, "guards", guards,
                                  "overlay", !adoption->package->member, "manifest",
                                  record_text(arena, adopt_destination(graph, adoption)), "toml",
                                  record_text(arena, toml)));
}
