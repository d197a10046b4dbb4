/* Lets libsndfile read a pipe as it fills, and go back over what it has read: the bytes are kept in
 * a temporary file for as long as that may be needed. The Stream borrows the Input. */
#pragma once

#include "capture/formats/wav/wav.h"
#include "support/input.h"

typedef struct Stream Stream;

Stream *stream_new(Input *input, Error *error);
void stream_free(Stream *stream);

/* Opens it from its first byte. With `for_good`, what is new from here on is not kept. */
SNDFILE *stream_open(Stream *stream, SF_INFO *layout, bool for_good);

/* Whether bytes could not be kept, which ended it early. */
bool stream_failed(const Stream *stream, Error *error);
