/* Finds where in a stretch there is a carrier: where the cells explain the sound far better than
 * they would noise or speech, for some units on end. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/trellis.h"

typedef struct {
    double on, off; /* in samples; infinite if beyond the stretch */
    float level;    /* the mean amplitude */
} Burst;

/* False if the stretch is plainly too quiet or all noise, and so not worth cutting into cells.
 * Nothing with an amplitude under `floor` is a carrier. */
bool carrier_is_possible(const Stretch *stretch, float floor);

/* The Bursts, to g_array_unref. `was_on` tells how the stretch is likely to begin. */
GArray *carrier_find(const Stretch *stretch, const GArray *cells, float floor, bool was_on);

/* Whether the cell is more like noise than like its tone. */
bool carrier_is_drowned(const Stretch *stretch, const Cell *cell);
