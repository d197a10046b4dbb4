#include "capture/modem/demodulator/timing.h"

/* In units: how much of a tone tells its phase, and how much the filter spoils beside an edge. */
#define WINDOW 1.2
#define GUARD 0.13
#define WIDE_GUARD 0.22 /* the trellis may then be a whole step out */
/* In units: what the filter moves an edge by, and the doubt of one that only the trellis places. */
#define FILTER_BLUR 0.003
#define CELL_BLUR 0.2
/* In standard deviations. An interval has two edges, which makes it 4.4 of its own. */
#define COVERAGE 3.1
enum { NEIGHBOURS = 16, LEAST_FREEDOM = 16, ROUNDING_DISCOUNT = 16 };

typedef struct {
    Phasor amplitude; /* as it would be at the origin */
    float length, residual;
} Fit;

/* Fits a tone to `count` samples. */
static inline Fit fit_tone(const Stretch *stretch, int tone, int from, int count, int origin)
{
    Correlation heard = stretch_correlate(stretch, tone, from, count);
    float length = (float)count;
    Phasor sum = phasor_times(heard.sum, stretch_turn(stretch, tone, origin - from));
    return (Fit){phasor_scale(sum, 1 / length), length,
                 MAX(0, heard.energy - phasor_power(heard.sum) / length)};
}

/* Fits the end of a piece that touches the sample `origin`. */
static Fit fit_piece(const Stretch *stretch, const Piece *piece, int origin)
{
    int length = piece->to - piece->from;
    int guard = MIN((int)((stretch_is_wide(stretch) ? WIDE_GUARD : GUARD) * stretch->unit + 0.5),
                    (length - 1) / 3);
    int count = MIN(length - 2 * guard, (int)(WINDOW * stretch->unit));
    int from = piece->from == origin ? origin + guard : origin - guard - count;
    return fit_tone(stretch, piece->tone, from, count, origin);
}

/* Measures the tone by the phase between two halves. Returns the residual of one fit to both. */
static float fit_halves(const Stretch *stretch, int from, int half, int tone, Mistuning *mistuning)
{
    Fit first = fit_tone(stretch, tone, from, half, from + half);
    Fit second = fit_tone(stretch, tone, from + half, half, from + half);
    double units = 2 * half / stretch->unit, weight = units * units * units;
    double angle = phasor_angle(phasor_against(second.amplitude, first.amplitude));
    mistuning->sum += weight / half * angle;
    mistuning->weight += weight;
    return first.residual + second.residual +
           phasor_power(phasor_less(first.amplitude, second.amplitude)) * (float)half / 2;
}

static Noise noise_amid(const Stretch *stretch, const Piece *piece, Mistuning *mistuning)
{
    int guard = (int)(stretch->unit / 2);
    int half = MIN((piece->to - piece->from) / 2 - guard, 2 * guard);
    float freedom = (float)(stretch->width * 2 * half) - 1;
    if (freedom < 0.5F)
        return (Noise){0, 0};
    float residual = fit_halves(stretch, piece->from + guard, half, piece->tone, mistuning);
    return (Noise){residual, freedom};
}

/* The two fits, carried on over the samples about an edge. */
typedef struct {
    const Stretch *stretch;
    int origin, tone_before;
    Phasor left, right;
} Overlap;

/* Adds up how much worse the left tone fits than the right, from one sample to before another.
 * Returns the sum, and sets where it was least. Samples count from the origin. */
static float compare_fits(const Overlap *overlap, int from, int to, int *best)
{
    const Stretch *stretch = overlap->stretch;
    int before = overlap->tone_before;
    Phasor left = phasor_times(overlap->left, phasor_at(from * stretch->radians[before]));
    Phasor right = phasor_times(overlap->right, phasor_at(from * stretch->radians[!before]));
    float sum = 0, least = 0;
    *best = from;
    for (int i = from; i < to; i++) {
        Phasor sample = stretch->samples[overlap->origin + i];
        sum += phasor_power(phasor_less(sample, left)) - phasor_power(phasor_less(sample, right));
        *best = sum < least ? i + 1 : *best;
        least = MIN(least, sum);
        left = phasor_times(left, stretch->turns[before]);
        right = phasor_times(right, stretch->turns[!before]);
    }
    return sum;
}

/* Where the phases meet several times in a unit, the edge is at the meeting nearest to where the
 * samples change from one fit to the other. If that fits them badly, the phase jumped. */
static void place_wide(Crossing *crossing, const Overlap *overlap, int reach, double parting)
{
    int change, unused;
    compare_fits(overlap, -reach, reach, &change);
    double meeting = crossing->place - overlap->origin, turn = 2 * G_PI / parting;
    meeting = change - 0.5 + remainder(meeting - (change - 0.5), turn);
    int first_after = (int)CLAMP(ceil(meeting), -reach, reach);
    float misfit =
        compare_fits(overlap, MIN(change, first_after), MAX(change, first_after), &unused);
    float power = phasor_power(overlap->left) + phasor_power(overlap->right) + 1e-20F;
    bool continuous = fabsf(misfit) < 0.15 * power / parting;
    crossing->place = overlap->origin + (continuous ? meeting : change - 0.5);
    crossing->blur +=
        (float)(continuous ? fmax(0, 1.5 * fabs(meeting - change + 0.5) - 0.75) : 0.5 + turn / 2);
    crossing->slip = 20 / power;
}

/* A sender that keeps its phase changes tone at an instant when the two tones' phases meet. That
 * instant depends on neither their amplitudes nor the shape of the filter. */
static Crossing measure_crossing(const Stretch *stretch, const Piece *before, const Piece *after)
{
    int origin = after->from;
    Fit left = fit_piece(stretch, before, origin), right = fit_piece(stretch, after, origin);
    double parting = stretch->radians[after->tone] - stretch->radians[before->tone];
    double meeting = phasor_angle(phasor_against(left.amplitude, right.amplitude)) / parting;
    float powers[] = {phasor_power(left.amplitude) + 1e-20F,
                      phasor_power(right.amplitude) + 1e-20F};
    float weaker = MIN(powers[0], powers[1]);
    Crossing crossing = {
        .place = origin + meeting,
        .blur = (float)(FILTER_BLUR * stretch->unit),
        .spread = (1 / (left.length * powers[0]) + 1 / (right.length * powers[1])) /
                  (float)(2 * parting * parting),
        .beside = {left.residual + right.residual,
                   MAX(0.5F, (float)stretch->width * (left.length + right.length) - 2)},
        .lever = (float)((left.length + right.length) / 2 / fabs(parting)),
        .balance = sqrtf(weaker / MAX(powers[0], powers[1]))};
    crossing.amid = noise_amid(stretch, after, &crossing.mistuning);
    if (stretch_is_wide(stretch)) {
        int reach = MIN(MIN(before->to - before->from, after->to - after->from), stretch->unit) / 2;
        Overlap overlap = {stretch, origin, before->tone, left.amplitude, right.amplitude};
        place_wide(&crossing, &overlap, reach, fabs(parting));
        return crossing;
    }
    crossing.jumped = fabs((meeting + 0.5) * parting) > 1;
    if (stretch->phase_jumps || after->jumped || fabs(meeting) > 0.45 * stretch->unit) {
        crossing.place = origin - 0.5;
        crossing.blur = (float)(CELL_BLUR * stretch->unit);
    }
    return crossing;
}

/* Of all the crossings before one, so that the sum over any neighbours is a difference. */
typedef struct {
    Noise beside, amid;
    Mistuning mistuning;
} Totals;

static Totals add_totals(Totals a, int sign, Totals b)
{
    return (Totals){
        {a.beside.energy + sign * b.beside.energy, a.beside.freedom + sign * b.beside.freedom},
        {a.amid.energy + sign * b.amid.energy, a.amid.freedom + sign * b.amid.freedom},
        {a.mistuning.sum + sign * b.mistuning.sum, a.mistuning.weight + sign * b.mistuning.weight}};
}

static inline Totals totals_around(const Totals *totals, int count, int index, int reach)
{
    return add_totals(totals[MIN(count, index + reach + 1)], -1, totals[MAX(0, index - reach)]);
}

/* Few samples may understate it. */
static double density_of(Noise noise)
{
    return noise.energy / noise.freedom * (1 + 4 / noise.freedom);
}

static double doubt_of(const Crossing *own, const Totals *totals, int count, int index)
{
    Totals near = totals_around(totals, count, index, NEIGHBOURS);
    Noise beside = near.beside, amid = near.amid;
    /* Short pieces have no middle, so it may take more than the neighbours to measure it. */
    for (int reach = NEIGHBOURS + 1; reach < count && amid.freedom < LEAST_FREEDOM; reach++)
        amid = totals_around(totals, count, index, reach).amid;
    /* Beside an edge, filters round the change of tone. That looks like noise, but moves the edge
     * far less than noise would. */
    double density = density_of(beside);
    if (amid.freedom > 1)
        density = CLAMP(density_of(amid), density / ROUNDING_DISCOUNT, density);
    /* A click is in this crossing alone. */
    density = MAX(density, own->beside.energy / own->beside.freedom / 2 - 2 * density_of(beside));
    double mistuned = own->lever * near.mistuning.sum / (near.mistuning.weight + 1);
    return own->blur + density * own->slip +
           sqrt(COVERAGE * COVERAGE * density * own->spread + mistuned * mistuned);
}

static void set_doubts(Crossing *crossings, int count)
{
    Totals *totals = g_new(Totals, count + 1);
    totals[0] = (Totals){0};
    for (int i = 0; i < count; i++) {
        const Crossing *own = &crossings[i];
        totals[i + 1] = add_totals(totals[i], 1, (Totals){own->beside, own->amid, own->mistuning});
    }
    for (int i = 0; i < count; i++)
        crossings[i].doubt = doubt_of(&crossings[i], totals, count, i);
    g_free(totals);
}

__attribute__((flatten)) int timing_crossings(const Stretch *stretch, const Piece *pieces,
                                              int piece_count, Crossing *crossings)
{
    int count = 0;
    for (const Piece *after = pieces + 1; after < pieces + piece_count; after++)
        if (after->tone != after[-1].tone)
            crossings[count++] = measure_crossing(stretch, after - 1, after);
    set_doubts(crossings, count);
    return count;
}

__attribute__((flatten)) void timing_add_mistuning(Mistuning *mistuning, const Stretch *stretch,
                                                   const Piece *piece)
{
    int guard = (int)(1.5 * GUARD * stretch->unit + 0.5), end = piece->to - guard;
    for (int from = piece->from + guard; end - from >= MAX(2, 0.5 * stretch->unit);) {
        int half = MIN((end - from) / 2, (int)stretch->unit);
        fit_halves(stretch, from, half, piece->tone, mistuning);
        from += 2 * half;
    }
}
