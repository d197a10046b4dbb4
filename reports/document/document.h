/* A report as headings, prose, tables and figures: what the HTML and the PDF both set.
 * A Document owns all that is added to it. It copies text, made printable and cut to a bounded
 * length, so writers need only escape it. Nothing here fails. */
#pragma once

#include "reports/figures/drawing.h"
#include "reports/report.h"

#define DOCUMENT_TITLE "Protocol conformance test report"

/* How a verdict is shown. No two share a symbol, so colour is never needed. */
typedef struct {
    const char *symbol, *word;
    Colour ink, ground;
} Badge;

const Badge *verdict_badge(Verdict verdict);

typedef enum { STYLE_PLAIN, STYLE_STRONG, STYLE_CODE, STYLE_FAINT } Style;

/* Any part may be NULL. They are set in this order, one under another. */
typedef struct {
    const Badge *badge;
    const char *text, *note;
    Style style;        /* of `text` */
    const char *anchor; /* a heading's name, or the heading that another cell refers to */
    bool spills;        /* over the rest of its row, whose cells are empty */
} Cell;

typedef struct {
    const char *title;
    int percent; /* of the width */
} Column;

typedef struct {
    Drawing *drawing;
    Drawing *narrow; /* the same for a small screen, or NULL if `drawing` will do */
    const char *caption;
} Figure;

typedef enum {
    BLOCK_TITLE,
    BLOCK_SECTION,
    BLOCK_HEADING,
    BLOCK_PARAGRAPH,
    BLOCK_RESULT,
    BLOCK_FIELDS, /* a table of names and values, with no titles */
    BLOCK_TABLE,
    BLOCK_FIGURES,
    BLOCK_SIGNATURE, /* a line to write on for each cell */
    BLOCK_PAGE_BREAK,
    BLOCK_END,
} BlockKind;

typedef struct {
    BlockKind kind;
    GArray *cells; /* row after row */
    const Column *columns;
    guint column_count;
    Figure figures[2]; /* side by side */
    guint figure_count;
    bool keep; /* whole, and on one page with the next block */
} Block;

typedef struct {
    GPtrArray *blocks;
    GPtrArray *strings;
    const char *label; /* that tells this report from others, for each page */
    size_t text_limit; /* in characters */
} Document;

/* Each step of `brevity`, from 0, halves how much of a long list or text is shown. */
enum { BREVITY_LIMIT = 6 };
Document *document_compose(const Report *report, int brevity);

Document *document_new(size_t text_limit);
void document_free(Document *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Document, document_free)

/* Strings that last as long as the document. The second takes over one that is to g_free. */
const char *document_printf(Document *document, const char *format, ...) G_GNUC_PRINTF(2, 3);
const char *document_keep(Document *document, char *text);
const char *document_shorten(Document *document, const char *text, size_t characters);

Block *document_begin(Document *document, BlockKind kind);
Block *document_add(Document *document, BlockKind kind, Cell cell);

/* `columns` must outlive the document. */
Block *document_table(Document *document, const Column *columns, guint count);

/* These add to the last block. A field, or a figure with no room beside it, begins one. */
void document_cell(Document *document, Cell cell);
Block *document_field(Document *document, const char *name, Cell value);
Block *document_figure(Document *document, Figure figure);

static inline const Cell *block_cell(const Block *block, guint row, guint column)
{
    return &g_array_index(block->cells, Cell, row * block->column_count + column);
}

static inline guint block_rows(const Block *block)
{
    return block->cells->len / MAX(1, block->column_count);
}
