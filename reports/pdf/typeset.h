/* How each kind of block looks on paper. Everything is borrowed, and errors stay in the PdfWriter.
 */
#pragma once

#include "reports/document/document.h"
#include "reports/figures/figures.h"
#include "reports/pdf/pdf_writer.h"

#define PAGE_MARGIN ((PAGE_WIDTH - FULL_WIDTH) / 2)

enum { TITLE_ROW = -1 };

/* Sets a row of a table, or with row 0 the whole of any other block. Returns its height. */
double typeset(PdfWriter *pdf, const Block *block, int row, double y);

/* The space that a block wants above it, unless it begins a page. */
double space_above(const Block *block);
