#include "capture/modem/demodulator/discriminator.h"

/* The share of a cell's energy that its tone must explain. */
#define LEAST_SHARE 0.92F
/* In units: the shortest pulse, and the span over which the phase's turn is taken. */
#define SHORTEST 0.6
#define SPAN 0.4

/* The filter fades the sound where that begins and ends, so `whole` is false there. */
static bool add_cell(const Stretch *stretch, Cell cell, bool whole, GArray *cells)
{
    Phasor sum = {0, 0}, turn = stretch->turns[cell.tone];
    for (int i = cell.from; i < cell.to; i++) {
        sum = phasor_add(phasor_times(sum, turn), stretch->samples[i]);
        cell.energy += phasor_power(stretch->samples[i]);
    }
    cell.match = sqrtf(phasor_power(sum));
    g_array_append_val(cells, cell);
    return !whole || phasor_power(sum) > LEAST_SHARE * cell.energy * (float)(cell.to - cell.from);
}

static bool add_pulse(const Stretch *stretch, int from, int to, int tone, GArray *cells)
{
    bool inner = from > 0 && to < stretch->count;
    if (inner && to - from < SHORTEST * stretch->unit)
        return false;
    int parts = MAX(1, (int)((to - from) / stretch->unit + 0.5));
    for (int i = 0; i < parts; i++) {
        Cell cell = {.from = from + (to - from) * i / parts,
                     .to = from + (to - from) * (i + 1) / parts,
                     .tone = tone};
        if (!add_cell(stretch, cell, cell.from > 0 && cell.to < stretch->count, cells))
            return false;
    }
    return true;
}

bool discriminator_cut(const Stretch *stretch, GArray *cells)
{
    if (stretch->phase_jumps || stretch_is_wide(stretch) || stretch->count < 8 * stretch->unit)
        return false;
    int half = MAX(1, (int)(SPAN / 2 * stretch->unit + 0.5)), lag = 2 * half;
    Phasor between = phasor_at(lag * (stretch->radians[MARK] + stretch->radians[SPACE]) / 2);
    int higher = stretch->radians[MARK] > stretch->radians[SPACE], from = 0, tone = MARK;
    g_array_set_size(cells, 0);
    for (int i = half; i < stretch->count - half; i++) {
        const Phasor *later = stretch->samples + i + half;
        bool fast = phasor_against(phasor_against(*later, later[-lag]), between).im > 0;
        int heard = fast ? higher : !higher;
        if (heard != tone && i > half) {
            if (!add_pulse(stretch, from, i, tone, cells))
                return false;
            from = i;
        }
        tone = heard;
    }
    return add_pulse(stretch, from, stretch->count, tone, cells);
}
