/* Where the first message in a run of characters ends. For splitter.c. Nothing here fails. */
#pragma once

#include "conformance/suite.h"

/* The characters of one wire that belong to no message yet. */
typedef struct {
    const Suite *suite;
    World *scratch;
    uint32_t lines;  /* that may have sent them, as bits */
    double doubt;    /* of a pause */
    GArray *values;  /* of uint16_t */
    GArray *pauses;  /* of double: before each */
    size_t wanted;   /* how many there must be before the fields can tell more */
    size_t settled;  /* a valid message that only waits for a longer one to be ruled out, or 0 */
    bool by_silence; /* the fields cannot tell */
} Unsplit;

/* How many characters it has, or 0 if it is too soon to say. `quiet` has passed since the last;
 * INFINITY if none can follow. */
size_t find_boundary(Unsplit *run, double quiet);
/* The quiet after which that would have an answer. */
double run_patience(const Unsplit *run);
void run_drop(Unsplit *run, size_t count);
