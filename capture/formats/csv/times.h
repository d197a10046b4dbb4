/* A column of times, as numbers or ISO 8601 dates. The caller owns the Times, which needs no
 * cleaning up. Messages give the value and the remedy, but not the place. */
#pragma once

#include "capture/formats/csv/decimal.h"
#include "capture/samples/tick.h"

typedef struct {
    int unit;     /* as a power of ten picoseconds */
    bool falling; /* so each time is negated */
    bool started, dated;
    int64_t epoch; /* Unix seconds at time 0, if dated */
    Time now;
    bool fractional; /* some time was not written as an integer */
    /* As powers of ten picoseconds: the last place of the most finely written time, and the
     * coarsest last place among those with the most figures. */
    int finest, coarsest, figures;
} Times;

enum { UNIT_SECONDS = 12, UNIT_UNSTATED = -1 };

/* "ms", "seconds", "µs" and so on; else UNIT_UNSTATED. */
int times_unit(Span name);

/* Whether the cell is a number or a date. */
bool times_accepts(Span cell);

/* Sets `now`, which may not run backwards. */
bool times_advance(Times *times, Span cell, Error *error);

/* To what the times so far were rounded, at the worst. */
Time times_resolution(const Times *times);
