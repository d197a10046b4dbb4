#include "decoders/detection/readings/layout.h"

#include <math.h>
#include <string.h>

static double time_of(const Excerpt *excerpt, int edge)
{
    return edge <= excerpt->count ? excerpt->times[edge] : excerpt->end;
}

/* Places the edges after `start` up to the middle of the stop. Returns the first that is later. */
static int place_edges(Layout *layout, int start, unsigned *units, bool *stray)
{
    const Excerpt *excerpt = layout->excerpt;
    double per_unit = 1 / layout->clock.unit, origin = excerpt->times[start];
    int stop = layout->word_bits + 1, edge = start + 1;
    /* At two samples a unit, the edge to the stop may show at the very middle of it. */
    bool coarse = excerpt->sample * per_unit > 0.4;
    double reach[] = {stop + 0.5, stop + (coarse ? 0.6 : 0.5)};
    for (unsigned before = 0; edge <= excerpt->count; edge++) {
        int to_mark = (edge - start) & 1;
        double place = (excerpt->times[edge] - origin) * per_unit;
        if (place >= reach[to_mark])
            break;
        /* Edges that coincide fit no clock, and give no number here. */
        double nearest = place - layout->clock.late[to_mark] * per_unit + 0.5;
        int position = nearest > 0 ? (int)MIN(nearest, 2 * stop) : 0;
        *stray |= position <= (int)before || (position > stop && !coarse);
        layout->positions[edge] = (uint8_t)CLAMP(position, 0, stop);
        before = layout->positions[edge] & 15U;
        *units ^= ~0U << before;
        if (before == 0 && edge == start + 1) /* a false start */
            return edge + 1;
    }
    return edge;
}

/* False if the end of the excerpt cuts it off. */
static bool read_group(Layout *layout, Group *group, int start)
{
    const Excerpt *excerpt = layout->excerpt;
    unsigned units = 0;
    bool stray = false;
    int bits = layout->word_bits, edge = place_edges(layout, start, &units, &stray);
    bool at_space = (edge - start) & 1;
    double seen = (time_of(excerpt, edge) - excerpt->times[start]) / layout->clock.unit;
    if (edge > excerpt->count && seen < bits + (at_space ? 1.75 : 0.5))
        return false;
    GroupKind kind = stray ? GROUP_STRAY : GROUP_CHARACTER;
    /* A sender may stop for good in its last character, as a test bench does. */
    bool last = excerpt->ends && edge > excerpt->count && edge > start + 2 && seen > 2 * (bits + 2);
    at_space &= !last;
    if (at_space)
        kind = edge == start + 1 && seen >= bits + 1.75 ? GROUP_BREAK : GROUP_NO_STOP;
    *group = (Group){(uint16_t)start, (uint16_t)(edge + at_space),
                     (uint16_t)(units >> 1 & ((1U << bits) - 1)), kind};
    return true;
}

static bool read_groups(Layout *layout, int fault_limit)
{
    memset(layout->counts, 0, sizeof layout->counts);
    layout->count = 0;
    layout->cut = layout->first;
    for (Group *group = layout->groups;
         layout->cut <= layout->excerpt->count && read_group(layout, group, layout->cut); group++) {
        layout->counts[group->kind]++;
        layout->count++;
        layout->cut = group->next;
        if (layout->counts[GROUP_NO_STOP] > fault_limit)
            return false;
    }
    return layout->counts[GROUP_CHARACTER] > 0;
}

/* Of each edge's position x and displacement y; the first three are by its direction. */
typedef struct {
    double count[2], x[2], y[2];
    double xx, xy, yy;
} Sums;

static Sums sum_edges(const Layout *layout)
{
    const double *times = layout->excerpt->times;
    Sums sums = {0};
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        for (int edge = group->start + 1; group->kind == GROUP_CHARACTER && edge < group->next;
             edge++) {
            double x = layout->positions[edge];
            double y = times[edge] - times[group->start] - x * layout->clock.unit;
            int to_mark = (edge - group->start) & 1;
            sums.count[to_mark]++;
            sums.x[to_mark] += x;
            sums.y[to_mark] += y;
            sums.xx += x * x;
            sums.xy += x * y;
            sums.yy += y * y;
        }
    }
    return sums;
}

/* Gives `offsets` of the two directions an offset, that to mark first. False if the edges cannot
 * tell these from the speed, or they make no sense. */
static bool fit_clock(Clock *clock, Sums sums, double unit, int offsets)
{
    for (int to_mark = 2 - offsets; to_mark < 2; to_mark++) {
        double count = MAX(1, sums.count[to_mark]);
        sums.xx -= sums.x[to_mark] * sums.x[to_mark] / count;
        sums.xy -= sums.x[to_mark] * sums.y[to_mark] / count;
        sums.yy -= sums.y[to_mark] * sums.y[to_mark] / count;
    }
    if (sums.xx < 0.25 || (offsets == 2 && sums.count[0] == 0))
        return false;
    double slope = sums.xy / sums.xx;
    *clock = (Clock){.edges = (int)(sums.count[0] + sums.count[1]),
                     .unit = unit + slope,
                     .leverage = sums.xx,
                     .squares = fmax(0, sums.yy - slope * sums.xy)};
    for (int to_mark = 2 - offsets; to_mark < 2; to_mark++) {
        double count = sums.count[to_mark], middle = sums.x[to_mark] / count;
        clock->late[to_mark] = sums.y[to_mark] / count - slope * middle;
        clock->late_leverage[to_mark] = 1 / (1 / count + middle * middle / sums.xx);
    }
    return !offsets || (fabs(slope) < 0.2 * unit &&
                        fmax(fabs(clock->late[0]), fabs(clock->late[1])) < 0.48 * unit);
}

static void fit_clocks(Layout *layout)
{
    Sums sums = sum_edges(layout);
    for (int offsets = 0; offsets < CLOCKS; offsets++)
        if (!fit_clock(&layout->clocks[offsets], sums, layout->clock.unit, offsets) && offsets)
            layout->clocks[offsets] = layout->clocks[offsets - 1];
    layout->clock = layout->clocks[CLOCKS - 1];
}

/* One false character must not pass for scatter in all the others. Returns whether it found any. */
static bool set_strays_apart(Layout *layout)
{
    const Clock *clock = &layout->clock;
    const double *times = layout->excerpt->times;
    double limit = 3.4 * fmax(sqrt(clock->squares / clock->edges), layout->excerpt->blur);
    int before = layout->counts[GROUP_STRAY];
    for (Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        for (int edge = group->start + 1; group->kind == GROUP_CHARACTER && edge < group->next;
             edge++) {
            double due =
                layout->positions[edge] * clock->unit + clock->late[(edge - group->start) & 1];
            if (fabs(times[edge] - times[group->start] - due) > limit &&
                layout->counts[GROUP_CHARACTER] > 1) {
                group->kind = GROUP_STRAY;
                layout->counts[GROUP_CHARACTER]--;
                layout->counts[GROUP_STRAY]++;
            }
        }
    }
    return layout->counts[GROUP_STRAY] > before;
}

bool layout_find(Layout *layout, double unit, int fault_limit)
{
    layout->clock = (Clock){.unit = unit};
    for (int round = 0; round < 2; round++) {
        if (!read_groups(layout, fault_limit))
            return false;
        fit_clocks(layout);
        if (fabs(layout->clock.unit / unit - 1) < 0.015 &&
            fabs(layout->clock.late[1]) < 0.15 * unit)
            break;
    }
    for (int round = 0; round < 3 && set_strays_apart(layout); round++)
        fit_clocks(layout);
    return true;
}

double layout_stop(const Layout *layout, const Group *group)
{
    const Excerpt *excerpt = layout->excerpt;
    if (group->kind != GROUP_CHARACTER || group->next > excerpt->count)
        return NAN;
    return (excerpt->times[group->next] - excerpt->times[group->start]) / layout->clock.unit -
           (1 + layout->word_bits);
}
