#include "capture/modem/demodulator/discriminator.h"

/* The share of a cell's energy that its tone must explain. */
#define LEAST_SHARE 0.92F
/* In units: the shortest pulse, and the span over which the phase's turn is taken. */
#define SHORTEST 0.6
#define SPAN 0.4

/* False unless the cell is plainly its tone, or at an end of the stretch, where the filter fades
 * the sound. */
static bool measure_cell(const Stretch *stretch, Cell *cell)
{
    int length = cell->to - cell->from;
    Correlation heard = stretch_correlate(stretch, cell->tone, cell->from, length);
    float power = phasor_power(heard.sum);
    cell->energy = heard.energy;
    cell->match = sqrtf(power);
    return power > LEAST_SHARE * heard.energy * (float)length || cell->from == 0 ||
           cell->to == stretch->count;
}

/* Returns the place for the next cell, or NULL. */
static Cell *add_pulse(const Stretch *stretch, int from, int to, int tone, Cell *cell)
{
    bool inner = from > 0 && to < stretch->count;
    if (inner && to - from < SHORTEST * stretch->unit)
        return NULL;
    for (int parts = MAX(1, (int)((to - from) / stretch->unit + 0.5)); parts; parts--) {
        *cell = (Cell){.from = from, .to = from + (to - from) / parts, .tone = tone};
        from = cell->to;
        if (!measure_cell(stretch, cell++))
            return NULL;
    }
    return cell;
}

__attribute__((flatten)) bool discriminator_cut(const Stretch *stretch, GArray *cells)
{
    if (stretch->phase_jumps || stretch_is_wide(stretch) || stretch->count < 8 * stretch->unit)
        return false;
    int half = MAX(1, (int)(SPAN / 2 * stretch->unit + 0.5)), lag = 2 * half;
    Phasor between = phasor_at(lag * (stretch->radians[MARK] + stretch->radians[SPACE]) / 2);
    int higher = stretch->radians[MARK] > stretch->radians[SPACE], from = 0, tone = MARK;
    g_array_set_size(cells, (guint)(stretch->count / (SHORTEST * stretch->unit)) + 3);
    Cell *first = (Cell *)cells->data, *next = first;
    for (int i = half; next && i < stretch->count - half; i++) {
        const Phasor *later = stretch->samples + i + half;
        bool fast = phasor_against(phasor_against(*later, later[-lag]), between).im > 0;
        int heard = fast ? higher : !higher;
        if (heard != tone && i > half) {
            next = add_pulse(stretch, from, i, tone, next);
            from = i;
        }
        tone = heard;
    }
    next = next ? add_pulse(stretch, from, stretch->count, tone, next) : NULL;
    g_array_set_size(cells, next ? (guint)(next - first) : 0);
    return next != NULL;
}
