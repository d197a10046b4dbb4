/* The `pages` section: paper and screens. */
#include "conformance/load/loader.h"

#include <string.h>

static int load_size(Loader *loader, const Node *spec, const char *key, int if_absent)
{
    const Node *node = yaml_get(spec, key);
    double size = compile_constant(&loader->scope, node, TYPE(TYPE_NUMBER), VALUE_NONE);
    if (size >= 1 && size <= PAGE_SIZE_LIMIT && size == floor(size))
        return (int)size;
    if (size != VALUE_NONE)
        reading_fail(loader->reading, node, 0, "%s must be a whole number from 1 to %d", key,
                     PAGE_SIZE_LIMIT);
    return if_absent;
}

static bool load_stops(Loader *loader, const Node *node, bool *stops)
{
    const Table *list = load_number_list(loader, node);
    for (size_t i = 0; i < list->count; i++) {
        double at = list->entries[i].key;
        if (at >= 1 && at <= PAGE_SIZE_LIMIT)
            stops[(int)at] = true;
        else
            reading_fail(loader->reading, node, 0, "stops lie from 1 to %d", PAGE_SIZE_LIMIT);
    }
    return list->count > 0;
}

static void load_layout(Loader *loader, const Node *spec, PageLayout *layout)
{
    layout->is_screen = yaml_flag(loader->reading, yaml_get(spec, "screen"));
    layout->columns = load_size(loader, spec, "columns", 0);
    layout->lines = load_size(loader, spec, "lines", 0);
    layout->first_line = load_size(loader, spec, "first_line", 1);
    layout->last_line = load_size(loader, spec, "last_line", layout->lines);
    layout->has_tabs = load_stops(loader, yaml_get(spec, "tab_stops"), layout->tabs);
    layout->has_vertical_tabs =
        load_stops(loader, yaml_get(spec, "vertical_stops"), layout->vertical_tabs);
    int width = load_size(loader, spec, "tab_width", 0);
    for (int column = 1; width && column <= PAGE_SIZE_LIMIT; column += width)
        layout->has_tabs = layout->tabs[column] = true;
    if (layout->is_screen && !(layout->columns && layout->lines))
        reading_fail(loader->reading, spec, 0, "a screen needs its columns and lines");
}

static void load_moves(Loader *loader, const Node *node, PageRow *row)
{
    g_auto(GStrv) words = g_strsplit(yaml_text(loader->reading, node), " ", MOVES_IN_A_ROW);
    for (char **word = words; *word; word++) {
        Move move = 0;
        while (move_names[move] && strcmp(move_names[move], *word))
            move++;
        if (move_names[move])
            row->moves[row->count++] = move;
        else
            reading_unknown(loader->reading, node, 0, "move", *word,
                            &(GPtrArray){(void **)move_names, move});
    }
}

static void load_row(Loader *loader, int page, const Node *spec)
{
    yaml_keys(loader->reading, spec, "on in if do shows at");
    yaml_need(loader->reading, spec, "on");
    PageRow *row = LIST_ADD(loader->suite->page_rows);
    *row = (PageRow){.guard = compile_guard(&loader->scope, spec, "on", -1), .page = page};
    load_moves(loader, yaml_need(loader->reading, spec, "do"), row);
    row->at = compile_expression(&loader->scope, yaml_get(spec, "at"), TYPE(TYPE_NUMBER));
    for (int i = 0; i < row->count; i++)
        if (row->moves[i] == MOVE_COPY)
            yaml_need(loader->reading, spec, "at");
    const Node *shows = yaml_get(spec, "shows");
    gunichar glyph = g_utf8_get_char(yaml_text(loader->reading, shows));
    if (glyph > 0xA0 && g_unichar_isgraph(glyph))
        row->glyph = glyph;
    else
        row->shows = compile_expression(&loader->scope, shows, TYPE(TYPE_CODE));
}

void load_pages(Loader *loader)
{
    Suite *suite = loader->suite;
    const Node *pages = yaml_get(loader->root, "pages");
    size_t rows = 0;
    suite->page_count = (int)yaml_entries(loader->reading, pages);
    for (int page = 0; page < suite->page_count; page++)
        rows += yaml_count(yaml_get(pages->items[page], "moves"));
    LIST_RESERVE(loader, suite->page_rows, rows);
    for (int page = 0; page < suite->page_count; page++) {
        const Node *spec = pages->items[page], *moves = yaml_need(loader->reading, spec, "moves");
        yaml_keys(loader->reading, spec,
                  "screen columns lines first_line last_line tab_width "
                  "tab_stops vertical_stops moves");
        load_layout(loader, spec, &suite->layouts[page]);
        for (size_t i = 0; i < yaml_count(moves); i++)
            load_row(loader, page, yaml_item(moves, i));
    }
}
