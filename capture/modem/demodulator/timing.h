/* Measures the tones that the trellis has found: when one gives way to the other, to a small part
 * of a sample, and how far each is from its frequency. All is in samples. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/band.h"

/* Cells of one tone and one phase, joined. */
typedef struct {
    int from, to;
    int tone;
    bool jumped; /* its phase does not follow from the piece before */
} Piece;

/* The energy that a tone does not explain, and how many independent samples it is from. */
typedef struct {
    float energy, freedom;
} Noise;

typedef struct {
    double place;
    float blur;         /* how far off it may be without any noise */
    float spread;       /* the variance of `place` under noise of density 1 */
    float slip;         /* how far off such noise may put it by a whole turn of phase */
    Noise beside, amid; /* at the edge, and in the middle of the piece after it */
    float balance;      /* the weaker tone's amplitude over the stronger's */
} Crossing;

/* `after` begins where `before` ends, and has the other tone. */
Crossing timing_crossing(const Stretch *stretch, const Piece *before, const Piece *after);

/* How far off crossing `index` may be, by the noise around it. */
double timing_doubt(const Crossing *crossings, int count, int index);

typedef struct {
    double sum, weight; /* the mean is in radians a sample; a unit of tone weighs about 1 */
} Mistuning;

void timing_add_mistuning(Mistuning *mistuning, const Stretch *stretch, const Piece *piece);
