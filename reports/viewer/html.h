/* Joins the page's embedded source and its data into one HTML file. */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* Borrows both. Errors of the stream are left on it. */
void write_viewer_html(const json_t *manifest, FILE *stream);
