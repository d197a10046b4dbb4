/* Keeps signals in a temporary file, for a recording whose heading is not known until its end.
 * The caller owns the Spool; the file has no name and goes with it. */
#pragma once

#include "capture/sink.h"

typedef struct Spool Spool;

Spool *spool_new(Error *error);
void spool_free(Spool *spool);

bool spool_write(Spool *spool, const Batch *batch, Error *error);

/* Writes all that it holds to the sink, through `batch`. */
bool spool_play(Spool *spool, Sink *sink, Batch *batch, Error *error);
