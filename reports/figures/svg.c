#include "reports/figures/svg.h"

#include "support/text.h"
#include "support/units.h"

void put_escaped(FILE *stream, const char *before, const char *text, const char *after)
{
    g_autofree char *printable = text_printable(text);
    g_autofree char *escaped = g_markup_escape_text(printable, -1);
    fprintf(stream, "%s%s%s", before, escaped, after);
}

static Label length(double points)
{
    return format_number(points, 2);
}

static void put_path(FILE *stream, const Path *path)
{
    if (!path->points->len)
        return;
    fputs("<path d=\"", stream);
    for (guint i = 0; i < path->points->len; i++) {
        const Point *point = &g_array_index(path->points, Point, i);
        if (point->joined && point->y == point[-1].y)
            fprintf(stream, "H%s", length(point->x).text);
        else if (point->joined && point->x == point[-1].x)
            fprintf(stream, "V%s", length(point->y).text);
        else
            fprintf(stream, "%c%s %s", point->joined ? 'L' : 'M', length(point->x).text,
                    length(point->y).text);
    }
    if (path->pen.width > 0)
        fprintf(stream, "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\"%s/>\n",
                path->pen.colour, length(path->pen.width).text,
                path->pen.dashed ? " stroke-dasharray=\"2.5 1.5\"" : "");
    else
        fprintf(stream, "\" fill=\"#%06x\"/>\n", path->pen.colour);
}

static void put_legend(FILE *stream, const Legend *legend)
{
    static const char *const anchors[] = {"", " text-anchor=\"middle\"", " text-anchor=\"end\""};
    fprintf(stream, "<text x=\"%s\" y=\"%s\" fill=\"#%06x\"%s%s", length(legend->x).text,
            length(legend->baseline).text, legend->lettering.colour,
            anchors[legend->lettering.alignment],
            legend->lettering.bold ? " font-weight=\"bold\"" : "");
    put_escaped(stream, ">", legend->text, "</text>\n");
}

void put_svg(FILE *stream, const Drawing *drawing, const char *attributes, const char *title)
{
    fprintf(stream,
            "<svg %s role=\"img\" viewBox=\"0 0 %s %s\" font-size=\"%s\" "
            "font-family=\"'DejaVu Sans Mono',Menlo,Consolas,monospace\" "
            "text-rendering=\"geometricPrecision\">\n",
            attributes, length(drawing->width).text, length(drawing->height).text,
            length(LETTER_SIZE).text);
    put_escaped(stream, "<title>", title, "</title>\n");
    for (guint i = 0; i < drawing->paths->len; i++)
        put_path(stream, drawing->paths->pdata[i]);
    for (guint i = 0; i < drawing->legends->len; i++)
        put_legend(stream, drawing->legends->pdata[i]);
    fputs("</svg>\n", stream);
}
