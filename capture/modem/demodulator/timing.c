#include "capture/modem/demodulator/timing.h"

/* In units: how much of a tone tells its phase, and how much the filter spoils beside an edge. */
#define WINDOW 1.2
#define GUARD 0.13
/* In units: what the filter moves an edge by, and the doubt of one that only the trellis places. */
#define FILTER_BLUR 0.003
#define CELL_BLUR 0.2
/* In standard deviations. An interval has two edges, which makes it 4.4 of its own. */
#define COVERAGE 3.1
enum { NEIGHBOURS = 16, ROUNDING_DISCOUNT = 16 };

typedef struct {
    Phasor amplitude; /* as it would be at the origin */
    float length, residual;
} Fit;

/* Fits a tone to `count` samples, from `skip` past the origin in the direction of `way`. */
static Fit fit_tone(const Phasor *origin, int way, int skip, int count, Phasor turn)
{
    Phasor back = way > 0 ? phasor_mirror(turn) : turn, tone = {1, 0}, sum = {0, 0};
    float energy = 0;
    for (int i = 0; i < skip; i++)
        tone = phasor_times(tone, back);
    for (int i = skip; i < skip + count; i++) {
        sum = phasor_add(sum, phasor_times(origin[way * i], tone));
        energy += phasor_power(origin[way * i]);
        tone = phasor_times(tone, back);
    }
    float length = (float)count;
    return (Fit){phasor_scale(sum, 1 / length), length,
                 MAX(0, energy - phasor_power(sum) / length)};
}

/* Fits the end of a piece that touches the sample `origin`. */
static Fit fit_piece(const Stretch *stretch, const Piece *piece, int origin)
{
    int length = piece->to - piece->from, way = piece->from == origin ? 1 : -1;
    int guard = MIN((int)(GUARD * stretch->unit + 0.5), (length - 1) / 3);
    int count = MIN(length - 2 * guard, (int)(WINDOW * stretch->unit));
    return fit_tone(stretch->samples + origin, way, guard + (way < 0), count,
                    stretch->turns[piece->tone]);
}

static Noise noise_amid(const Stretch *stretch, const Piece *piece)
{
    int guard = (int)(stretch->unit / 2);
    int count = MIN(piece->to - piece->from - 2 * guard, 4 * guard);
    float freedom = (float)(stretch->width * count) - 1;
    if (freedom < 0.5F)
        return (Noise){0, 0};
    Fit fit =
        fit_tone(stretch->samples + piece->from + guard, 1, 0, count, stretch->turns[piece->tone]);
    return (Noise){fit.residual, freedom};
}

/* Where, counted from the origin, the samples change from being more like one fit to being more
 * like the other. It needs no continuity of phase, but is vague where the two are alike. */
static double change_point(const Stretch *stretch, const Piece *before, const Piece *after,
                           Phasor left, Phasor right)
{
    int reach = MIN(MIN(before->to - before->from, after->to - after->from), stretch->unit) / 2;
    left = phasor_times(left, phasor_at(-reach * stretch->radians[before->tone]));
    right = phasor_times(right, phasor_at(-reach * stretch->radians[after->tone]));
    float cost = 0, least = 0;
    int best = -reach;
    for (int i = -reach; i < reach; i++) {
        Phasor sample = stretch->samples[after->from + i];
        cost += phasor_power(phasor_less(sample, left)) - phasor_power(phasor_less(sample, right));
        best = cost < least ? i + 1 : best;
        least = MIN(least, cost);
        left = phasor_times(left, stretch->turns[before->tone]);
        right = phasor_times(right, stretch->turns[after->tone]);
    }
    return best - 0.5;
}

/* A sender that keeps its phase changes tone at an instant when the two tones' phases meet. That
 * instant depends on neither their amplitudes nor the shape of the filter. */
Crossing timing_crossing(const Stretch *stretch, const Piece *before, const Piece *after)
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
        .amid = noise_amid(stretch, after),
        .balance = sqrtf(weaker / MAX(powers[0], powers[1]))};
    if (stretch_is_wide(stretch)) {
        double change = change_point(stretch, before, after, left.amplitude, right.amplitude);
        double apart = remainder(meeting - change, 2 * G_PI / fabs(parting));
        /* The change point is only good to the nearest sample. */
        double excess = fabs(apart) - 0.5 - 0.7 / fabs(parting);
        bool continuous = excess * fabs(parting) < 0.7;
        crossing.place = origin + change + (continuous ? apart : 0);
        crossing.blur += (float)(continuous ? fmax(0, 3 * excess) : 2.5 / fabs(parting));
        crossing.slip = 20 / (powers[0] + powers[1]);
    } else if (stretch->phase_jumps || after->jumped || fabs(meeting) > 0.45 * stretch->unit) {
        crossing.place = origin - 0.5;
        crossing.blur = (float)(CELL_BLUR * stretch->unit);
    }
    return crossing;
}

static Noise noise_add(Noise a, Noise b)
{
    return (Noise){a.energy + b.energy, a.freedom + b.freedom};
}

/* Few samples may understate it. */
static float density_of(Noise noise)
{
    return noise.energy / noise.freedom * (1 + 4 / noise.freedom);
}

double timing_doubt(const Crossing *crossings, int count, int index)
{
    Noise beside = {0, 0}, amid = {0, 0};
    for (int i = MAX(0, index - NEIGHBOURS); i < count && i <= index + NEIGHBOURS; i++) {
        beside = noise_add(beside, crossings[i].beside);
        amid = noise_add(amid, crossings[i].amid);
    }
    /* Beside an edge, filters round the change of tone. That looks like noise, but moves the edge
     * far less than noise would. */
    float density = density_of(beside);
    if (amid.freedom > 1)
        density = CLAMP(density_of(amid), density / ROUNDING_DISCOUNT, density);
    /* A click is in this crossing alone. */
    const Crossing *own = &crossings[index];
    density = MAX(density, own->beside.energy / own->beside.freedom / 2 - 2 * density_of(beside));
    return own->blur + COVERAGE * sqrtf(density * own->spread) + density * own->slip;
}

/* By the phase between the two halves of each part, up to two units long. */
void timing_add_mistuning(Mistuning *mistuning, const Stretch *stretch, const Piece *piece)
{
    int guard = (int)(1.5 * GUARD * stretch->unit + 0.5), end = piece->to - guard;
    for (int from = piece->from + guard; end - from >= MAX(2, 0.5 * stretch->unit);) {
        int half = MIN((end - from) / 2, (int)stretch->unit);
        const Phasor *origin = stretch->samples + from + half;
        Fit first = fit_tone(origin, -1, 1, half, stretch->turns[piece->tone]);
        Fit second = fit_tone(origin, 1, 0, half, stretch->turns[piece->tone]);
        double units = 2 * half / stretch->unit, weight = units * units * units;
        double angle = phasor_angle(phasor_against(second.amplitude, first.amplitude));
        mistuning->sum += weight * angle / half;
        mistuning->weight += weight;
        from += 2 * half;
    }
}
