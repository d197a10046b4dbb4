/* A file that appears whole or not at all: it is written beside its name and renamed when
 * complete, so a failure leaves any earlier file as it was.
 *
 * Write to `stream` without checking; output_commit reports any error. Exactly one of
 * output_commit and output_discard ends an open Output. */
#pragma once

#include "support/error.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *path;
    char *temporary; /* NULL for "-", a device or a pipe, which are written in place */
} Output;

bool output_open(Output *output, const char *path, Error *error);
bool output_commit(Output *output, Error *error);
void output_discard(Output *output);

/* Before a long run: whether it could be opened. This leaves nothing behind. */
bool output_possible(const char *path, Error *error);

/* Whether `path` ends in `extension` (".json"), in any letter case. */
bool path_has_extension(const char *path, const char *extension);

/* Whether both exist and are one file. */
bool path_same_file(const char *a, const char *b);
