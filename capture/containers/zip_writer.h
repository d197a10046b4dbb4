/* Writes a ZIP file front to back. libzip writes nothing until it has every member, which a day's
 * recording cannot wait for. The stream stays the caller's, and so do its write errors. */
#pragma once

#include "capture/containers/zip_directory.h"
#include "support/text.h"

#include <stdio.h>

typedef struct ZipWriter ZipWriter;

ZipWriter *zip_writer_new(FILE *stream);
void zip_writer_free(ZipWriter *writer);

/* False if the member would take the file past 4 GiB or 65,535 members. */
bool zip_writer_add(ZipWriter *writer, const char *name, Span content);
/* The same for a member that is packed already. */
bool zip_writer_add_packed(ZipWriter *writer, const Member *member, const char *packed);
void zip_writer_finish(ZipWriter *writer);
