/* The report as a PDF: cuts a document into pages, and numbers them. */
#include "reports/pdf/typeset.h"

#define TEXT_TOP 48.0
#define TEXT_BOTTOM (PAGE_HEIGHT - 58)

/* What is never split: a row of a table, or the whole of another block. */
typedef struct {
    const Block *block;
    int row;
    double above, height;
    bool keep; /* with the next */
    int page;  /* from 1 */
    double y;
} Slice;

static void slice_block(PdfWriter *pdf, const Block *block, GArray *slices)
{
    bool tabular = block->kind == BLOCK_TABLE || block->kind == BLOCK_FIELDS;
    int first = block->kind == BLOCK_TABLE ? TITLE_ROW : 0;
    int end = tabular ? (int)block_rows(block) : 1;
    for (int row = first; row < end; row++) {
        /* No table leaves one row by itself at either end. */
        bool keep = block->keep || (row < end - 1 && (row <= 0 || row == end - 2));
        Slice slice = {.block = block,
                       .row = row,
                       .above = row == first ? space_above(block) : 0,
                       .height = typeset(pdf, block, row, 0),
                       .keep = keep};
        g_array_append_val(slices, slice);
    }
}

/* The height of a slice and those that it keeps with, unless no page could hold them all. */
static double room_needed(const GArray *slices, guint index)
{
    const Slice *first = &g_array_index(slices, Slice, index);
    double height = first->above + first->height;
    if (index && first[-1].keep)
        return height;
    for (const Slice *slice = first; slice->keep && ++index < slices->len; slice++)
        height += slice[1].above + slice[1].height;
    return height < TEXT_BOTTOM - TEXT_TOP - 20 ? height : first->above + first->height;
}

/* Returns the slices with their places, and a table's titles again on each page. */
static GArray *paginate(PdfWriter *pdf, const Document *document)
{
    g_autoptr(GArray) slices = g_array_new(FALSE, FALSE, sizeof(Slice));
    for (guint i = 0; i < document->blocks->len; i++)
        slice_block(pdf, document->blocks->pdata[i], slices);
    GArray *placed = g_array_new(FALSE, FALSE, sizeof(Slice));
    Slice titles = {0};
    int page = 1;
    double y = TEXT_TOP;
    for (guint i = 0; i < slices->len; i++) {
        Slice slice = g_array_index(slices, Slice, i);
        if (slice.block->kind == BLOCK_PAGE_BREAK) {
            y = TEXT_BOTTOM;
            continue;
        }
        if (y > TEXT_TOP && y + room_needed(slices, i) > TEXT_BOTTOM) {
            titles.page = ++page;
            titles.y = y = TEXT_TOP;
            if (titles.block == slice.block) {
                g_array_append_val(placed, titles);
                y += titles.height;
            }
        }
        slice.page = page;
        slice.y = y > TEXT_TOP ? y + slice.above : y;
        y = slice.y + slice.height;
        g_array_append_val(placed, slice);
        if (slice.row == TITLE_ROW)
            titles = slice;
    }
    return placed;
}

static int page_count(const GArray *slices)
{
    return g_array_index(slices, Slice, slices->len - 1).page;
}

static void print_footer(PdfWriter *pdf, const Document *document, int page, int pages)
{
    const double y = TEXT_BOTTOM + 14, number_width = 90;
    Font font = {.size = 7.5, .colour = INK_FAINT};
    g_autofree char *number = g_strdup_printf("Page %d of %d", page, pages);
    pdf_box(pdf, STROKE(INK_GRID, 0.5), PAGE_MARGIN, y, FULL_WIDTH, 0);
    pdf_text(pdf, font, PAGE_MARGIN, y + 4, FULL_WIDTH - number_width, document->label);
    font.alignment = ALIGN_RIGHT;
    pdf_text(pdf, font, PAGE_MARGIN + FULL_WIDTH - number_width, y + 4, number_width, number);
}

static void print_pages(PdfWriter *pdf, const Document *document, const GArray *slices)
{
    int page = 1, pages = page_count(slices);
    pdf_ink(pdf, true);
    for (guint i = 0; i < slices->len; i++) {
        const Slice *slice = &g_array_index(slices, Slice, i);
        if (slice->page > page) {
            print_footer(pdf, document, page++, pages);
            pdf_next_page(pdf);
        }
        if (slice->block->kind == BLOCK_SECTION)
            pdf_bookmark(pdf, block_cell(slice->block, 0, 0)->text, page);
        typeset(pdf, slice->block, slice->row, slice->y);
    }
    print_footer(pdf, document, page, pages);
}

bool write_pdf(const Report *report, FILE *stream, Error *error)
{
    PdfWriter *pdf = pdf_new(stream, DOCUMENT_TITLE, report_date(report).text, error);
    if (!pdf)
        return false;
    for (int brevity = 0;; brevity++) {
        g_autoptr(Document) document = document_compose(report, brevity);
        g_autoptr(GArray) slices = paginate(pdf, document);
        if (page_count(slices) < REPORT_PAGE_LIMIT || brevity == BREVITY_LIMIT) {
            print_pages(pdf, document, slices);
            return pdf_finish(pdf, error);
        }
    }
}
