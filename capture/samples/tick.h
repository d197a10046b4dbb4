/* Finds the sample period behind a list of times that does not state one: the coarsest grid that
 * they all lie on. Few times may fit a coarser grid than the true one, but never only a finer.
 *
 * The caller owns the Tick, which starts zeroed and needs no cleaning up. Nothing here fails. */
#pragma once

#include "capture/format.h"

/* Exports count back from their trigger. With this bound the difference of two times fits. */
#define TIME_EARLIEST (-DAY)

enum { TICK_WITNESSES = 1024 };

typedef struct {
    uint64_t count; /* of different times */
    Time first, last;
    uint64_t divisor; /* of all their differences */
    /* Some of them, evenly spread and counted from `first`. */
    Time witnesses[TICK_WITNESSES];
    size_t witness_count;
    unsigned thinnings;
} Tick;

/* `time` lies between TIME_EARLIEST and TIME_LIMIT. */
void tick_add(Tick *tick, Time time);

/* The grid, allowing for times that were written rounded to `resolution`; never less than that. */
Time tick_period(const Tick *tick, Time resolution);

/* Sets the capture's uncertainty, from --samplerate or else from the grid, with a note. The times
 * were written rounded to `resolution`. */
void tick_apply(const Tick *tick, Time resolution, Capture *capture);
