/* Puts text and drawings on the pages of a PDF, through cairo and Pango, which it opens on first
 * use. Sizes are in points, with y downwards. The PdfWriter borrows its stream. It keeps the first
 * error, which pdf_finish reports. */
#pragma once

#include "reports/figures/drawing.h"
#include "support/error.h"

#include <stdio.h>

#define PAGE_WIDTH 595.28 /* A4 */
#define PAGE_HEIGHT 841.89

typedef struct PdfWriter PdfWriter;

typedef struct {
    double size;
    Colour colour;
    bool bold, monospaced;
    Alignment alignment;
} Font;

/* `date` is in ISO 8601. cairo 1.16 does not escape `title`, so it must be plain. */
PdfWriter *pdf_new(FILE *stream, const char *title, const char *date, Error *error);

/* Ends the last page, and frees the PdfWriter. */
bool pdf_finish(PdfWriter *pdf, Error *error);

/* While it is off, nothing is put on the page and text is only measured. It begins off. */
void pdf_ink(PdfWriter *pdf, bool on);

void pdf_next_page(PdfWriter *pdf);
void pdf_bookmark(PdfWriter *pdf, const char *title, int page);

/* Wraps valid UTF-8 within `width`, and returns its height: less than half a page, since more is
 * cut off with an ellipsis. */
double pdf_text(PdfWriter *pdf, Font font, double x, double y, double width, const char *text);
double pdf_text_width(PdfWriter *pdf, Font font, const char *text);

/* With no height, a stroked box is a rule. */
void pdf_box(PdfWriter *pdf, Pen pen, double x, double y, double width, double height);
void pdf_drawing(PdfWriter *pdf, const Drawing *drawing, double x, double y);
