/* Signal quality of one sender, gathered in fixed memory. A zeroed Quality is empty, and nothing
 * here fails. docs/measurements.md defines each figure. */
#pragma once

#include "decoders/event.h"

enum { TO_MARK, TO_SPACE, QUALITY_POSITIONS = WORD_BITS_LIMIT + 2, QUALITY_BINS = 50 };

/* The displacements, in units, of the edges that go one way at one place in the character. */
typedef struct {
    uint64_t count;
    double sum, sum_of_squares;
    float least, most;
} EdgeTally;

/* The `value` of a glitch. */
typedef enum { GLITCH_STRAY, GLITCH_BOUNCE, GLITCH_GAP } GlitchCause;

typedef struct {
    uint64_t count;
    Time longest;
} PulseTally;

typedef struct {
    uint64_t characters, parity_errors, framing_errors, breaks, glitches;
    uint64_t measured;                /* characters whose edges are in the tallies */
    uint64_t histogram[QUALITY_BINS]; /* of their gross distortion, 1 % to a bin */
    EdgeTally edges[2][QUALITY_POSITIONS];
    float shortest_stop;      /* units; 0 until there is one */
    PulseTally bounces, gaps; /* edges that bounced, and gaps between two units of mark */
} Quality;

/* In percent; NaN where there is nothing to measure. */
typedef struct {
    double gross, earliest, latest, synchronous;
    double bias, end_distortion, fortuitous_peak, fortuitous_rms;
    double speed_error; /* positive is fast */
} QualityFigures;

static inline void edge_tally_add(EdgeTally *tally, float offset)
{
    if (G_UNLIKELY(!tally->count++))
        tally->least = tally->most = offset;
    tally->sum += offset;
    tally->sum_of_squares += (double)offset * offset;
    /* These soon stop changing, and a branch that is not taken costs less than a store. */
    if (G_UNLIKELY(offset < tally->least))
        tally->least = offset;
    if (G_UNLIKELY(offset > tally->most))
        tally->most = offset;
}

/* Counts an event, and tallies the edges of a whole character. */
void quality_add(Quality *quality, const Event *event);
void quality_merge(Quality *into, const Quality *from);

/* By how much the sender's unit exceeds the nominal one, as a fraction of it. With `if_clear`, 0
 * unless it stands out from the scatter of the edges. */
double quality_stretch(const Quality *quality, bool if_clear);

/* The least stretch that the edges allow; minus infinity while they are too few to bound it. */
double quality_least_stretch(const Quality *quality);

QualityFigures quality_figures(const Quality *quality);

/* The bounce and the gaps in words, to g_free; NULL unless it has had one of them twice. */
char *quality_contacts(const Quality *quality);
