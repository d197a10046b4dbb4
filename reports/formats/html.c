/* The report as one HTML file, which asks for nothing else and runs nothing. */
#include "reports/document/document.h"
#include "reports/figures/svg.h"

static const char style[] =
    "*{box-sizing:border-box}\n"
    "html{-webkit-text-size-adjust:100%;print-color-adjust:exact;-webkit-print-color-adjust:exact}"
    "\n"
    "body{max-width:900px;margin:0 auto;padding:32px 16px;color:#1a2230;background:#fff;"
    "font:15px/1.45 system-ui,'DejaVu Sans',sans-serif;overflow-wrap:anywhere}\n"
    "h1{font-size:1.9em;line-height:1.2;margin:0}\n"
    "h2{font-size:1.35em;margin:2em 0 .5em;border-bottom:2px solid;white-space:pre-wrap}\n"
    "h3{font-size:1.05em;margin:1.7em 0 .4em}\n"
    "h3 .badge{margin-right:.6em}\n"
    "p{margin:.7em 0}\n"
    "a{color:inherit}\n"
    "small{display:block;font-size:.86em}\n"
    "small,.faint,figcaption,th{color:#566070}\n"
    ".strong{font-weight:600}\n"
    ".code{font:.87em/1.6 'DejaVu Sans Mono',Menlo,Consolas,monospace;white-space:pre-wrap}\n"
    ".badge{display:inline-block;padding:1px 6px;border:1px solid;border-radius:3px;"
    "font-size:12px;font-weight:700;white-space:nowrap}\n"
    ".result{display:flex;flex-wrap:wrap;gap:12px 20px;align-items:center;margin:20px 0;"
    "padding:16px;border:2px solid}\n"
    ".result .badge{font-size:26px;padding:6px 16px}\n"
    ".result div{flex:1 1 260px;font-size:1.15em;font-weight:600}\n"
    ".result small{color:inherit;font-weight:400}\n"
    "table{width:100%;border-collapse:collapse;table-layout:fixed;font-size:.94em}\n"
    "th,td{padding:5px 8px;text-align:left;vertical-align:top;border-bottom:1px solid #dde1e6}\n"
    "thead th{background:#eef0f3;font-size:.9em}\n"
    ".fields th{width:22%;font-weight:400}\n"
    ".figures{display:flex;flex-wrap:wrap;justify-content:space-between;gap:14px 0;margin:14px 0}\n"
    "figure{margin:0;width:48.4%}\n"
    "figure.full{width:100%}\n"
    "svg{display:block;width:100%;height:auto}\n"
    "svg.narrow{display:none}\n"
    "figcaption{font-size:.84em;margin-top:4px}\n"
    ".signature{display:flex;flex-wrap:wrap;gap:0 24px}\n"
    ".signature div{flex:1 1 180px;margin-top:52px;border-top:1px solid;font-size:.9em}\n"
    "nav{display:flex;flex-wrap:wrap;gap:6px 20px;margin-top:28px}\n"
    "footer{margin-top:40px;padding-top:8px;border-top:2px "
    "solid;text-align:center;font-weight:600}\n"
    "footer small{font-weight:400}\n"
    "@media screen and (max-width:680px){\n"
    "body{padding:20px 14px}h1{font-size:1.5em}\n"
    "figure,figure.full{width:100%;max-width:440px}svg.wide{display:none}svg.narrow{display:block}"
    "\n"
    ".fields th{width:31%}.fields th,.fields td{padding:5px 8px 5px 0}\n"
    ".list,.list tbody,.list tr,.list td{display:block}.list thead,.list td:empty{display:none}\n"
    ".list tr{padding:8px 0;border-bottom:1px solid #c3c9d2}\n"
    ".list td{position:relative;min-height:1.6em;padding:1px 0 1px 31%;border:0}\n"
    ".list "
    "td::before{content:attr(data-title);position:absolute;left:0;color:#566070;font-size:.86em}}\n"
    "@media print{body{max-width:none;padding:0;font-size:9.5pt}nav{display:none}\n"
    ".badge{font-size:7.5pt}.break{break-after:page}h2,h3,.keep{break-after:avoid}\n"
    "tr,.keep,.figures,.signature{break-inside:avoid}}\n";

static void put_badge(FILE *stream, const Badge *badge)
{
    fprintf(stream, "<span class=\"badge\" style=\"color:#%06x;background:#%06x\">%s %s</span>",
            badge->ink, badge->ground, badge->symbol, badge->word);
}

static void put_words(FILE *stream, const Cell *cell)
{
    static const char *const openings[] = {[STYLE_PLAIN] = "<span>",
                                           [STYLE_STRONG] = "<span class=\"strong\">",
                                           [STYLE_CODE] = "<span class=\"code\">",
                                           [STYLE_FAINT] = "<span class=\"faint\">"};
    if (cell->anchor)
        put_escaped(stream, "<a href=\"#", cell->anchor, "\">");
    if (cell->text)
        put_escaped(stream, openings[cell->style], cell->text, "</span>");
    if (cell->anchor)
        fputs("</a>", stream);
    if (cell->note)
        put_escaped(stream, " <small>", cell->note, "</small>");
}

static void put_cell(FILE *stream, const char *before, const Cell *cell, const char *after)
{
    fputs(before, stream);
    if (cell->badge)
        put_badge(stream, cell->badge);
    put_words(stream, cell);
    fputs(after, stream);
}

static void put_heading(FILE *stream, const char *element, Cell cell)
{
    fprintf(stream, "<%s", element);
    if (cell.anchor)
        put_escaped(stream, " id=\"", g_steal_pointer(&cell.anchor), "\"");
    put_cell(stream, ">", &cell, "");
    fprintf(stream, "</%s>\n", element);
}

static void put_fields(FILE *stream, const Block *block)
{
    fprintf(stream, "<table class=\"fields%s\">\n", block->keep ? " keep" : "");
    for (guint row = 0; row < block_rows(block); row++) {
        put_cell(stream, "<tr><th scope=\"row\">", block_cell(block, row, 0), "</th>");
        put_cell(stream, "<td>", block_cell(block, row, 1), "</td></tr>\n");
    }
    fputs("</table>\n", stream);
}

/* On a small screen each row becomes a card, so each cell carries its column's title. */
static void put_table(FILE *stream, const Block *block)
{
    fputs("<table class=\"list\">\n<thead><tr>", stream);
    for (guint column = 0; column < block->column_count; column++) {
        fprintf(stream, "<th scope=\"col\" style=\"width:%d%%\"", block->columns[column].percent);
        put_escaped(stream, ">", block->columns[column].title, "</th>");
    }
    fputs("</tr></thead>\n<tbody>\n", stream);
    for (guint row = 0; row < block_rows(block); row++) {
        fputs("<tr>", stream);
        for (guint column = 0; column < block->column_count; column++) {
            const Cell *cell = block_cell(block, row, column);
            put_escaped(stream, "<td data-title=\"", block->columns[column].title, "\"");
            if (cell->spills)
                fprintf(stream, " colspan=\"%u\"", block->column_count - column);
            put_cell(stream, ">", cell, "</td>");
            if (cell->spills)
                break;
        }
        fputs("</tr>\n", stream);
    }
    fputs("</tbody>\n</table>\n", stream);
}

static void put_figures(FILE *stream, const Block *block)
{
    fputs("<div class=\"figures\">\n", stream);
    for (const Figure *figure = block->figures; figure < block->figures + block->figure_count;
         figure++) {
        fputs(figure->narrow ? "<figure class=\"full\">\n" : "<figure>\n", stream);
        put_svg(stream, figure->drawing, figure->narrow ? "class=\"wide\"" : "", figure->caption);
        if (figure->narrow)
            put_svg(stream, figure->narrow, "class=\"narrow\"", figure->caption);
        put_escaped(stream, "<figcaption>", figure->caption, "</figcaption>\n</figure>\n");
    }
    fputs("</div>\n", stream);
}

static void put_signature(FILE *stream, const Block *block)
{
    fputs("<div class=\"signature\">", stream);
    for (guint i = 0; i < block->cells->len; i++)
        put_cell(stream, "<div>", block_cell(block, i, 0), "</div>");
    fputs("</div>\n", stream);
}

static void put_contents(FILE *stream, const Document *document)
{
    fputs("<nav>", stream);
    for (guint i = 0; i < document->blocks->len; i++) {
        const Block *block = document->blocks->pdata[i];
        if (block->kind == BLOCK_SECTION)
            put_cell(stream, "", block_cell(block, 0, 0), "\n");
    }
    fputs("</nav>\n<div class=\"break\"></div>\n", stream);
}

static void put_block(FILE *stream, const Document *document, const Block *block)
{
    const Cell *cell = (const Cell *)block->cells->data;
    switch (block->kind) {
    case BLOCK_TITLE:
        put_escaped(stream, "<h1>", cell->text, "</h1>\n");
        put_escaped(stream, "<p class=\"faint\">", cell->note, "</p>\n");
        break;
    case BLOCK_RESULT:
        fputs("<div class=\"result\">", stream);
        put_badge(stream, cell->badge);
        fputs("<div>", stream);
        put_words(stream, cell);
        fputs("</div></div>\n", stream);
        break;
    case BLOCK_SECTION: put_heading(stream, "h2", *cell); break;
    case BLOCK_HEADING: put_heading(stream, "h3", *cell); break;
    case BLOCK_PARAGRAPH: put_cell(stream, "<p>", cell, "</p>\n"); break;
    case BLOCK_FIELDS: put_fields(stream, block); break;
    case BLOCK_TABLE: put_table(stream, block); break;
    case BLOCK_FIGURES: put_figures(stream, block); break;
    case BLOCK_SIGNATURE: put_signature(stream, block); break;
    case BLOCK_PAGE_BREAK: put_contents(stream, document); break;
    case BLOCK_END: put_cell(stream, "<footer>", cell, "</footer>\n"); break;
    }
}

static void put_document(FILE *stream, const Document *document)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n",
          stream);
    put_escaped(stream, "<title>" DOCUMENT_TITLE ": ", document->label, "</title>\n");
    fprintf(stream, "<style>\n%s</style>\n</head>\n<body>\n", style);
    for (guint i = 0; i < document->blocks->len; i++)
        put_block(stream, document, document->blocks->pdata[i]);
    fputs("</body>\n</html>\n", stream);
}

bool write_html(const Report *report, FILE *stream, Error *error)
{
    for (int brevity = 0;; brevity++) {
        g_autoptr(Document) document = document_compose(report, brevity);
        g_autofree char *text = NULL;
        size_t size = 0;
        FILE *draft = open_memstream(&text, &size);
        if (draft)
            put_document(draft, document);
        if (!draft || fclose(draft) != 0)
            return FAIL(error, "there is not enough memory for the report");
        if (size < REPORT_SIZE_LIMIT || brevity == BREVITY_LIMIT) {
            fwrite(text, 1, size, stream);
            return true;
        }
    }
}
