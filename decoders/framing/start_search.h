/* Finds the start edge to lock on to when a capture may have begun inside a character. Edges are
 * held until each way of reading them has been tried; the reading with the fewest faults wins.
 * The caller owns the Lock, and frees it with lock_clear. */
#pragma once

#include "decoders/framing/framer.h"

typedef struct {
    bool searching;
    bool began_at_mark;
    Time origin;
    GArray *edges;
} Lock;

void lock_begin(Lock *lock, Time origin, bool at_mark);
void lock_clear(Lock *lock);

/* Each of these may end the search, and then passes the edges that it held to `framer`. */
void lock_edge(Lock *lock, Framer *framer, Time time);
void lock_advance(Lock *lock, Framer *framer, Time time);
void lock_finish(Lock *lock, Framer *framer, Time time);
