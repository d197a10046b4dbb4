/* A run of one direction's samples, and how much of each tone is in a part of it. A Stretch borrows
 * its samples. All lengths are in samples. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/numbers.h"
#include "capture/modem/modem.h"

/* Samples are taken so many at once, so as many must be readable after the last. */
enum { GROUP = 2 * LANES };

/* Where a tone's phase is, by the samples since it was 0. */
typedef struct {
    float re[GROUP + 1], im[GROUP + 1];
} Phases;

typedef struct {
    const Phasor *samples;
    int count, stride;
    double unit, width;
    double radians[2]; /* that each tone turns in a sample */
    Phasor turns[2];   /* the same */
    Phases phases[2];
    bool phase_jumps;
} Stretch;

typedef struct {
    Phasor sum; /* of the samples against the tone, whose phase is 0 at the first */
    float energy;
} Correlation;

/* The tones are so far apart that their phases meet more than once in a unit. */
static inline bool stretch_is_wide(const Stretch *stretch)
{
    return fabs(stretch->radians[MARK] - stretch->radians[SPACE]) * stretch->unit > 3 * G_PI;
}

/* How far a tone turns in `count` samples, which may be negative. */
static inline Phasor stretch_turn(const Stretch *stretch, int tone, int count)
{
    const Phases *phases = &stretch->phases[tone];
    int rest = ABS(count) % GROUP;
    Phasor turn = {phases->re[rest], phases->im[rest]};
    for (; rest < ABS(count); rest += GROUP)
        turn = phasor_times(turn, (Phasor){phases->re[GROUP], phases->im[GROUP]});
    return count < 0 ? phasor_mirror(turn) : turn;
}

/* In whole groups, from the last: a loop that is as long as each pulse is too often mispredicted.
 */
static inline Correlation stretch_correlate(const Stretch *stretch, int tone, int from, int count)
{
    const Phases *phases = &stretch->phases[tone];
    Phasor sum = {0, 0}, turn = {phases->re[GROUP], phases->im[GROUP]};
    Lanes energy = {0};
    for (int first = (count - 1) / GROUP * GROUP; first >= 0; first -= GROUP) {
        Lanes re = {0}, im = {0};
#pragma GCC unroll 2
        for (int i = 0; i < GROUP; i += LANES) {
            Phasors some =
                phasors_load_first(stretch->samples + from + first + i, count - first - i);
            re += some.re * lanes_load(phases->re + i) + some.im * lanes_load(phases->im + i);
            im += some.im * lanes_load(phases->re + i) - some.re * lanes_load(phases->im + i);
            energy += phasors_power(some);
        }
        sum = phasor_add(phasor_against(sum, turn), (Phasor){lanes_sum(re), lanes_sum(im)});
    }
    return (Correlation){sum, lanes_sum(energy)};
}
