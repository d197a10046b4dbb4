/* Some consecutive edges of a channel, ready to be read in many ways.
 *
 * Readings are compared by cost: minus the natural logarithm of the probability that a reading
 * gives to these very edges. An edge that a reading does not explain has its plain cost, which
 * assumes only that pulse widths tend to recur, exactly or roughly. Plain data; nothing here fails.
 */
#pragma once

#include "decoders/detection/readings/opening.h"

enum { EXCERPT_EDGES = 2048 };

/* Two times agree if they are within this many times their scatter. */
#define AGREEMENT 2.1

typedef struct {
    int count;        /* of the edges, which are numbered from 1 */
    int level;        /* before edge 1 */
    bool opens, ends; /* the capture, so that time 0 or `end` is no edge */
    double end;
    double sample;      /* the uncertainty of a time */
    double blur;        /* the scatter of times below which a closer fit proves nothing */
    double glitch_cost; /* of the edges that were taken out */
    int glitch_edges, stray_edges;   /* those, and of them the ones that are no bounce */
    double times[EXCERPT_EDGES + 1]; /* in picoseconds; [0] is when `level` began */
    float plain[EXCERPT_EDGES + 1];
} Excerpt;

/* Takes at most EXCERPT_EDGES of the range. */
void excerpt_take(Excerpt *excerpt, const Opening *opening, EdgeRange range);

/* Edges `first` to `last` of `whole`, with the costs that they have there. */
void excerpt_part(Excerpt *part, const Excerpt *whole, int first, int last);

/* Without the pulses that are too short for that unit. A bouncing edge keeps its first time. */
void excerpt_without_glitches(Excerpt *clean, const Excerpt *raw, double unit);

/* The cost of taking it for no line at all. */
double excerpt_plain_cost(const Excerpt *excerpt);

/* Of the first few of every other pulse, from the one that edge `first` ends; or infinity. */
double excerpt_median_width(const Excerpt *excerpt, int first);

/* Of the pulse that edge `index` ends. */
static inline double excerpt_width(const Excerpt *excerpt, int index)
{
    return excerpt->times[index] - excerpt->times[index - 1];
}
