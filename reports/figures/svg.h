/* Drawings and text as markup, for HTML and SVG files. Errors of the stream are left on it. */
#pragma once

#include "reports/figures/drawing.h"

#include <stdio.h>

/* Between `before` and `after`, `text` made safe for an element or a quoted attribute. */
void put_escaped(FILE *stream, const char *before, const char *text, const char *after);

/* An <svg> element whose lettering stays text. `attributes` is markup; `title` is not. */
void put_svg(FILE *stream, const Drawing *drawing, const char *attributes, const char *title);
