#include "capture/modem/demodulator/carrier.h"

/* A cell speaks for a carrier if it has this many times the energy of the noise in its tone. */
#define LEAST_CLARITY 5.0F
/* The evidence that a change of carrier needs; a cell gives at most one. */
#define COST_OF_CHANGE 4.0F
/* A ratio of powers, beyond what a line does to one tone against the other. */
#define INTRUDER 3.0F
#define STEADY 0.85F
/* The loudest window of noise over the quietest, if each has this many independent samples. With
 * fewer, in a narrow band, they differ more; but a carrier stands out more too. */
#define NOISE_SPREAD 2.8
#define NOISE_FREEDOM 30
enum { WINDOW_UNITS = 8, WHISTLE_CELLS = 12 };

typedef struct {
    float sum, sum_of_squares;
} Powers;

static Powers add_powers(const Phasor *samples, int count)
{
    Lanes sum = {0}, squares = {0};
    for (int i = 0; i < count; i += LANES) {
        Lanes powers = phasors_power(phasors_load_first(samples + i, count - i));
        sum += powers;
        squares += powers * powers;
    }
    return (Powers){lanes_sum(sum), lanes_sum(squares)};
}

float carrier_noise(const Stretch *stretch)
{
    return add_powers(stretch->samples, stretch->count).sum /
           (float)(MAX(1, stretch->count) * stretch->width * stretch->unit);
}

/* The other direction's sidebands are loud only at the rim of the band, away from the tones. */
static bool tones_reach(const Stretch *stretch, float floor)
{
    int length = (int)stretch->unit;
    float recent = 0;
    for (int from = 0; from + length <= stretch->count; from += length) {
        Phasor space = stretch_correlate(stretch, SPACE, from, length).sum;
        Phasor mark = stretch_correlate(stretch, MARK, from, length).sum;
        recent +=
            (sqrtf(MAX(phasor_power(space), phasor_power(mark))) / (float)length - recent) / 4;
        if (recent > 0.6F * floor)
            return true;
    }
    return false;
}

bool carrier_is_possible(const Stretch *stretch, float floor)
{
    int window = (int)(WINDOW_UNITS * stretch->unit), count = stretch->count / window * window;
    double total = 0, squares = 0, loudest = 0, quietest = INFINITY;
    for (int from = 0; from < count; from += window) {
        Powers powers = add_powers(stretch->samples + from, window);
        total += powers.sum;
        squares += powers.sum_of_squares;
        loudest = MAX(loudest, powers.sum / (float)window);
        quietest = MIN(quietest, powers.sum / (float)window);
    }
    /* The mean square of the power is twice its squared mean for noise, and once for a tone. But
     * so it is for a tone that is on half the time, and that is not steady. */
    double spread = pow(NOISE_SPREAD, sqrt(fmax(1, NOISE_FREEDOM / (stretch->width * window))));
    bool noise = squares * count > 1.8 * total * total && loudest < spread * quietest;
    return count < 16 * window ||
           (loudest > floor * floor / 2 && !noise && tones_reach(stretch, floor));
}

/* The energy that `match` explains in a cell, over that of the noise in one tone. */
static float clarity(const Stretch *stretch, const Cell *cell, float match)
{
    float length = (float)(cell->to - cell->from);
    float explained = match > 0 ? match * match / length : 0;
    float freedom = MAX(1, (float)stretch->width * length - 0.5F);
    return explained * freedom / MAX(cell->energy - explained, cell->energy / 1000 + 1e-30F);
}

bool carrier_is_drowned(const Stretch *stretch, const Burst *burst, const Cell *cell)
{
    return clarity(stretch, cell, cell->match + cell->paid) < 1 ||
           cell->energy > INTRUDER * burst->level * burst->level * (float)(cell->to - cell->from);
}

/* From -1 to 1 for each unit, and about half the logarithm of the clarity near the limit. */
static float evidence(const Stretch *stretch, const Cell *cell, float floor)
{
    float length = (float)(cell->to - cell->from);
    float ratio =
        cell->match > floor * length ? clarity(stretch, cell, cell->match) / LEAST_CLARITY : 0;
    return (ratio - 1) / (ratio + 1) * length / (float)stretch->unit;
}

/* A steady tone between the two, as of dialling or an answer tone, is cut into cells of each in
 * turn. Unlike keying, it turns its phase by the same angle in every unit. */
static bool is_whistle(const Stretch *stretch, const Cell *first, const Cell *last)
{
    int changes = 0, lag = (int)stretch->unit;
    float match = 0, paid = 0, energy = 0;
    for (const Cell *cell = first + 1; cell <= last; cell++) {
        changes += cell->tone != cell[-1].tone;
        match += cell->match;
        paid += cell->paid;
    }
    if (changes < WHISTLE_CELLS / 3 || paid < match / 25)
        return false;
    Phasor turn = {0, 0};
    for (int i = first->from; i + lag < last->to; i++) {
        turn = phasor_add(turn, phasor_against(stretch->samples[i + lag], stretch->samples[i]));
        energy += phasor_power(stretch->samples[i + lag]) + phasor_power(stretch->samples[i]);
    }
    return sqrtf(phasor_power(turn)) > STEADY * energy / 2;
}

/* The likeliest state of the carrier in each cell, to g_free. */
static bool *decide(const Stretch *stretch, const GArray *cells, float floor, bool was_on)
{
    float *leads = g_new(float, cells->len); /* of ON over OFF, after each cell */
    float lead = was_on ? COST_OF_CHANGE / 2 : -COST_OF_CHANGE / 2;
    const Cell *all = (const Cell *)cells->data;
    bool whistle = false;
    for (guint i = 0; i < cells->len; i++) {
        if (i % WHISTLE_CELLS == 0 && i + WHISTLE_CELLS <= cells->len && !stretch->phase_jumps)
            whistle = is_whistle(stretch, &all[i], &all[i + WHISTLE_CELLS - 1]);
        leads[i] = lead = CLAMP(lead, -COST_OF_CHANGE, COST_OF_CHANGE) +
                          (whistle ? -1 : evidence(stretch, &all[i], floor));
    }
    bool *on = g_new(bool, cells->len);
    bool state = lead > 0;
    for (guint i = cells->len; i-- > 0;)
        on[i] = state = fabsf(leads[i]) > COST_OF_CHANGE ? leads[i] > 0 : state;
    g_free(leads);
    return on;
}

/* Outside the stretch there is silence. */
static double envelope(const Stretch *stretch, int at)
{
    return at >= 0 && at < stretch->count ? sqrtf(phasor_power(stretch->samples[at])) : 0;
}

static double mean_envelope(const Stretch *stretch, int from, int count, int way)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += envelope(stretch, from + way * i);
    return sum / count;
}

/* Where near `rough` the envelope passes half way, with the carrier on the side of `inward` (1 or
 * -1). Infinite if that is at the end of the stretch, where the filter fades any sound. */
static double find_boundary(const Stretch *stretch, int rough, int inward, float *beside)
{
    int reach = (int)(3 * stretch->unit), inner = rough + inward * reach, best = inner;
    double inside = mean_envelope(stretch, rough + inward * reach / 2, reach, inward);
    double outside = mean_envelope(stretch, rough - inward * reach / 2, reach, -inward);
    double middle = (inside + outside) / 2, sum = 0, most = 0;
    for (int at = inner; at != rough - inward * reach; at -= inward) {
        sum += envelope(stretch, at) - middle;
        best = sum > most ? at : best;
        most = fmax(most, sum);
    }
    double above = envelope(stretch, best), below = envelope(stretch, best - inward);
    double place = best - inward * (above > below ? (above - middle) / (above - below) : 0);
    /* Where it is as loud outside, another sound took over, and only the cells can tell when. */
    *beside = inside > outside ? (float)(outside / inside) : 1;
    place = *beside < MASKING ? CLAMP(place, best - 1, best + 1) : rough;
    double to_end = inward > 0 ? place : stretch->count - 1 - place;
    return to_end < stretch->unit / 2 ? -inward * INFINITY : place;
}

static void add_burst(GArray *bursts, const Stretch *stretch, const Cell *first, const Cell *last)
{
    Burst burst = {0};
    burst.on = find_boundary(stretch, first->from, 1, &burst.before);
    burst.off = find_boundary(stretch, last->to, -1, &burst.after);
    for (const Cell *cell = first; cell <= last; cell++)
        burst.level += cell->match / (float)(last->to - first->from);
    Burst *before = bursts->len ? &g_array_index(bursts, Burst, bursts->len - 1) : NULL;
    if (before && burst.on < before->off + stretch->unit) {
        before->off = fmax(before->off, burst.off);
        before->after = burst.after;
    } else if (burst.off > burst.on + 2 * stretch->unit) {
        g_array_append_val(bursts, burst);
    }
}

GArray *carrier_find(const Stretch *stretch, const GArray *cells, float floor, bool was_on)
{
    GArray *bursts = g_array_new(FALSE, FALSE, sizeof(Burst));
    bool *on = decide(stretch, cells, floor, was_on);
    const Cell *all = (const Cell *)cells->data;
    for (guint i = 0, first = 0; i < cells->len; i++) {
        if (!on[i])
            first = i + 1;
        else if (i + 1 == cells->len || !on[i + 1])
            add_burst(bursts, stretch, &all[first], &all[i]);
    }
    g_free(on);
    return bursts;
}
