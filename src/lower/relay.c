#include "lower/relay.h"

#include "lower/disguise.h"

#include <ctype.h>
#include <string.h>

typedef struct Attempt {
    Relay *relay;
    Arena *arena;
    Buf line;
    Buf error;
    StrList said;
} Attempt;

// Drops terminal escapes: ESC "[" … letter
static const char *without_colors(Arena *arena, const char *text) {
    Buf plain = {.arena = arena};
    for (; *text; text++) {
        if (*text != '\x1b') {
            buf_add_char(&plain, *text);
            continue;
        }
        while (text[1] && !isalpha((unsigned char)*text)) {
            text++;
        }
    }
    return buf_text(&plain);
}

// Cargo aligns the verbs of its progress lines to end at the twelfth column.
static bool is_progress(const char *line) {
    size_t indent = strspn(line, " ");
    return isupper((unsigned char)line[indent]) && indent + strcspn(line + indent, " ") == 12;
}

static bool is_shown(const Relay *relay, const char *line) {
    if (strstr(line, RELAY_HIDDEN_PREFIX) || strstr(line, "`resolver.feature-unification`")) {
        return false;
    }
    if (strlist_has(relay->said, line)) {
        return false;
    }
    return !relay->terse || relay->site->verbose || is_progress(line) ||
           strstr(line, "network error");
}

static void end_line(Attempt *attempt) {
    const Relay *relay = attempt->relay;
    const char *line = buf_text(&attempt->line);
    line = relay->replica ? replica_unmap(relay->replica, line) : line;
    line = disguise_undo_cfgs(attempt->arena, line);
    const char *plain = without_colors(attempt->arena, line);
    bool is_bar = str_ends_with(plain, "\r");
    if (!is_bar && (attempt->error.len || str_starts_with(plain, "error"))) {
        buf_add(&attempt->error, line);
    } else if (is_bar || is_shown(relay, plain)) {
        process_write(STREAM_ERR, line, strlen(line));
        vec_push(attempt->arena, &attempt->said, plain);
    }
    attempt->line.len = 0;
}

static void take(void *user, Stream stream, const char *data, size_t len) {
    Attempt *attempt = user;
    if (stream == STREAM_OUT) {
        buf_write(attempt->relay->out, data, len);
        return;
    }
    for (size_t i = 0; i < len; i++) {
        buf_add_char(&attempt->line, data[i]);
        if (data[i] == '\n' || data[i] == '\r') {
            end_line(attempt);
        }
    }
    if (len == 0 && attempt->line.len) {
        end_line(attempt);
    }
}

// Cargo sees a pipe, and would leave out what it shows on a terminal.
static void keep_terminal(const Site *site, Command *command) {
    Arena *arena = site->ctx->arena;
    size_t width = process_terminal_width(STREAM_ERR);
    Name progress = config_word(site->config, "term.progress.when").name;
    if (site->color) {
        command_set_env(arena, command, "CARGO_TERM_COLOR", "always");
    }
    if (width && !site->quiet && (!progress || str_eq(progress, "auto"))) {
        command_set_env(arena, command, "CARGO_TERM_PROGRESS_WHEN", "always");
        command_set_env(arena, command, "CARGO_TERM_PROGRESS_WIDTH",
                        str_format(arena, "%zu", width));
    }
}

int relay_run(Relay *relay, Command command) {
    Context *ctx = relay->site->ctx;
    Attempt attempt = {relay, ctx->arena, .line.arena = ctx->arena, .error.arena = ctx->arena};
    keep_terminal(relay->site, &command);
    if (relay->out) {
        relay->out->len = 0;
    }
    int status = command_stream(ctx, &command, (Pipes){relay->out != NULL, true, take, &attempt});
    strlist_extend(ctx->arena, &relay->said, attempt.said);
    relay->error = buf_text(&attempt.error);
    relay->plain_error = without_colors(ctx->arena, relay->error);
    return status;
}

void relay_report(const Relay *relay) {
    if (relay->error) {
        process_write(STREAM_ERR, relay->error, strlen(relay->error));
    }
}
