#include "explain/compat.h"

#include "explain/form.h"
#include "explain/record.h"
#include "syntax/semver.h"

void compat_add(Comparison *comparison, Impact impact, const char *kind, Word subject,
                const char *format, ...) {
    Arena *arena = comparison->ctx->arena;
    va_list args;
    va_start(args, format);
    const char *message = str_vformat(arena, format, args);
    va_end(args);
    vec_push(arena, &comparison->revisions,
             (Revision){impact, kind, subject.name, message, subject.span});
    comparison->impact = impact > comparison->impact ? impact : comparison->impact;
}

Comparison compat_compare(Context *ctx, const Release *old, const Release *new) {
    Comparison comparison = {.ctx = ctx, .old = old, .new = new};
    compat_compare_globals(&comparison);
    compat_compare_capabilities(&comparison);
    return comparison;
}

bool compat_needs_new_version(const Comparison *comparison) {
    Version version;
    if (comparison->impact != IMPACT_BREAKING ||
        version_parse(comparison->new->version, &version)) {
        return false;
    }
    version.pre_len = 0; // a pre-release stands for the release that it leads to
    return version_req_matches(comparison->old->version, &version);
}

const char *compat_impact_name(Impact impact) {
    static const char *const names[] = {"unchanged", "compatible", "context-dependent", "breaking"};
    return names[impact];
}

void compat_print(const Comparison *comparison, Buf *out) {
    Arena *arena = comparison->ctx->arena;
    buf_format(out, "%s v%s -> v%s: %s\n", comparison->new->name,
               form_line(arena, comparison->old->version), comparison->new->version,
               compat_impact_name(comparison->impact));
    for (Impact impact = IMPACT_BREAKING; impact > IMPACT_NONE; impact--) {
        VEC_EACH (const Revision, revision, comparison->revisions) {
            if (revision->impact == impact) {
                buf_format(out, "  %-17s  %s\n", compat_impact_name(impact),
                           form_line(arena, revision->message));
            }
        }
    }
}

json_t *compat_record(const Comparison *comparison) {
    Arena *arena = comparison->ctx->arena;
    json_t *changes = json_array();
    VEC_EACH (const Revision, revision, comparison->revisions) {
        json_array_append_new(changes,
                              json_pack("{sssssososo}", "kind", revision->kind, "compatibility",
                                        compat_impact_name(revision->impact), "name",
                                        record_text(arena, revision->subject), "message",
                                        record_text(arena, revision->message), "place",
                                        record_place(comparison->ctx, revision->span)));
    }
    return json_pack("{sososossso}", "name", record_text(arena, comparison->new->name),
                     "old_version", record_text(arena, comparison->old->version), "new_version",
                     record_text(arena, comparison->new->version), "compatibility",
                     compat_impact_name(comparison->impact), "changes", changes);
}
