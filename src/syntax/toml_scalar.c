// The values without quotes or brackets: booleans, numbers and date-times.
#include "syntax/toml_parser.h"

#include <math.h>
#include <string.h>

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// digits = DIGIT *( [ "_" ] DIGIT ). NULL if there are none, or if `at` is NULL.
static const char *skip_digits(const char *at, unsigned base) {
    if (!at || toml_digit_value(*at) >= base) {
        return NULL;
    }
    while (toml_digit_value(at[*at == '_']) < base) {
        at += 1 + (*at == '_');
    }
    return at;
}

static const char *skip_sign(const char *at) {
    return at + (*at == '+' || *at == '-');
}

// dec-int = [ "+" / "-" ] ( "0" / digit1-9 digits )
static const char *skip_decimal(const char *at) {
    at = skip_sign(at);
    return *at == '0' ? at + 1 : skip_digits(at, 10);
}

// float = dec-int [ "." digits ] [ "e" [ "+" / "-" ] digits ] / [ "+" / "-" ] ( "inf" / "nan" )
static bool is_float(const char *text) {
    if (str_eq(skip_sign(text), "inf") || str_eq(skip_sign(text), "nan")) {
        return true;
    }
    const char *at = skip_decimal(text);
    if (at && *at == '.') {
        at = skip_digits(at + 1, 10);
    }
    if (at && (*at == 'e' || *at == 'E')) {
        at = skip_digits(skip_sign(at + 1), 10);
    }
    return at && !*at;
}

// integer = dec-int / "0x" digits / "0o" digits / "0b" digits
// Returns the base, or 0 if `text` is no integer.
static unsigned integer_base(const char *text) {
    static const char letters[] = "xob";
    static const unsigned bases[] = {16, 8, 2};
    const char *letter = *text == '0' ? memchr(letters, text[1], COUNT_OF(bases)) : NULL;
    unsigned base = letter ? bases[letter - letters] : 10;
    const char *end = letter ? skip_digits(text + 2, base) : skip_decimal(text);
    return end && !*end ? base : 0;
}

// False if it does not fit.
static bool convert_integer(const char *text, unsigned base, int64_t *integer) {
    int64_t sign = *text == '-' ? -1 : 1;
    *integer = 0;
    for (const char *at = base == 10 ? skip_sign(text) : text + 2; *at; at++) {
        if (*at != '_' &&
            (__builtin_mul_overflow(*integer, (int64_t)base, integer) ||
             __builtin_add_overflow(*integer, sign * toml_digit_value(*at), integer))) {
            return false;
        }
    }
    return true;
}

// Takes `before` (unless it is NUL), then a number of exactly `digits` digits. -1 if they are not
// there.
static int take_field(const char **at, char before, int digits) {
    const char *next = *at;
    if (before && *next++ != before) {
        return -1;
    }
    int number = 0;
    for (int i = 0; i < digits; i++, next++) {
        if (!is_digit(*next)) {
            return -1;
        }
        number = number * 10 + (*next - '0');
    }
    *at = next;
    return number;
}

static bool within(int number, int least, int greatest) {
    return number >= least && number <= greatest;
}

// full-date = 4DIGIT "-" 2DIGIT "-" 2DIGIT
static bool take_date(const char **at) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int year = take_field(at, '\0', 4);
    int month = take_field(at, '-', 2);
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return year >= 0 && within(month, 1, 12) &&
           within(take_field(at, '-', 2), 1, days[month - 1] + (month == 2 && leap));
}

static bool take_hours_and_minutes(const char **at, char before) {
    return within(take_field(at, before, 2), 0, 23) && within(take_field(at, ':', 2), 0, 59);
}

// partial-time = 2DIGIT ":" 2DIGIT [ ":" 2DIGIT [ "." 1*DIGIT ] ]
static bool take_time(const char **at, char before) {
    if (!take_hours_and_minutes(at, before)) {
        return false;
    }
    if (**at != ':') {
        return true;
    }
    bool valid = within(take_field(at, ':', 2), 0, 60);
    if (take_field(at, '.', 1) >= 0) {
        *at += strspn(*at, "0123456789");
    }
    return valid;
}

// date-time = partial-time / full-date [ ( "T" / " " ) partial-time [ time-offset ] ]
static bool is_datetime(const char *at) {
    if (at[1] && at[2] == ':') {
        return take_time(&at, '\0') && !*at;
    }
    if (!take_date(&at)) {
        return false;
    }
    if (*at && (!strchr("Tt ", *at) || !take_time(&at, *at))) {
        return false;
    }
    if (*at == '+' || *at == '-') {
        return take_hours_and_minutes(&at, *at) && !*at;
    }
    return !at[*at == 'Z' || *at == 'z'];
}

static const char *skip_word(const char *at) {
    while (toml_is_bare(*at) || *at == '.' || *at == '+' || *at == ':') {
        at++;
    }
    return at;
}

static const char *fail_scalar(TomlParser *parser, Span span, const char *text) {
    bool dated =
        is_digit(*text) && strpbrk(text, "-:") && !text[strspn(text, "0123456789TtZz +-:.")];
    Diag *diag = diag_error(parser->ctx, span, "`%s` is not a valid %s", text,
                            dated ? "date or time" : "value");
    if (str_eq(text, "True") || str_eq(text, "False")) {
        diag_help(diag, "booleans are written in lower case");
    } else {
        diag_help(diag, "if it is meant as a string, put it in quotes: `\"%s\"`", text);
    }
    return NULL;
}

const char *toml_read_scalar(TomlParser *parser, const char *at, Toml *value) {
    const char *end = skip_word(at);
    if (end == at) {
        toml_unexpected(parser, at, "a value");
        return NULL;
    }
    if (end - at == sizeof "2000-01-01" - 1 && at[4] == '-' && *end == ' ' && is_digit(end[1])) {
        end = skip_word(end + 1);
    }
    size_t len = (size_t)(end - at);
    if ((len == 4 && memcmp(at, "true", 4) == 0) || (len == 5 && memcmp(at, "false", 5) == 0)) {
        value->kind = TOML_BOOLEAN;
        value->boolean = len == 4;
        return end;
    }
    const char *text = toml_cut(parser, at, end);
    Span span = toml_span(parser, at, end);
    unsigned base = integer_base(text);
    if (base) {
        value->kind = TOML_INTEGER;
        if (!convert_integer(text, base, &value->integer)) {
            diag_error(parser->ctx, span, "this integer does not fit in 64 bits");
            return NULL;
        }
        return end;
    }
    value->kind = is_float(text) ? TOML_FLOAT : TOML_DATETIME;
    value->text = text;
    value->text_len = len;
    if (value->kind == TOML_FLOAT && is_digit(*skip_sign(text)) &&
        isinf(strtod(str_replace(parser->arena, text, "_", ""), NULL))) {
        diag_error(parser->ctx, span, "this float does not fit in 64 bits");
        return NULL;
    }
    return value->kind == TOML_FLOAT || is_datetime(text) ? end : fail_scalar(parser, span, text);
}
