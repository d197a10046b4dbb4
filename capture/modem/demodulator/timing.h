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

typedef struct {
    double sum, weight; /* the mean is in radians a sample; a unit of tone weighs about 1 */
} Mistuning;

/* The energy that a tone does not explain, and how many independent samples it is from. */
typedef struct {
    double energy, freedom;
} Noise;

typedef struct {
    double place;
    double doubt;        /* how far off it may be, by the noise around it */
    float blur;          /* how far off it may be without any noise */
    float spread;        /* the variance of `place` under noise of density 1 */
    float slip;          /* how far off such noise may put it by a whole turn of phase */
    Noise beside, amid;  /* at the edge, and in the middle of the piece after it */
    Mistuning mistuning; /* of that piece */
    float lever;         /* how far off a mistuning of 1 would put it */
    bool jumped;         /* the phases do not meet near it */
    float balance;       /* the weaker tone's amplitude over the stronger's */
} Crossing;

/* Fills in a Crossing wherever the tone changes, and returns how many. The pieces are end to end.
 */
int timing_crossings(const Stretch *stretch, const Piece *pieces, int piece_count,
                     Crossing *crossings);

void timing_add_mistuning(Mistuning *mistuning, const Stretch *stretch, const Piece *piece);
