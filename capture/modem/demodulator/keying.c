#include "capture/modem/demodulator/keying.h"

/* In units: how long the click of a carrier's switch lasts, the least that is left of a tone beside
 * that, and the doubt of the switch's time, by itself and under noise as loud as the tone. */
#define CLICK 0.2
#define SHORTEST_END 0.45
#define SWITCH_BLUR 0.1
#define SWITCH_SPREAD 8.0
#define LEAST_BALANCE 0.2F

GArray *keying_pieces(const Stretch *stretch, const GArray *cells, const Burst *burst)
{
    GArray *pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
    Piece *all = array_extend(pieces, cells->len);
    guint count = 0;
    int from = (int)ceil(fmax(burst->on, 0) + CLICK * stretch->unit);
    int to = (int)(fmin(burst->off, stretch->count) - CLICK * stretch->unit);
    double shortest = SHORTEST_END * stretch->unit;
    for (guint i = 0; i < cells->len; i++) {
        const Cell *cell = &g_array_index(cells, Cell, i);
        if (cell->to < from + shortest || cell->from > to - shortest)
            continue;
        if (!count || cell->tone != all[count - 1].tone || cell->jumped)
            all[count++] = (Piece){MAX(cell->from, from), 0, cell->tone, cell->jumped};
        all[count - 1].to = MIN(cell->to, to);
    }
    return g_array_set_size(pieces, count);
}

static void add(GArray *changes, ChangeKind kind, int value, double time, double doubt)
{
    Change change = {.time = time, .doubt = doubt, .kind = kind, .value = value};
    g_array_append_val(changes, change);
}

static void read_edges(const Stretch *stretch, const GArray *pieces, double earliest,
                       GArray *changes)
{
    const Piece *all = (const Piece *)pieces->data;
    Crossing *crossings = g_new(Crossing, pieces->len);
    int count = timing_crossings(stretch, all, (int)pieces->len, crossings), tone = all[0].tone;
    Change *edges = array_extend(changes, (size_t)count);
    for (int i = 0; i < count; i++) {
        earliest = MAX(crossings[i].place, earliest + stretch->unit / 16);
        tone = !tone;
        edges[i] = (Change){.time = earliest,
                            .doubt = crossings[i].doubt,
                            .kind = CHANGE_LINE,
                            .value = tone,
                            .clear = crossings[i].balance > LEAST_BALANCE,
                            .jumped = crossings[i].jumped};
    }
    g_free(crossings);
}

static void add_switch(GArray *changes, const Stretch *stretch, bool on, double time, float outside,
                       int tone)
{
    double doubt = (SWITCH_BLUR + SWITCH_SPREAD * outside * outside) * stretch->unit;
    Change carrier = {.time = time,
                      .doubt = doubt,
                      .kind = CHANGE_CARRIER,
                      .value = on,
                      .masked = !on && outside > MASKING};
    if (on)
        g_array_append_val(changes, carrier);
    add(changes, CHANGE_LINE, tone, time, doubt);
    if (!on)
        g_array_append_val(changes, carrier);
}

void keying_read(const Stretch *stretch, const GArray *cells, const Burst *burst,
                 const GArray *pieces, GArray *changes)
{
    if (!pieces->len)
        return;
    const Piece *first = (const Piece *)pieces->data, *last = first + pieces->len - 1;
    add_switch(changes, stretch, true, burst->on, burst->before, first->tone);
    read_edges(stretch, pieces, burst->on, changes);
    add_switch(changes, stretch, false, burst->off, burst->after, MARK);
    for (guint i = 0; i < cells->len; i++) {
        const Cell *cell = &g_array_index(cells, Cell, i);
        if (cell->from > first->from + stretch->unit && cell->to < last->to - stretch->unit &&
            carrier_is_drowned(stretch, burst, cell))
            add(changes, CHANGE_DROWNED, 0, cell->from, 0);
    }
}
