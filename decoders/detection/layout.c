#include "decoders/detection/layout.h"

#include <math.h>
#include <string.h>

static double time_of(const Excerpt *excerpt, int edge)
{
    return edge <= excerpt->count ? excerpt->times[edge] : excerpt->end;
}

/* False if the end of the excerpt cuts it off. */
static bool read_group(Layout *layout, Group *group, int start)
{
    const Excerpt *excerpt = layout->excerpt;
    double per_unit = 1 / layout->clock.unit, origin = excerpt->times[start];
    int bits = layout->word_bits, edge = start + 1, before = 0;
    double stop_sample = origin + (bits + 1.5) * layout->clock.unit;
    unsigned units = 0;
    bool stray = false;
    for (; edge <= excerpt->count && excerpt->times[edge] < stop_sample; edge++) {
        double late = (edge - start) & 1 ? layout->clock.bias : 0;
        int position = (int)((excerpt->times[edge] - origin - late) * per_unit + 0.5);
        stray |= position <= before || position > bits + 1;
        before = layout->positions[edge] = (uint8_t)CLAMP(position, 0, bits + 1);
        units ^= ~0U << before;
        if (before == 0 && edge == start + 1) { /* a false start */
            edge++;
            break;
        }
    }
    bool at_space = (edge - start) & 1;
    double seen = (time_of(excerpt, edge) - origin) * per_unit;
    if (edge > excerpt->count && seen < bits + (at_space ? 1.75 : 0.5))
        return false;
    GroupKind kind = stray ? GROUP_STRAY : GROUP_CHARACTER;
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

static void fit_clock(Layout *layout)
{
    const double *times = layout->excerpt->times;
    double unit = layout->clock.unit, xx = 0, xy = 0, yy = 0, marks = 0, mark_x = 0, mark_y = 0;
    int edges = 0;
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        for (int edge = group->start + 1; group->kind == GROUP_CHARACTER && edge < group->next;
             edge++, edges++) {
            double x = layout->positions[edge], y = times[edge] - times[group->start] - x * unit;
            double to_mark = (edge - group->start) & 1;
            xx += x * x;
            xy += x * y;
            yy += y * y;
            marks += to_mark;
            mark_x += to_mark * x;
            mark_y += to_mark * y;
        }
    }
    layout->clock = layout->unbiased =
        (Clock){edges, unit + xy / xx, 0, fmax(0, yy - xy * xy / xx), xx, 0};
    double leverage = marks - mark_x * mark_x / xx, bias = (mark_y - mark_x * xy / xx) / leverage;
    if (leverage < 0.01 || fabs(bias) > 0.48 * unit)
        return;
    double slope = (xy - bias * mark_x) / xx, squares = yy - slope * xy - bias * mark_y;
    if (fabs(slope) < 0.2 * unit)
        layout->clock = (Clock){
            edges, unit + slope, bias, fmax(0, squares), xx - mark_x * mark_x / marks, leverage};
}

/* One false character must not pass for scatter in all the others. Returns whether it found any. */
static bool set_strays_apart(Layout *layout)
{
    const Clock *clock = &layout->clock;
    const double *times = layout->excerpt->times;
    double limit = 3.2 * sqrt(clock->squares / clock->edges) + layout->excerpt->blur;
    int before = layout->counts[GROUP_STRAY];
    for (Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        for (int edge = group->start + 1; group->kind == GROUP_CHARACTER && edge < group->next;
             edge++) {
            double due = layout->positions[edge] * clock->unit +
                         ((edge - group->start) & 1 ? clock->bias : 0);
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
        fit_clock(layout);
        if (fabs(layout->clock.unit / unit - 1) < 0.015 && fabs(layout->clock.bias) < 0.15 * unit)
            break;
    }
    for (int round = 0; round < 3 && set_strays_apart(layout); round++)
        fit_clock(layout);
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
