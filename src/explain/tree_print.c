// A Tree as text, line for line as `cargo tree` prints it.
#include "base/process.h"
#include "base/text.h"
#include "explain/tree.h"

#define FLUSH_SIZE 65536
#define STYLE_RESET "\x1b[0m"

// A vertex whose arrows are being printed.
typedef struct Frame {
    const Vertex *vertex;
    uint32_t next;  // among its arrows
    ArrowKind kind; // of the section that is open
    bool more;      // another arrow of that section is to come
} Frame;

typedef struct Printer {
    const Tree *tree;
    const TreeOptions *options;
    Buf out;
    VEC(Frame) frames;
    bool *printed;
    bool *open; // it has a frame
} Printer;

static bool flush(Printer *printer) {
    size_t len = printer->out.len;
    printer->out.len = 0;
    return !len || process_write(STREAM_OUT, printer->out.data, len);
}

static void add_styled(Printer *printer, const char *style, const char *text) {
    bool color = printer->options->color;
    buf_add(&printer->out, color ? style : "");
    buf_add(&printer->out, text);
    buf_add(&printer->out, color ? STYLE_RESET : "");
}

static const char *line_style(ArrowKind kind) {
    static const char *const styles[] = {"\x1b[2m", "\x1b[1;34m", "\x1b[1;36m", "\x1b[2;35m"};
    return styles[kind];
}

// The lines that run down past a row, one for each of the first `count` frames.
static void add_rails(Printer *printer, uint32_t count) {
    const char *rail = printer->options->ascii ? "|   " : "│   ";
    for (uint32_t i = 0; i < count; i++) {
        const Frame *frame = &printer->frames.items[i];
        add_styled(printer, line_style(frame->kind), frame->more ? rail : "    ");
    }
}

static void add_prefix(Printer *printer) {
    static const char *const branches[2][2] = {{"└── ", "├── "}, {"`-- ", "|-- "}};
    uint32_t depth = printer->frames.len;
    if (printer->options->prefix == PREFIX_DEPTH) {
        buf_format(&printer->out, "%u", depth);
    } else if (printer->options->prefix == PREFIX_INDENT && depth) {
        const Frame *parent = vec_last(&printer->frames);
        add_rails(printer, depth - 1);
        add_styled(printer, line_style(parent->kind),
                   branches[printer->options->ascii][parent->more]);
    }
}

static void print_vertex(Printer *printer, Vertex *vertex) {
    bool repeat = printer->open[vertex->index] ||
                  (printer->printed[vertex->index] && !printer->options->no_dedupe);
    printer->printed[vertex->index] = true;
    add_prefix(printer);
    buf_add(&printer->out, tree_label(printer->tree, vertex));
    if (repeat && vertex->arrows.len) {
        buf_add_char(&printer->out, ' ');
        add_styled(printer, "\x1b[2;33m", "(*)");
    }
    buf_add_char(&printer->out, '\n');
    if (!repeat) {
        printer->open[vertex->index] = true;
        vec_push(printer->out.arena, &printer->frames, (Frame){vertex});
    }
}

// Cargo prints a heading even if `--depth` or `--prune` leaves nothing under it.
static void open_section(Printer *printer, Frame *frame, ArrowKind kind) {
    frame->kind = kind;
    if (printer->options->prefix == PREFIX_INDENT && (kind == ARROW_BUILD || kind == ARROW_DEV)) {
        add_rails(printer, printer->frames.len - 1);
        add_styled(printer, line_style(kind),
                   kind == ARROW_BUILD ? "[build-dependencies]" : "[dev-dependencies]");
        buf_add_char(&printer->out, '\n');
    }
}

static bool section_goes_on(const Frame *frame) {
    const Vertex *vertex = frame->vertex;
    for (uint32_t i = frame->next; i < vertex->arrows.len; i++) {
        if (!vertex->arrows.items[i].to->hidden) {
            return vertex->arrows.items[i].kind == frame->kind;
        }
    }
    return false;
}

static void take_step(Printer *printer) {
    Frame *frame = vec_last(&printer->frames);
    if (frame->next == frame->vertex->arrows.len) {
        printer->open[frame->vertex->index] = false;
        printer->frames.len--;
        return;
    }
    const Arrow *arrow = &frame->vertex->arrows.items[frame->next++];
    if (arrow->kind != frame->kind) {
        open_section(printer, frame, arrow->kind);
    }
    if (!arrow->to->hidden && printer->frames.len <= printer->options->depth) {
        frame->more = section_goes_on(frame);
        print_vertex(printer, arrow->to);
    }
}

// A script that gives a pattern gets only its lines on stdout.
static bool print_reasons(Printer *printer, const Duplicate *duplicate) {
    Buf reasons = {.arena = printer->out.arena};
    Buf safe = {.arena = printer->out.arena};
    duplicates_print(duplicate, &reasons);
    text_add_printable(&safe, reasons.data, reasons.len);
    Stream stream = printer->options->has_pattern ? STREAM_ERR : STREAM_OUT;
    return flush(printer) && process_write(stream, safe.data, safe.len);
}

bool tree_print(const Tree *tree) {
    Arena *arena = tree->ctx->arena;
    Printer printer = {
        .tree = tree,
        .options = tree->options,
        .out = {.arena = arena},
        .printed = NEW_ARRAY(arena, bool, tree->vertices.len),
        .open = NEW_ARRAY(arena, bool, tree->vertices.len),
    };
    VEC_EACH (const VertexRef, root, tree->roots) {
        buf_add(&printer.out, root == tree->roots.items ? "" : "\n");
        if ((*root)->duplicate && !print_reasons(&printer, (*root)->duplicate)) {
            return false;
        }
        print_vertex(&printer, *root);
        while (printer.frames.len) {
            take_step(&printer);
            if (printer.out.len > FLUSH_SIZE && !flush(&printer)) {
                return false;
            }
        }
    }
    return flush(&printer);
}
