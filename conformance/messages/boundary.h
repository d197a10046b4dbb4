/* Where the first message in a run of characters ends. For splitter.c. Nothing here fails. */
#pragma once

#include "conformance/suite.h"

/* The characters of one wire that belong to no message yet. */
typedef struct {
    const Suite *suite;
    World *scratch;
    uint32_t lines;   /* that may have sent them, as bits */
    double doubt;     /* of a pause */
    uint16_t *values; /* with room for MESSAGE_SIZE_LIMIT, at which a message always ends */
    double *pauses;   /* before each */
    size_t count;
    size_t wanted;      /* how many there must be before the fields can tell more */
    size_t settled;     /* a valid message that only waits for a longer one to be ruled out, or 0 */
    uint64_t ruled_out; /* kinds, as bits */
    bool by_silence;    /* the fields cannot tell */
} Unsplit;

/* How many characters it has, or 0 if it is too soon to say. `quiet` has passed since the last;
 * INFINITY if none can follow. */
size_t find_boundary(Unsplit *run, double quiet);
/* The quiet after which that would have an answer. */
double run_patience(const Unsplit *run);
void run_drop(Unsplit *run, size_t count);
