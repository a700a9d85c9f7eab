#include "lower/relay.h"

#include "lower/disguise.h"
#include "lower/filter.h"

#include <ctype.h>
#include <string.h>

typedef struct Attempt {
    Relay *relay;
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

static bool is_shown(const Relay *relay, Arena *scratch, const char *line) {
    if (strstr(line, RELAY_HIDDEN_PREFIX) || filter_warns_of_own_key(scratch, line)) {
        return false;
    }
    if (strlist_has(relay->said, line)) {
        return false;
    }
    return !relay->terse || relay->site->verbose || is_progress(line) ||
           strstr(line, "network error");
}

static void take_line(void *user, Arena *scratch, Stream stream, const char *line, size_t len) {
    Attempt *attempt = user;
    const Relay *relay = attempt->relay;
    if (stream == STREAM_OUT) {
        buf_write(relay->out, line, len);
        return;
    }
    line = disguise_undo_cfgs(scratch, relay->replica ? replica_unmap(relay->replica, line) : line);
    const char *plain = without_colors(attempt->error.arena, line);
    bool is_bar = !str_ends_with(plain, "\n");
    if (!is_bar && (attempt->error.len || str_starts_with(plain, "error"))) {
        buf_add(&attempt->error, line);
    } else if (is_bar || is_shown(relay, scratch, plain)) {
        process_write(STREAM_ERR, line, strlen(line));
        vec_push(attempt->error.arena, &attempt->said, plain);
    }
}

int relay_run(Relay *relay, Command command) {
    Context *ctx = relay->site->ctx;
    Attempt attempt = {relay, .error.arena = ctx->arena};
    Lines lines = {ctx->arena, take_line, &attempt, .progress = true};
    if (relay->out) {
        relay->out->len = 0;
    }
    Pipes pipes = {relay->out != NULL, true, lines_feed, &lines, process_is_terminal(STREAM_ERR)};
    int status = command_stream(ctx, &command, pipes);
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
