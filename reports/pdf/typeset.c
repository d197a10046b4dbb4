#include "reports/pdf/typeset.h"

#define BODY_SIZE 8.5
#define TABLE_SIZE 8.0
#define NOTE_SIZE 7.0
#define PADDING 3.0

/* Returns the size that it takes. */
static Point set_badge(PdfWriter *pdf, const Badge *badge, double size, double x, double y)
{
    g_autofree char *text = g_strconcat(badge->symbol, " ", badge->word, NULL);
    Font font = {.size = size, .colour = badge->ink, .bold = true};
    double width = pdf_text_width(pdf, font, text) + size, height = 1.55 * size;
    pdf_box(pdf, FILL(badge->ground), x, y, width, height);
    pdf_box(pdf, STROKE(badge->ink == PAPER ? badge->ground : badge->ink, 0.5), x, y, width,
            height);
    pdf_text(pdf, font, x + size / 2, y + 0.19 * size, width, text);
    return (Point){.x = width, .y = height};
}

static double set_cell(PdfWriter *pdf, const Cell *cell, double size, double x, double y,
                       double width)
{
    Font font = {.size = cell->style == STYLE_CODE ? size - 0.5 : size,
                 .colour = cell->style == STYLE_FAINT ? INK_FAINT : INK,
                 .bold = cell->style == STYLE_STRONG,
                 .monospaced = cell->style == STYLE_CODE};
    double height = cell->badge ? set_badge(pdf, cell->badge, NOTE_SIZE, x, y).y : 0;
    if (cell->text)
        height += pdf_text(pdf, font, x, y + height, width, cell->text);
    if (cell->note)
        height += 1.5 + pdf_text(pdf, (Font){.size = NOTE_SIZE, .colour = INK_FAINT}, x,
                                 y + height + 1.5, width, cell->note);
    return height;
}

static double set_row(PdfWriter *pdf, const Block *block, int row, double y)
{
    const Font titles = {.size = NOTE_SIZE, .colour = INK_FAINT, .bold = true};
    double x = PAGE_MARGIN + PADDING, height = 0;
    if (row == TITLE_ROW)
        pdf_box(pdf, FILL(WASH), PAGE_MARGIN, y, FULL_WIDTH, 1.17 * NOTE_SIZE + 2 * PADDING);
    for (guint i = 0; i < block->column_count; i++) {
        const Column *column = &block->columns[i];
        const Cell *cell = row == TITLE_ROW ? NULL : block_cell(block, (guint)row, i);
        double pitch = FULL_WIDTH * column->percent / 100.0;
        double width =
            cell && cell->spills ? PAGE_MARGIN + FULL_WIDTH - PADDING - x : pitch - 2 * PADDING;
        height = fmax(height, cell ? set_cell(pdf, cell, TABLE_SIZE, x, y + PADDING, width)
                                   : pdf_text(pdf, titles, x, y + PADDING, width, column->title));
        x += pitch;
    }
    height += 2 * PADDING;
    pdf_box(pdf, STROKE(INK_GRID, 0.4), PAGE_MARGIN, y + height, FULL_WIDTH, 0);
    return height;
}

/* A text over its note, across the page. */
static double set_display(PdfWriter *pdf, const Cell *cell, double size, Alignment alignment,
                          double y)
{
    Font large = {.size = size, .colour = INK, .bold = true, .alignment = alignment};
    Font small = {.size = BODY_SIZE, .colour = INK_FAINT, .alignment = alignment};
    double height = pdf_text(pdf, large, PAGE_MARGIN, y, FULL_WIDTH, cell->text) + 3;
    if (cell->note)
        height += pdf_text(pdf, small, PAGE_MARGIN, y + height, FULL_WIDTH, cell->note);
    return height;
}

static double set_heading(PdfWriter *pdf, const Cell *cell, double y)
{
    double indent = cell->badge ? set_badge(pdf, cell->badge, NOTE_SIZE, PAGE_MARGIN, y).x + 6 : 0;
    return pdf_text(pdf, (Font){.size = 9.5, .colour = INK, .bold = true}, PAGE_MARGIN + indent, y,
                    FULL_WIDTH - indent, cell->text);
}

static double set_result(PdfWriter *pdf, const Cell *cell, double y)
{
    const double inset = 11;
    Point badge = set_badge(pdf, cell->badge, 18, PAGE_MARGIN + inset, y + inset);
    double x = PAGE_MARGIN + badge.x + 2.3 * inset, width = FULL_WIDTH - badge.x - 3.3 * inset;
    double height = pdf_text(pdf, (Font){.size = 10.5, .colour = INK, .bold = true}, x, y + inset,
                             width, cell->text) +
                    4;
    height +=
        pdf_text(pdf, (Font){.size = 9.5, .colour = INK}, x, y + inset + height, width, cell->note);
    height = fmax(height, badge.y) + 2 * inset;
    pdf_box(pdf, STROKE(INK, 1.2), PAGE_MARGIN, y, FULL_WIDTH, height);
    return height + 6;
}

static double set_figures(PdfWriter *pdf, const Block *block, double y)
{
    double height = 0;
    for (guint i = 0; i < block->figure_count; i++) {
        const Drawing *drawing = block->figures[i].drawing;
        double x = PAGE_MARGIN + i * (FULL_WIDTH - HALF_WIDTH), below = drawing->height + 2;
        pdf_drawing(pdf, drawing, x, y);
        below += pdf_text(pdf, (Font){.size = NOTE_SIZE, .colour = INK_FAINT}, x, y + below,
                          drawing->width, block->figures[i].caption);
        height = fmax(height, below);
    }
    return height;
}

static double set_signature(PdfWriter *pdf, const Block *block, double y)
{
    const double room = 30, gap = 16;
    double pitch = (FULL_WIDTH + gap) / block->cells->len, height = 0;
    for (guint i = 0; i < block->cells->len; i++) {
        double x = PAGE_MARGIN + i * pitch;
        pdf_box(pdf, STROKE(INK, 0.6), x, y + room, pitch - gap, 0);
        height = fmax(height, set_cell(pdf, block_cell(block, i, 0), TABLE_SIZE, x,
                                       y + room + PADDING, pitch - gap));
    }
    return room + PADDING + height;
}

double typeset(PdfWriter *pdf, const Block *block, int row, double y)
{
    const Cell *cell = (const Cell *)block->cells->data;
    switch (block->kind) {
    case BLOCK_TITLE: return set_display(pdf, cell, 19, ALIGN_LEFT, y);
    case BLOCK_SECTION: {
        double height = set_display(pdf, cell, 12.5, ALIGN_LEFT, y);
        pdf_box(pdf, STROKE(INK, 1), PAGE_MARGIN, y + height, FULL_WIDTH, 0);
        return height;
    }
    case BLOCK_HEADING: return set_heading(pdf, cell, y);
    case BLOCK_PARAGRAPH: return set_cell(pdf, cell, BODY_SIZE, PAGE_MARGIN, y, FULL_WIDTH);
    case BLOCK_RESULT: return set_result(pdf, cell, y);
    case BLOCK_FIELDS:
    case BLOCK_TABLE: return set_row(pdf, block, row, y);
    case BLOCK_FIGURES: return set_figures(pdf, block, y);
    case BLOCK_SIGNATURE: return set_signature(pdf, block, y);
    case BLOCK_END:
        pdf_box(pdf, STROKE(INK, 1), PAGE_MARGIN, y, FULL_WIDTH, 0);
        return 6 + set_display(pdf, cell, 9.5, ALIGN_CENTRE, y + 6);
    default: return 0;
    }
}

double space_above(const Block *block)
{
    switch (block->kind) {
    case BLOCK_SECTION:
    case BLOCK_END: return 22;
    case BLOCK_HEADING:
    case BLOCK_RESULT: return 13;
    case BLOCK_FIELDS: return 3;
    default: return 6;
    }
}
