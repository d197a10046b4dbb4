/* Gives a series of ZIP members in bounded memory: as runs where that pays, and otherwise inflated
 * ahead of their reader, on other threads. It borrows the Archive and the list of members. */
#pragma once

#include "capture/containers/archive.h"

typedef struct Inflater Inflater;

/* Valid until the next call. */
typedef struct {
    Span bytes;
    const Runs *runs;    /* in place of the bytes, or NULL */
    MemberStatus status; /* of the member that they belong to */
    Error error;
} Inflated;

/* The members hold samples of `width` bytes. */
Inflater *inflater_new(Archive *archive, const GPtrArray *members, unsigned width);
void inflater_free(Inflater *inflater);

/* The next block in order, or NULL after the last. */
const Inflated *inflater_next(Inflater *inflater);
