#include "reports/document/document.h"

#include "reports/figures/figures.h"

const Badge *verdict_badge(Verdict verdict)
{
    static const Badge badges[VERDICTS] = {
        [VERDICT_NOT_APPLICABLE] = {"–", "not applicable", INK_FAINT, PAPER},
        [VERDICT_NOT_OBSERVABLE] = {"⊘", "not observable", INK_FAINT, PAPER},
        [VERDICT_NOT_EXERCISED] = {"○", "not exercised", INK_FAINT, PAPER},
        [VERDICT_PASS] = {"✓", "PASS", INK_GOOD, WASH_GOOD},
        [VERDICT_INCONCLUSIVE] = {"?", "INCONCLUSIVE", INK_DOUBT, WASH_DOUBT},
        [VERDICT_WARN] = {"▲", "WARN", INK_DOUBT, WASH_DOUBT},
        [VERDICT_FAIL] = {"✗", "FAIL", PAPER, INK_BAD},
    };
    return &badges[verdict];
}

static void block_free(void *data)
{
    Block *block = data;
    for (guint i = 0; i < block->figure_count; i++) {
        drawing_free(block->figures[i].drawing);
        drawing_free(block->figures[i].narrow);
    }
    g_array_unref(block->cells);
    g_free(block);
}

Document *document_new(size_t text_limit)
{
    Document *document = g_new(Document, 1);
    *document = (Document){g_ptr_array_new_with_free_func(block_free),
                           g_ptr_array_new_with_free_func(g_free), "", text_limit};
    return document;
}

void document_free(Document *document)
{
    if (!document)
        return;
    g_ptr_array_unref(document->blocks);
    g_ptr_array_unref(document->strings);
    g_free(document);
}

const char *document_keep(Document *document, char *text)
{
    g_ptr_array_add(document->strings, text);
    return text;
}

const char *document_printf(Document *document, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return document_keep(document, text);
}

const char *document_shorten(Document *document, const char *text, size_t characters)
{
    g_autofree char *one_line = g_strchomp(g_strdelimit(g_strdup(text), "\n", ' '));
    g_autofree char *safe = text_printable(one_line);
    bool whole = (size_t)g_utf8_strlen(safe, -1) <= characters;
    if (!whole)
        *g_utf8_offset_to_pointer(safe, (glong)characters) = '\0';
    return document_printf(document, "%s%s", safe, whole ? "" : "…");
}

static const char *bounded(Document *document, const char *text)
{
    if (!text || !*text)
        return NULL;
    const char *shown = document_shorten(document, text, document->text_limit);
    return (size_t)g_utf8_strlen(shown, -1) <= document->text_limit
               ? shown
               : document_printf(document, "%s [cut short; the JSON report has it all]", shown);
}

static Block *last_block(const Document *document)
{
    return document->blocks->pdata[document->blocks->len - 1];
}

Block *document_begin(Document *document, BlockKind kind)
{
    Block *block = g_new(Block, 1);
    *block = (Block){.kind = kind,
                     .cells = g_array_new(FALSE, FALSE, sizeof(Cell)),
                     .column_count = 1,
                     .keep = kind == BLOCK_SECTION || kind == BLOCK_HEADING};
    g_ptr_array_add(document->blocks, block);
    return block;
}

void document_cell(Document *document, Cell cell)
{
    cell.text = bounded(document, cell.text);
    cell.note = bounded(document, cell.note);
    g_array_append_val(last_block(document)->cells, cell);
}

Block *document_add(Document *document, BlockKind kind, Cell cell)
{
    Block *block = document_begin(document, kind);
    document_cell(document, cell);
    return block;
}

Block *document_table(Document *document, const Column *columns, guint count)
{
    Block *block = document_begin(document, BLOCK_TABLE);
    block->columns = columns;
    block->column_count = count;
    return block;
}

Block *document_field(Document *document, const char *name, Cell value)
{
    static const Column columns[] = {{NULL, 22}, {NULL, 78}};
    if (last_block(document)->kind != BLOCK_FIELDS)
        document_table(document, columns, G_N_ELEMENTS(columns))->kind = BLOCK_FIELDS;
    document_cell(document, (Cell){.text = name, .style = STYLE_FAINT});
    document_cell(document, value);
    return last_block(document);
}

Block *document_figure(Document *document, Figure figure)
{
    Block *block = last_block(document);
    if (block->figure_count != 1 ||
        block->figures[0].drawing->width + figure.drawing->width > FULL_WIDTH)
        block = document_begin(document, BLOCK_FIGURES);
    figure.caption = bounded(document, figure.caption);
    block->figures[block->figure_count++] = figure;
    return block;
}
