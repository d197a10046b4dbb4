#include "decoders/detection/readings/timing.h"

#include "decoders/detection/readings/priors.h"

#include <math.h>
#include <string.h>

/* Costs, beside those of their edges. */
#define COST_FAULT 2.0
#define COST_INSIDE_CHARACTER 1.5 /* of a capture that opens or ends so */
#define COST_STEADY_SPACE 4.0     /* the same */
#define COST_MOSTLY_BREAK 4.0     /* of a line that spends longer in BREAK than idle */
#define COST_STRAY_EDGE 0.6

enum { PACE_SAME = STOP_LENGTHS, PACE_WHOLE_UNITS, PACE_FREE, PACES };

Precision precision_of(const Layout *layout, const Clock *clock)
{
    double blur = layout->excerpt->blur;
    int freedom =
        MAX(1, clock->edges - 1 - (clock->late_leverage[0] > 0) - (clock->late_leverage[1] > 0));
    double scatter = fmax(sqrt(clock->squares / freedom), blur);
    return (Precision){scatter, log(scatter / blur)};
}

static double clock_cost(const Layout *layout, const Clock *clock)
{
    Precision precision = precision_of(layout, clock);
    double doubt = precision.scatter / clock->unit;
    double cost = (clock->edges + 1) * precision.edge_cost +
                  speed_cost((double)SECOND / clock->unit, doubt / sqrt(clock->leverage));
    for (int to_mark = 0; to_mark < 2; to_mark++)
        if (clock->late_leverage[to_mark] > 0)
            cost += bias_cost(clock->late[to_mark] / clock->unit,
                              doubt / sqrt(clock->late_leverage[to_mark]));
    /* Few would sample a line less than twice in a unit. */
    bool too_coarse = clock->unit < 1.9 * layout->excerpt->sample;
    return cost + too_coarse * (6 + COST_FAULT * (layout->count - layout->counts[GROUP_CHARACTER]));
}

double choose_clock(Layout *layout)
{
    double least = INFINITY;
    for (const Clock *clock = layout->clocks; clock < layout->clocks + CLOCKS; clock++) {
        double cost = clock_cost(layout, clock);
        layout->clock = cost < least ? *clock : layout->clock;
        least = fmin(least, cost);
    }
    return least;
}

/* A sender has one pace of its own, and a rare one costs no more for being used often. It costs
 * nothing at all if it is `known`. */
static double paces_cost(int counts[PACES], bool known)
{
    static const double weights[PACES] = {0.5, 0.02, 0.04, 0.2, 0.15, 0.15, 0.6};
    int own = 0;
    for (int pace = 1; pace <= PACE_SAME; pace++)
        own = counts[pace] > counts[own] ? pace : own;
    int at_own = counts[own];
    counts[own] = counts[0];
    counts[0] = at_own;
    return (known ? 0 : log(weights[0] / weights[own])) + kinds_cost(counts, weights, PACES);
}

/* Of the start edges that follow characters: at once, at a steady pace, or at any time. Those of
 * BREAKs have a pace of their own. A pace that is both of the first two counts as steady if
 * `steady` is set. */
static double pace_cost(const Layout *layout, Precision precision, bool steady)
{
    int counts[2][PACES] = {0};
    double cost = 0, before[] = {NAN, NAN};
    double tolerance = AGREEMENT * precision.scatter / layout->clock.unit;
    const Group *end = layout->groups + layout->count;
    for (const Group *group = layout->groups; group < end; group++) {
        double stop = layout_stop(layout, group);
        if (isnan(stop))
            continue;
        int pace = nearest_stop(stop), to_break = group + 1 < end && group[1].kind == GROUP_BREAK;
        bool same = fabs(stop - before[to_break]) <= tolerance;
        if ((steady && same) || fabs(stop - stop_lengths[pace]) > tolerance)
            pace = same                                                 ? PACE_SAME
                   : stop < 12 && fabs(stop - round(stop)) <= tolerance ? PACE_WHOLE_UNITS
                                                                        : PACE_FREE;
        counts[to_break][pace]++;
        cost += pace == PACE_FREE ? layout->excerpt->plain[group->next] : precision.edge_cost;
        cost += pace == PACE_WHOLE_UNITS ? 2 : 0;
        cost += stop < 0.8 - tolerance ? COST_FAULT : 0;
        before[to_break] = stop;
    }
    return cost + paces_cost(counts[0], false) + paces_cost(counts[1], true);
}

/* A sender may time a BREAK, and the mark after it, as it did `before`, or in whole units. */
static double break_edge_cost(const Layout *layout, int edge, Precision precision, double *before)
{
    double width = excerpt_width(layout->excerpt, edge), unit = layout->clock.unit;
    double tolerance = AGREEMENT * precision.scatter;
    bool same = fabs(width - *before) <= tolerance;
    bool whole = width < 32 * unit && fabs(width - round(width / unit) * unit) <= tolerance;
    *before = width;
    return fmin(layout->excerpt->plain[edge], precision.edge_cost + (same    ? 0.1
                                                                     : whole ? 3
                                                                             : INFINITY));
}

static bool is_mostly_break(const Layout *layout)
{
    const Excerpt *excerpt = layout->excerpt;
    double character = (layout->word_bits + 3) * layout->clock.unit, steady[2] = {0};
    for (int edge = 2; layout->counts[GROUP_BREAK] && edge <= excerpt->count; edge++)
        steady[(edge - layout->first) & 1] +=
            fmax(0, excerpt_width(excerpt, edge) - 2.5 * character);
    return steady[1] > steady[0];
}

/* Of which groups are characters, faults and BREAKs. A BREAK is expected if it comes after as many
 * characters as the last did, and those are more than a pattern of pulses gives by chance. */
static double sequence_cost(const Layout *layout)
{
    static const double weights[GROUP_KINDS] = {2, 0.03, 0.1, 0.05};
    int counts[GROUP_KINDS], expected[2] = {0}, last = -1, spacing = 0;
    memcpy(counts, layout->counts, sizeof counts);
    for (int i = 0; counts[GROUP_BREAK] && i < layout->count; i++) {
        if (layout->groups[i].kind != GROUP_BREAK)
            continue;
        bool due = i - last == spacing && spacing > 4;
        expected[due] += spacing > 0;
        counts[GROUP_BREAK] -= due;
        spacing = last < 0 ? 0 : i - last;
        last = i;
    }
    /* At too high a speed any long pulse is a BREAK. A line has some characters for each. */
    int breaks = layout->counts[GROUP_BREAK], excess = breaks - 1 - counts[GROUP_CHARACTER] / 2;
    return kinds_cost(counts, weights, GROUP_KINDS) +
           kinds_cost(expected, (double[]){0.5, 0.5}, 2) +
           COST_FAULT * (counts[GROUP_BREAK] / 4.0 + MAX(0, excess)) +
           (is_mostly_break(layout) ? COST_MOSTLY_BREAK + MIN(breaks, 12) / 2.0 : 0);
}

/* Of all that is not a whole character, with the start edge that follows it. */
static double faults_cost(const Layout *layout, Precision precision)
{
    const Excerpt *excerpt = layout->excerpt;
    double cost = sequence_cost(layout), widths[] = {NAN, NAN};
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        if (group->kind == GROUP_CHARACTER)
            continue;
        for (int edge = group->start + 1; edge <= MIN(group->next, excerpt->count); edge++)
            cost += group->kind == GROUP_BREAK
                        ? break_edge_cost(layout, edge, precision, &widths[edge & 1])
                        : excerpt->plain[edge];
        cost += group->kind == GROUP_BREAK ? 0 : COST_FAULT;
    }
    return cost;
}

double between_cost(const Layout *layout, Precision precision)
{
    const Excerpt *excerpt = layout->excerpt;
    return fmin(pace_cost(layout, precision, false), pace_cost(layout, precision, true)) +
           faults_cost(layout, precision) + excerpt->glitch_cost +
           COST_STRAY_EDGE * excerpt->stray_edges;
}

/* Of edges `first` to `last`, in a character that an end of the excerpt cuts. They must cost what
 * those of whole characters do, or a reading would win by where it happens to be cut. */
static double piece_cost(const Layout *layout, int first, int last, Precision precision,
                         double unit_cost)
{
    const Excerpt *excerpt = layout->excerpt;
    const Clock *clock = &layout->clock;
    double cost = 0;
    for (int edge = first; edge <= MIN(last, excerpt->count); edge++) {
        double late =
            clock->late[(edge - layout->first) & 1] - clock->late[~(edge - layout->first) & 1];
        double units = (excerpt_width(excerpt, edge) - late) / clock->unit;
        bool whole =
            units > 0.5 && units < layout->word_bits + 3 &&
            fabs(units - round(units)) * clock->unit <= 1.4 * AGREEMENT * precision.scatter;
        cost += whole ? precision.edge_cost + units * unit_cost : excerpt->plain[edge] + 1;
    }
    return cost;
}

double ends_cost(const Layout *layout, Precision precision, double unit_cost)
{
    const Excerpt *excerpt = layout->excerpt;
    double character = (layout->word_bits + 1.75) * layout->clock.unit;
    double cost = piece_cost(layout, 2, layout->first, precision, unit_cost) +
                  piece_cost(layout, layout->cut + 1, excerpt->count, precision, unit_cost);
    if (layout->first > 0)
        cost += excerpt->opens ? excerpt->plain[1] : piece_cost(layout, 1, 1, precision, unit_cost);
    bool opens_steady = excerpt_width(excerpt, 1) >= character;
    if (excerpt->opens && layout->first != 1)
        cost += opens_steady ? COST_STEADY_SPACE : COST_INSIDE_CHARACTER;
    if (excerpt->opens && !opens_steady)
        cost += COST_INSIDE_CHARACTER / 2;
    bool ends_at_space = !((excerpt->count - layout->first) & 1);
    if (excerpt->ends && layout->cut <= excerpt->count)
        cost += COST_INSIDE_CHARACTER;
    else if (excerpt->ends && ends_at_space)
        cost += COST_STEADY_SPACE;
    return cost;
}
