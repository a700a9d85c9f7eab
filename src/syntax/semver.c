#include "syntax/semver.h"

#include <string.h>

#define DIGITS "0123456789"
#define IDENTIFIER DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-"
#define MOST_COMPARATORS 32 // Cargo's limit

typedef enum Operator {
    OP_AT_LEAST,
    OP_AT_MOST,
    OP_GREATER,
    OP_LESS,
    OP_EXACT,
    OP_TILDE,
    OP_CARET,
} Operator;

typedef struct Comparator {
    Operator op;
    Version version;
    int parts; // how many numbers were given
} Comparator;

typedef struct Requirement {
    Comparator comparators[MOST_COMPARATORS];
    size_t len;
} Requirement;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_wildcard(char c) {
    return c == '*' || c == 'x' || c == 'X';
}

static const char *skip_spaces(const char *at) {
    while (*at == ' ') {
        at++;
    }
    return at;
}

// Like the public parsers, those below return NULL or what is wrong. They advance `*at`.

// number = "0" / digit1-9 *DIGIT
static const char *parse_number(const char **at, uint64_t *number) {
    if (!is_digit(**at)) {
        return "a number is missing";
    }
    if (**at == '0' && is_digit((*at)[1])) {
        return "a number has a leading zero";
    }
    for (*number = 0; is_digit(**at); (*at)++) {
        if (__builtin_mul_overflow(*number, 10U, number) ||
            __builtin_add_overflow(*number, (uint64_t)(**at - '0'), number)) {
            return "a number does not fit in 64 bits";
        }
    }
    return NULL;
}

// identifiers = identifier *( "." identifier ), after the sign that `*at` points at
static const char *parse_identifiers(const char **at) {
    bool pre_release = **at == '-';
    do {
        const char *start = *at + 1;
        size_t len = strspn(start, IDENTIFIER);
        if (!len) {
            return pre_release ? "a part of the pre-release is empty"
                               : "a part of the build metadata is empty";
        }
        if (pre_release && len > 1 && *start == '0' && strspn(start, DIGITS) == len) {
            return "a number in the pre-release has a leading zero";
        }
        *at = start + len;
    } while (**at == '.');
    return NULL;
}

// partial = number [ "." number [ "." number [ "-" identifiers ] [ "+" identifiers ] ] ]
// It stops before a dot that a wildcard follows.
static const char *parse_partial(const char **at, Version *version, int *parts) {
    *version = (Version){0};
    uint64_t *numbers[] = {&version->major, &version->minor, &version->patch};
    const char *problem = parse_number(at, numbers[0]);
    for (*parts = 1; !problem && *parts < 3 && **at == '.' && !is_wildcard((*at)[1]); (*parts)++) {
        (*at)++;
        problem = parse_number(at, numbers[*parts]);
    }
    if (!problem && *parts == 3 && **at == '-') {
        version->pre = *at + 1;
        problem = parse_identifiers(at);
        version->pre_len = problem ? 0 : (size_t)(*at - version->pre);
    }
    return !problem && *parts == 3 && **at == '+' ? parse_identifiers(at) : problem;
}

const char *version_parse_partial(const char *text, Version *version, int *parts) {
    const char *problem = parse_partial(&text, version, parts);
    return !problem && *text ? "there is unexpected text after the numbers" : problem;
}

const char *version_parse(const char *text, Version *version) {
    int parts = 0;
    const char *problem = version_parse_partial(text, version, &parts);
    return !problem && parts < 3 ? "a version has three numbers, as in `1.2.0`" : problem;
}

static int compare_numbers(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

// By the first `parts` numbers only.
static int compare_parts(const Version *a, const Version *b, int parts) {
    int order = compare_numbers(a->major, b->major);
    order = order || parts < 2 ? order : compare_numbers(a->minor, b->minor);
    return order || parts < 3 ? order : compare_numbers(a->patch, b->patch);
}

// Numbers come before words. They have no leading zeros, so the longer is the greater.
static int compare_identifiers(const char *a, size_t a_len, const char *b, size_t b_len) {
    bool a_numeric = strspn(a, DIGITS) == a_len;
    bool b_numeric = strspn(b, DIGITS) == b_len;
    if (a_numeric != b_numeric) {
        return a_numeric ? -1 : 1;
    }
    int by_length = compare_numbers(a_len, b_len);
    int by_text = memcmp(a, b, a_len < b_len ? a_len : b_len);
    return (a_numeric && by_length) || !by_text ? by_length : (by_text > 0) - (by_text < 0);
}

static int compare_pre_releases(const Version *a, const Version *b) {
    if (!a->pre_len || !b->pre_len) {
        return !a->pre_len - !b->pre_len; // a release follows its pre-releases
    }
    size_t at = 0;
    while (at < a->pre_len && at < b->pre_len) {
        size_t len = strspn(a->pre + at, IDENTIFIER);
        int order =
            compare_identifiers(a->pre + at, len, b->pre + at, strspn(b->pre + at, IDENTIFIER));
        if (order) {
            return order;
        }
        at += len + 1;
    }
    return compare_numbers(a->pre_len, b->pre_len);
}

int version_compare(const Version *a, const Version *b) {
    int order = compare_parts(a, b, 3);
    return order ? order : compare_pre_releases(a, b);
}

// comparator = [ ">=" / "<=" / ">" / "<" / "=" / "~" / "^" ] partial *( "." wildcard )
static const char *parse_comparator(const char **at, Comparator *comparator) {
    static const char *const signs[] = {">=", "<=", ">", "<", "=", "~", "^"};
    const char *after_sign = NULL;
    comparator->op = OP_CARET;
    for (size_t i = 0; i < COUNT_OF(signs) && !after_sign && !is_digit(**at); i++) {
        after_sign = str_after(*at, signs[i]);
        comparator->op = after_sign ? (Operator)i : OP_CARET;
    }
    *at = skip_spaces(after_sign ? after_sign : *at);
    if (is_wildcard(**at)) {
        return "a wildcard for the major version must stand alone";
    }
    const char *problem = parse_partial(at, &comparator->version, &comparator->parts);
    for (int i = comparator->parts; !problem && i < 3 && **at == '.'; i++) {
        if (!is_wildcard((*at)[1])) {
            return "only a wildcard can follow a wildcard";
        }
        comparator->op = after_sign ? comparator->op : OP_EXACT;
        *at += 2;
    }
    return problem;
}

// requirement = wildcard / comparator *( "," comparator )
static const char *parse_requirement(const char *at, Requirement *requirement) {
    requirement->len = 0;
    at = skip_spaces(at);
    if (is_wildcard(*at) && !*skip_spaces(at + 1)) {
        return NULL;
    }
    while (requirement->len < MOST_COMPARATORS) {
        const char *problem = parse_comparator(&at, &requirement->comparators[requirement->len++]);
        at = skip_spaces(at);
        if (problem || !*at) {
            return problem;
        }
        if (*at != ',') {
            return "a comma or the end must follow a version";
        }
        at = skip_spaces(at + 1);
    }
    return "it has too many comparisons";
}

// How many leading numbers `^` keeps fixed: up to the first that is not zero.
static int caret_fixed_parts(const Comparator *comparator) {
    if (comparator->version.major || comparator->parts == 1) {
        return 1;
    }
    return comparator->version.minor || comparator->parts == 2 ? 2 : 3;
}

static bool comparator_matches(const Comparator *comparator, const Version *version) {
    const Version *bound = &comparator->version;
    int parts = comparator->parts;
    int order = parts == 3 ? version_compare(version, bound) : compare_parts(version, bound, parts);
    // A partial bound such as `=1.2` stands for releases only, except after `^`.
    bool equal = order == 0 && (parts == 3 || !version->pre_len);
    switch (comparator->op) {
    case OP_AT_LEAST:
        return equal || order > 0;
    case OP_AT_MOST:
        return equal || order < 0;
    case OP_GREATER:
        return order > 0;
    case OP_LESS:
        return order < 0;
    case OP_EXACT:
        return equal;
    case OP_TILDE:
        return (equal || order > 0) && compare_parts(version, bound, parts < 2 ? parts : 2) == 0;
    case OP_CARET:
        break;
    }
    return order >= 0 && compare_parts(version, bound, caret_fixed_parts(comparator)) == 0;
}

const char *version_req_check(const char *req) {
    Requirement requirement;
    return parse_requirement(req, &requirement);
}

bool version_req_matches(const char *req, const Version *version) {
    Requirement requirement;
    if (parse_requirement(req, &requirement)) {
        return false;
    }
    // A pre-release matches only if some comparator names a pre-release of the same version.
    bool admitted = !version->pre_len;
    for (size_t i = 0; i < requirement.len; i++) {
        const Comparator *comparator = &requirement.comparators[i];
        if (!comparator_matches(comparator, version)) {
            return false;
        }
        admitted |= comparator->version.pre_len && !compare_parts(version, &comparator->version, 3);
    }
    return admitted;
}
