/* A figure as a list of shapes, which SVG and PDF both replay. Sizes are in points, with y
 * downwards. All lettering is monospaced and of one size, so it can be laid out without a font.
 * A Drawing owns its shapes and copies text, made printable; nothing here fails. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define LETTER_SIZE 7.0
#define LETTER_WIDTH (0.605 * LETTER_SIZE)
#define LINE_HEIGHT 10.0

/* As 0xRRGGBB. Inks are dark and washes pale, so that they differ in greyscale too. */
typedef enum {
    INK = 0x1A2230,
    INK_FAINT = 0x566070,
    INK_GRID = 0xC3C9D2,
    INK_DATA = 0x8FA8C8,
    INK_BAD = 0xA31515,
    INK_GOOD = 0x14612E,
    INK_DOUBT = 0x7A4B00,
    WASH = 0xEEF0F3,
    WASH_BAD = 0xFADAD6,
    WASH_GOOD = 0xDCF0E1,
    WASH_DOUBT = 0xFFF0CC,
    PAPER = 0xFFFFFF,
} Colour;

typedef struct {
    Colour colour;
    double width; /* 0 fills the shape */
    bool dashed;
} Pen;

#define FILL(shade) ((Pen){.colour = (shade)})
#define STROKE(shade, thickness) ((Pen){.colour = (shade), .width = (thickness)})
#define DASHES(shade, thickness) ((Pen){.colour = (shade), .width = (thickness), .dashed = true})

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Alignment;

typedef struct {
    Colour colour;
    Alignment alignment;
    bool bold;
} Lettering;

typedef struct {
    double x, y;
    bool joined; /* to the point before */
} Point;

typedef struct {
    Pen pen;
    GArray *points;
} Path;

typedef struct {
    Lettering lettering;
    double x, baseline;
    char *text;
} Legend;

typedef struct {
    double width, height; /* whoever adds below the rest increases `height` */
    GPtrArray *paths;
    GPtrArray *legends; /* which lie over the paths */
} Drawing;

Drawing *drawing_new(double width, double height);
void drawing_free(Drawing *drawing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Drawing, drawing_free)

Path *draw_path(Drawing *drawing, Pen pen);
void path_move(Path *path, double x, double y);
void path_line(Path *path, double x, double y);

void draw_line(Drawing *drawing, Pen pen, double x0, double y0, double x1, double y1);
void draw_box(Drawing *drawing, Pen pen, double x0, double y0, double x1, double y1);

/* With its tip at (x, y). `direction` is 1 to point right and -1 to point left. */
void draw_arrowhead(Drawing *drawing, Colour colour, double x, double y, int direction);

/* Text is moved, and if need be shortened, to stay within the drawing. */
void draw_text(Drawing *drawing, Lettering lettering, double x, double baseline, const char *format,
               ...) G_GNUC_PRINTF(5, 6);

double lettering_width(const char *text);

/* Printable, and cut to `width` with an ellipsis; to g_free. */
char *lettering_fit(const char *text, double width);
