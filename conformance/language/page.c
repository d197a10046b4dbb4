#include "conformance/language/page.h"

#include <string.h>

const char *const move_names[] = {"print",
                                  "return",
                                  "left",
                                  "right",
                                  "up",
                                  "down",
                                  "tab",
                                  "vertical-tab",
                                  "form-feed",
                                  "set-tab",
                                  "clear-tabs",
                                  "set-vertical-tab",
                                  "clear-vertical-tabs",
                                  "clear",
                                  "stay",
                                  "forget",
                                  "copy",
                                  NULL};

/* Only for showing a page whose stops are not declared. */
enum { USUAL_TAB = 8 };

static int cell_count(const Page *page)
{
    return page->layout.is_screen ? page->layout.columns * page->layout.lines : 0;
}

static void fill_cells(Page *page, double value)
{
    for (int i = 0; i < cell_count(page); i++)
        page->cells[i] = value;
}

void page_init(Page *page, const PageLayout *layout, GString *shown)
{
    *page = (Page){.layout = *layout, .least_column = 1, .shown = shown};
    page->cells = g_new(double, cell_count(page));
    page->glyphs = shown ? g_new0(gunichar, MAX(cell_count(page), PAGE_SIZE_LIMIT)) : NULL;
    fill_cells(page, NAN);
}

void page_clear(Page *page)
{
    g_clear_pointer(&page->cells, g_free);
    g_clear_pointer(&page->glyphs, g_free);
}

double page_cell(const Page *page, double index)
{
    return index >= 0 && index < cell_count(page) ? page->cells[(int)index] : NAN;
}

void page_store(Page *page, double index, double character)
{
    if (isnan(index))
        fill_cells(page, NAN);
    else if (index >= 0 && index < cell_count(page))
        page->cells[(int)index] = character;
}

void page_detach(Page *page)
{
    page->cells = g_memdup2(page->cells, (size_t)cell_count(page) * sizeof *page->cells);
}

void page_join(Page *page, const Page *other)
{
    PageLayout *layout = &page->layout;
    page->column = page->column == other->column ? page->column : 0;
    page->line = page->line == other->line ? page->line : 0;
    page->least_column = MIN(page->least_column, other->least_column);
    layout->has_tabs &=
        other->layout.has_tabs && !memcmp(layout->tabs, other->layout.tabs, sizeof layout->tabs);
    layout->has_vertical_tabs &=
        other->layout.has_vertical_tabs &&
        !memcmp(layout->vertical_tabs, other->layout.vertical_tabs, sizeof layout->vertical_tabs);
    for (int i = 0; i < cell_count(page); i++)
        page->cells[i] = value_join(page->cells[i], other->cells[i]);
}

static int next_stop(const bool *stops, int from, int last)
{
    for (int at = from + 1; at <= last; at++)
        if (stops[at])
            return at;
    return 0;
}

/* With no stop ahead, the carriage runs to the margin. */
double page_tab_distance(const PageLayout *layout, int column)
{
    int margin = layout->columns ? layout->columns + 1 : PAGE_SIZE_LIMIT;
    int stop = next_stop(layout->tabs, column, MIN(margin, PAGE_SIZE_LIMIT));
    if (!layout->has_tabs || (!stop && !layout->columns))
        return NAN;
    return MAX(0, (stop ? stop : margin) - column);
}

double page_form_distance(const PageLayout *layout, int line)
{
    return layout->lines ? layout->lines - line + layout->first_line : NAN;
}

/* With no stop ahead, the paper runs to the next form. */
double page_vertical_tab_distance(const PageLayout *layout, int line)
{
    int stop =
        next_stop(layout->vertical_tabs, line, layout->lines ? layout->lines : PAGE_SIZE_LIMIT);
    return !layout->has_vertical_tabs ? NAN : stop ? stop - line : page_form_distance(layout, line);
}

static void show_row(Page *page, gunichar *glyphs, int count, const char *border)
{
    while (count && !*border && glyphs[count - 1] <= ' ')
        glyphs[--count] = 0;
    g_string_append(page->shown, border);
    for (int i = 0; i < count; i++)
        g_string_append_unichar(page->shown, MAX(glyphs[i], ' '));
    g_string_append_c(g_string_append(page->shown, border), '\n');
    if (!page->layout.is_screen) {
        memset(glyphs, 0, (size_t)count * sizeof *glyphs);
        page->unshown = false;
    }
}

static void show_border(Page *page, const char *left, const char *right)
{
    g_string_append(page->shown, left);
    for (int i = 0; i < page->layout.columns; i++)
        g_string_append(page->shown, "─");
    g_string_append_c(g_string_append(page->shown, right), '\n');
}

void page_flush(Page *page)
{
    bool written = page->unshown;
    page->unshown = false;
    if (written && !page->layout.is_screen) {
        show_row(page, page->glyphs, PAGE_SIZE_LIMIT, "");
    } else if (written) {
        show_border(page, "┌", "┐");
        for (int line = 0; line < page->layout.lines; line++)
            show_row(page, page->glyphs + line * page->layout.columns, page->layout.columns, "│");
        show_border(page, "└", "┘");
    }
}

static void show_on_screen(Page *page, Move move, gunichar glyph)
{
    int columns = page->layout.columns, cells = MAX(1, cell_count(page));
    int at = page->row * columns + page->carriage;
    if (move == MOVE_PRINT)
        page->glyphs[at] = glyph;
    if (move == MOVE_CLEAR) {
        page_flush(page);
        memset(page->glyphs, 0, (size_t)cells * sizeof *page->glyphs);
    }
    at += move == MOVE_PRINT || move == MOVE_RIGHT ? 1
          : move == MOVE_LEFT                      ? -1
          : move == MOVE_DOWN                      ? columns
          : move == MOVE_UP                        ? -columns
          : move == MOVE_RETURN                    ? -page->carriage
          : move == MOVE_CLEAR                     ? -at
                                                   : 0;
    at = (at + cells) % cells;
    page->row = at / columns;
    page->carriage = at % columns;
}

static void show_on_paper(Page *page, Move move, gunichar glyph)
{
    if (move == MOVE_PRINT && glyph > ' ')
        page->glyphs[page->carriage] = glyph;
    double tab = move == MOVE_TAB ? page_tab_distance(&page->layout, page->carriage + 1) : 0;
    page->carriage += move == MOVE_PRINT || move == MOVE_RIGHT     ? 1
                      : move == MOVE_LEFT                          ? -1
                      : move == MOVE_RETURN || move == MOVE_FORGET ? -page->carriage
                      : isnan(tab) ? USUAL_TAB - page->carriage % USUAL_TAB
                                   : (int)tab;
    /* At the margin, characters print on top of each other. */
    page->carriage = CLAMP(page->carriage, 0,
                           (page->layout.columns ? page->layout.columns : PAGE_SIZE_LIMIT) - 1);
    double lines = move == MOVE_VERTICAL_TAB && page->line
                       ? page_vertical_tab_distance(&page->layout, page->line)
                       : NAN;
    if (move == MOVE_DOWN || move == MOVE_VERTICAL_TAB)
        for (int fed = 0; fed == 0 || fed < lines; fed++)
            show_row(page, page->glyphs, PAGE_SIZE_LIMIT, "");
    if (move == MOVE_FORM_FEED || move == MOVE_FORGET)
        page_flush(page);
    if (move == MOVE_FORM_FEED)
        g_string_append(page->shown, "╌╌╌╌╌╌╌╌ new form ╌╌╌╌╌╌╌╌\n");
}

/* What a cursor does at the screen's edge is seldom documented, so there it becomes unknown; only
 * running on from the end of a line is certain. */
static void move_cursor(Page *page, Move move, unsigned character)
{
    const PageLayout *layout = &page->layout;
    bool known = page->column && page->line;
    if (move == MOVE_PRINT && known)
        page->cells[(page->line - 1) * layout->columns + page->column - 1] = character;
    else if (move == MOVE_PRINT || move == MOVE_FORGET || move == MOVE_CLEAR)
        fill_cells(page, move == MOVE_CLEAR ? VALUE_NONE : NAN);
    page->column += (move == MOVE_PRINT || move == MOVE_RIGHT) - (move == MOVE_LEFT);
    page->line += (move == MOVE_DOWN) - (move == MOVE_UP) + (page->column > layout->columns);
    if (page->column > layout->columns || move == MOVE_RETURN)
        page->column = 1;
    if (!known || !page->column || !page->line || page->line > layout->lines || move == MOVE_FORGET)
        page->column = page->line = 0;
    if (move == MOVE_CLEAR)
        page->column = page->line = 1;
}

static void move_carriage(Page *page, double columns)
{
    page->column =
        page->column && !isnan(columns) ? MAX(1, MIN(page->column + (int)columns, 1 << 20)) : 0;
}

static void feed_paper(Page *page, double lines)
{
    const PageLayout *layout = &page->layout;
    page->line = page->line && !isnan(lines) ? MAX(1, MIN(page->line + (int)lines, 1 << 20)) : 0;
    if (layout->lines && page->line > layout->last_line)
        page->line = layout->first_line;
}

/* A stop that is set at an unknown place makes them all unknown. */
static void set_stop(bool *stops, bool *known, int at)
{
    if (at > 0 && at <= PAGE_SIZE_LIMIT)
        stops[at] = true;
    *known = *known && at > 0;
}

static void move_paper(Page *page, Move move)
{
    PageLayout *layout = &page->layout;
    switch (move) {
    case MOVE_PRINT:
    case MOVE_RIGHT: move_carriage(page, 1); break;
    case MOVE_LEFT: move_carriage(page, -1); break;
    case MOVE_RETURN: page->column = 1; break;
    case MOVE_TAB: move_carriage(page, page_tab_distance(layout, page->column)); break;
    case MOVE_UP: feed_paper(page, -1); break;
    case MOVE_DOWN: feed_paper(page, 1); break;
    case MOVE_VERTICAL_TAB: feed_paper(page, page_vertical_tab_distance(layout, page->line)); break;
    case MOVE_FORM_FEED: page->line = layout->first_line; break;
    case MOVE_SET_TAB: set_stop(layout->tabs, &layout->has_tabs, page->column); break;
    case MOVE_SET_VERTICAL_TAB:
        set_stop(layout->vertical_tabs, &layout->has_vertical_tabs, page->line);
        break;
    case MOVE_CLEAR_TABS:
        memset(layout->tabs, 0, sizeof layout->tabs);
        layout->has_tabs = true;
        break;
    case MOVE_CLEAR_VERTICAL_TABS:
        memset(layout->vertical_tabs, 0, sizeof layout->vertical_tabs);
        layout->has_vertical_tabs = true;
        break;
    case MOVE_CLEAR:
    case MOVE_FORGET: page->column = page->line = 0; break;
    case MOVE_COPY:
    case MOVE_STAY: break;
    }
    int step = (move == MOVE_PRINT || move == MOVE_RIGHT) - (move == MOVE_LEFT);
    page->least_column = page->column          ? page->column
                         : move == MOVE_FORGET ? 1
                                               : CLAMP(page->least_column + step, 1, 1 << 20);
}

void page_move(Page *page, Move move, unsigned character, gunichar glyph)
{
    page->unshown |= page->shown && move == MOVE_PRINT && glyph > ' ';
    if (page->shown)
        (page->layout.is_screen ? show_on_screen : show_on_paper)(page, move, glyph);
    if (page->layout.is_screen)
        move_cursor(page, move, character);
    else
        move_paper(page, move);
}
