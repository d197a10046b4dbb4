/* Puts text and drawings on the pages of a PDF, through cairo and Pango, which it opens on first
 * use. Sizes are in points, with y downwards. The Press borrows its stream. It keeps the first
 * error, which press_finish reports. */
#pragma once

#include "reports/figures/drawing.h"
#include "support/error.h"

#include <stdio.h>

#define PAGE_WIDTH 595.28 /* A4 */
#define PAGE_HEIGHT 841.89

typedef struct Press Press;

typedef struct {
    double size;
    Colour colour;
    bool bold, monospaced;
    Alignment alignment;
} Font;

/* `date` is in ISO 8601. cairo 1.16 does not escape `title`, so it must be plain. */
Press *press_new(FILE *stream, const char *title, const char *date, Error *error);

/* Ends the last page, and frees the Press. */
bool press_finish(Press *press, Error *error);

/* While it is off, nothing is put on the page and text is only measured. It begins off. */
void press_ink(Press *press, bool on);

void press_next_page(Press *press);
void press_bookmark(Press *press, const char *title, int page);

/* Wraps valid UTF-8 within `width`, and returns its height: less than half a page, since more is
 * cut off with an ellipsis. */
double press_text(Press *press, Font font, double x, double y, double width, const char *text);
double press_text_width(Press *press, Font font, const char *text);

/* With no height, a stroked box is a rule. */
void press_box(Press *press, Pen pen, double x, double y, double width, double height);
void press_drawing(Press *press, const Drawing *drawing, double x, double y);
