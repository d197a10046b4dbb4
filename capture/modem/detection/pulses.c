#include "capture/modem/detection/pulses.h"

#include "support/framing.h"

/* The mean of the shortest common pulses of a tone, in seconds; infinite if it has none. */
static double shortest_pulse(const GArray *changes, int tone)
{
    g_autoptr(GArray) widths = g_array_new(FALSE, FALSE, sizeof(double));
    const Change *last = NULL;
    for (guint i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        if (change->kind != CHANGE_LINE)
            continue;
        if (last && last->clear && change->clear && last->value == tone)
            g_array_append_vals(widths, &(double){change->time - last->time}, 1);
        last = change;
    }
    if (!widths->len)
        return INFINITY;
    g_array_sort(widths, compare_doubles);
    double typical = g_array_index(widths, double, widths->len / 6), sum = 0, count = 0;
    for (guint i = 0; i < widths->len; i++) {
        double width = g_array_index(widths, double, i);
        bool alike = width > typical / 1.35 && width < typical * 1.35;
        sum += alike ? width : 0;
        count += alike;
    }
    return count ? sum / count : INFINITY;
}

double pulses_baud(const GArray *changes)
{
    double space = shortest_pulse(changes, SPACE), mark = shortest_pulse(changes, MARK);
    double shorter = fmin(space, mark);
    /* Bias lengthens one by what it takes from the other, but one may have no single units. */
    double baud = 1 / (fmax(space, mark) < 1.8 * shorter ? (space + mark) / 2 : shorter);
    double nearest = usual_bauds[0];
    for (size_t i = 0; i < USUAL_BAUDS; i++)
        nearest = fabs(usual_bauds[i] - baud) < fabs(nearest - baud) ? usual_bauds[i] : nearest;
    return fabs(baud / nearest - 1) < 0.05 ? nearest : baud;
}

/* How badly characters of `bits` fit, with `idle` for mark: the units of the other tone from where
 * each stop interval is due. */
static double misfit(const GArray *changes, double unit, double end, int bits, int idle)
{
    double stop = -INFINITY, since = 0, sum = 0;
    bool carrier = false;
    int level = idle;
    for (guint i = 0; i <= changes->len; i++) {
        Change change = i < changes->len ? g_array_index(changes, Change, i)
                                         : (Change){.time = end, .kind = CHANGE_CARRIER};
        if (carrier && level != idle && change.time > stop)
            sum += (change.time - fmax(since, stop)) / unit;
        since = change.time;
        if (change.kind == CHANGE_CARRIER)
            carrier = change.value;
        if (change.kind == CHANGE_LINE)
            level = change.value;
        if (change.kind == CHANGE_LINE && level != idle && change.time > stop + unit / 4)
            stop = change.time + (bits + 1.25) * unit;
    }
    return sum;
}

bool pulses_are_reversed(const GArray *changes, double baud, double end)
{
    double least[] = {INFINITY, INFINITY};
    for (int idle = SPACE; idle <= MARK; idle++)
        for (int bits = 5; bits <= 9; bits++)
            least[idle] = fmin(least[idle], misfit(changes, 1 / baud, end, bits, idle));
    return least[SPACE] < least[MARK];
}
