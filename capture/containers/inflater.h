/* Inflates a run of ZIP members ahead of their reader, on other threads, in bounded memory.
 * It borrows the Archive and the list of members. */
#pragma once

#include "capture/containers/archive.h"

typedef struct Inflater Inflater;

typedef struct {
    Span bytes;          /* valid until the next call */
    MemberStatus status; /* of the member that they belong to */
    Error error;
} Inflated;

Inflater *inflater_new(Archive *archive, const GPtrArray *members);
void inflater_free(Inflater *inflater);

/* The next block in order, or NULL after the last. */
const Inflated *inflater_next(Inflater *inflater);
