/* Paragraphs for a terminal or a text file. Whatever they quote is made safe to show. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Wraps to 100 columns. `lead` stands before the first line, padded to `indent`, and may hold
 * colour codes: `lead_width` is its width without them. */
void print_wrapped(FILE *stream, int indent, const char *lead, int lead_width, const char *text);

/* The same with a plain lead. */
void print_paragraph(FILE *stream, int indent, const char *lead, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
