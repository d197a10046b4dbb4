#include "reports/figures/drawing.h"

#include "support/text.h"

#include <math.h>

static void path_free(void *path)
{
    g_array_unref(((Path *)path)->points);
    g_free(path);
}

static void legend_free(void *legend)
{
    g_free(((Legend *)legend)->text);
    g_free(legend);
}

Drawing *drawing_new(double width, double height)
{
    Drawing *drawing = g_new(Drawing, 1);
    *drawing = (Drawing){width, height, g_ptr_array_new_with_free_func(path_free),
                         g_ptr_array_new_with_free_func(legend_free)};
    return drawing;
}

void drawing_free(Drawing *drawing)
{
    if (!drawing)
        return;
    g_ptr_array_unref(drawing->paths);
    g_ptr_array_unref(drawing->legends);
    g_free(drawing);
}

Path *draw_path(Drawing *drawing, Pen pen)
{
    Path *path = g_new(Path, 1);
    *path = (Path){pen, g_array_new(FALSE, FALSE, sizeof(Point))};
    g_ptr_array_add(drawing->paths, path);
    return path;
}

void path_move(Path *path, double x, double y)
{
    g_array_append_vals(path->points, &(Point){x, y, false}, 1);
}

void path_line(Path *path, double x, double y)
{
    g_array_append_vals(path->points, &(Point){x, y, true}, 1);
}

void draw_line(Drawing *drawing, Pen pen, double x0, double y0, double x1, double y1)
{
    Path *path = draw_path(drawing, pen);
    path_move(path, x0, y0);
    path_line(path, x1, y1);
}

void draw_box(Drawing *drawing, Pen pen, double x0, double y0, double x1, double y1)
{
    Path *path = draw_path(drawing, pen);
    path_move(path, x0, y0);
    path_line(path, x1, y0);
    path_line(path, x1, y1);
    path_line(path, x0, y1);
    path_line(path, x0, y0);
}

void draw_arrowhead(Drawing *drawing, Colour colour, double x, double y, int direction)
{
    Path *path = draw_path(drawing, FILL(colour));
    path_move(path, x, y);
    path_line(path, x - 5 * direction, y - 2.2);
    path_line(path, x - 5 * direction, y + 2.2);
}

void draw_text(Drawing *drawing, Lettering lettering, double x, double baseline, const char *format,
               ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *whole = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    char *text = lettering_fit(whole, drawing->width);
    double width = lettering_width(text), before = width * lettering.alignment / 2;
    Legend *legend = g_new(Legend, 1);
    *legend =
        (Legend){lettering, CLAMP(x, before, drawing->width - width + before), baseline, text};
    g_ptr_array_add(drawing->legends, legend);
}

/* Beyond Latin, Greek and Cyrillic, and short of the symbols, glyphs come from a fallback font of
 * unknown width. */
static double letter_width(gunichar c)
{
    bool narrow = c < 0x500 || (c >= 0x2000 && c < 0x2600 && !g_unichar_iswide(c));
    return g_unichar_iszerowidth(c) ? 0 : narrow ? LETTER_WIDTH : 1.7 * LETTER_WIDTH;
}

double lettering_width(const char *text)
{
    g_autofree char *safe = text_printable(text);
    double width = 0;
    for (const char *c = safe; *c; c = g_utf8_next_char(c))
        width += letter_width(g_utf8_get_char(c));
    return width;
}

char *lettering_fit(const char *text, double width)
{
    g_autofree char *safe = text_printable(text);
    if (lettering_width(safe) <= width)
        return g_steal_pointer(&safe);
    char *end = safe;
    for (width -= LETTER_WIDTH; *end && (width -= letter_width(g_utf8_get_char(end))) >= 0;)
        end = g_utf8_next_char(end);
    *end = '\0';
    return g_strconcat(safe, "…", NULL);
}
