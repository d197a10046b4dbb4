/* What the timestamps of one line's received bytes show of a FIFO before them.
 * A zeroed Handovers is ready and holds no resources. Nothing fails. */
#pragma once

#include "capture/signals.h"

/* Bytes that are stamped this closely were handed over together. */
#define HANDOVER_SPREAD MILLISECOND

/* A PL011 hands its FIFO over when that is half full, or after this many idle units. */
enum { FIFO_IDLE_UNITS = 32, FIFO_TRIGGER = 16 };

typedef struct {
    bool batches;      /* some came together */
    Time closest;      /* as in Stamping */
    Time last, before; /* the stamps of the last two hand-overs */
    size_t size, size_before;
} Handovers;

void handovers_add(Handovers *handovers, Time stamp, size_t bytes);

/* Call it after the last. */
void handovers_end(Handovers *handovers);
