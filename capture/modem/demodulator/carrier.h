/* Finds where in a stretch there is a carrier: where the cells explain the sound far better than
 * they would noise or speech, for some units on end. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/trellis.h"

/* Sound that is this share of a carrier's amplitude may hide it. */
#define MASKING 0.66F

typedef struct {
    double on, off; /* in samples; infinite if beyond the stretch */
    float level;    /* the mean amplitude */
    float before,
        after; /* the amplitude of the sound beside it, as a share of its own; at most 1 */
} Burst;

/* False if the stretch is plainly too quiet or all noise, and so not worth cutting into cells.
 * Nothing with an amplitude under `floor` is a carrier. */
bool carrier_is_possible(const Stretch *stretch, float floor);

/* The squared amplitude that a unit of either tone picks up from a stretch with no carrier. */
float carrier_noise(const Stretch *stretch);

/* The Bursts, to g_array_unref. `was_on` tells how the stretch is likely to begin. */
GArray *carrier_find(const Stretch *stretch, const GArray *cells, float floor, bool was_on);

/* Whether the cell is more like noise, or some louder sound, than like the burst's tone. */
bool carrier_is_drowned(const Stretch *stretch, const Burst *burst, const Cell *cell);
