/* What the times of a layout's edges cost (excerpt.h), whatever its characters' values are. Nothing
 * here allocates or fails. */
#pragma once

#include "decoders/detection/readings/layout.h"

enum { STOP_LENGTHS = 4 };
static const double stop_lengths[STOP_LENGTHS] = {1, 1.42, 1.5, 2};

/* An index into stop_lengths. */
static inline int nearest_stop(double stop)
{
    return (stop > 1.21) + (stop > 1.46) + (stop > 1.75);
}

/* How far edges are from their places, in picoseconds, and the cost of each for that. */
typedef struct {
    double scatter, edge_cost;
} Precision;

Precision precision_of(const Layout *layout, const Clock *clock);

/* Gives the layout its cheapest clock. Returns the cost of that, and of the edges in characters. */
double choose_clock(Layout *layout);

/* Of what lies between the characters: pauses, BREAKs, faults and glitches. */
double between_cost(const Layout *layout, Precision precision);

/* Of the characters that the excerpt's ends cut, whose data costs `unit_cost` for each unit. */
double ends_cost(const Layout *layout, Precision precision, double unit_cost);
