/* Decides which tone is on when, by cutting a stretch into the cells of one tone that together
 * match it best (the Viterbi algorithm).
 *
 * A cell is from half a unit to about one and a half long. It pays for differing from a unit, and
 * for not taking up the phase of the cells before it. So a strong signal is followed wherever its
 * edges lie, and a weak one has the help of the sender's clock and phase. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/band.h"

typedef struct {
    int from, to; /* samples */
    int tone;
    bool jumped; /* its phase does not follow from the cell before */
    float match; /* the amplitude that it explains, times its length, less what it paid */
    float paid;
    float energy;
} Cell;

/* Working memory, to use again for each stretch. */
typedef struct Trellis Trellis;

Trellis *trellis_new(void);
void trellis_free(Trellis *trellis);

/* The Cells, in order and end to end. They are the Trellis's, until the next call. */
const GArray *trellis_cut(Trellis *trellis, const Stretch *stretch);
