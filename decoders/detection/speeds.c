#include "decoders/detection/speeds.h"

#include "decoders/detection/priors.h"

#include <math.h>

/* Units are tried 2 % apart, which puts the longest space within a tenth of a unit. */
enum { STEPS = 36, OCTAVES = 40, WIDTH_LIMIT = 128, PEAK_LIMIT = 512 };
#define LONGEST_SPACE (WORD_BITS_LIMIT + 1.5F)

/* Low pulses, high pulses, and the sums of neighbours, which bias does not move. */
enum { LOW, HIGH, PAIRS, SERIES };

typedef struct {
    float widths[WIDTH_LIMIT]; /* in the octave's shortest unit */
    int count;
} Series;

typedef struct {
    Proposal peaks[PEAK_LIMIT];
    int count;
    double best;
} Peaks;

static void add_width(Series *series, double width)
{
    if (width >= 0.5 && width < 2 * LONGEST_SPACE && series->count < WIDTH_LIMIT)
        series->widths[series->count++] = (float)width;
}

static void collect_widths(Series series[SERIES], const Excerpt *raw, double shortest_unit)
{
    Excerpt clean;
    excerpt_without_glitches(&clean, raw, shortest_unit);
    series[LOW].count = series[HIGH].count = series[PAIRS].count = 0;
    for (int i = 2; i <= clean.count; i++) {
        double width = excerpt_width(&clean, i);
        add_width(&series[clean.level ^ (~i & 1)], width / shortest_unit);
        if (i > 2)
            add_width(&series[PAIRS], (width + excerpt_width(&clean, i - 1)) / shortest_unit);
    }
}

/* Each width gives from 1, if it is a whole number of units, to -1; on average 0 by chance. */
static float score_unit(const Series *series, float unit)
{
    float score = 0, per_unit = 1 / unit;
    for (int i = 0; i < series->count; i++) {
        float units = series->widths[i] * per_unit;
        float offset = 2 * fabsf(units - (float)(int)(units + 0.5F));
        float fit = 1 - offset * offset * (6 - 4 * offset);
        score += units >= 0.5F && units < LONGEST_SPACE ? fit : 0;
    }
    return score;
}

static void add_peak(Peaks *peaks, double unit, int series, double score)
{
    if (score < 0.5 * peaks->best || score <= 0)
        return;
    peaks->best = fmax(peaks->best, score);
    for (int level = LOW; level <= HIGH && peaks->count < PEAK_LIMIT; level++)
        if (series == level || series == PAIRS)
            peaks->peaks[peaks->count++] = (Proposal){unit, level == HIGH, score};
}

static void scan_octave(Peaks *peaks, const Excerpt *raw, double shortest_unit)
{
    Series series[SERIES];
    collect_widths(series, raw, shortest_unit);
    float step = exp2f(1.0F / STEPS);
    for (int s = 0; s < SERIES; s++) {
        /* There are twice as many pairs, but some of them take in a stop interval. */
        double weight = s == PAIRS ? 0.45 : 1;
        if (!series[s].count || weight * series[s].count < 0.5 * peaks->best)
            continue;
        float unit = 1, before = score_unit(&series[s], 1 / step), here = score_unit(&series[s], 1);
        for (int i = 0; i < STEPS; i++) {
            float after = score_unit(&series[s], unit * step);
            if (here > before && here >= after)
                add_peak(peaks, unit * shortest_unit, s, weight * here);
            before = here;
            here = after;
            unit *= step;
        }
    }
}

static int by_falling_score(const void *a, const void *b)
{
    return compare_doubles(&((const Proposal *)b)->score, &((const Proposal *)a)->score);
}

static bool is_proposed(const Proposal *proposals, int count, const Proposal *other)
{
    for (int i = 0; i < count; i++)
        if (proposals[i].inverted == other->inverted &&
            fabs(proposals[i].unit / other->unit - 1) < 0.025)
            return true;
    return false;
}

int propose_units(const Excerpt *excerpt, Proposal proposals[PROPOSAL_LIMIT])
{
    double shortest = INFINITY, longest = 0;
    for (int i = 2; i <= excerpt->count; i++) {
        shortest = fmin(shortest, excerpt_width(excerpt, i));
        longest = fmax(longest, excerpt_width(excerpt, i));
    }
    /* No unit is shorter than a sample, or than 100 ps. */
    shortest = fmax(shortest / LONGEST_SPACE, fmax(1.8 * excerpt->blur, 100));
    Peaks peaks;
    peaks.best = peaks.count = 0;
    for (int octave = 0; octave < OCTAVES && ldexp(shortest, octave) < 1.5 * longest; octave++)
        scan_octave(&peaks, excerpt, ldexp(shortest, octave));
    /* Where many units fit alike, as with a repeated character, the usual ones go first. */
    for (Proposal *peak = peaks.peaks; peak < peaks.peaks + peaks.count; peak++) {
        bool usual = is_usual_speed(nominal_speed((double)SECOND / peak->unit, 0.001));
        peak->score *= peak->score < 0.5 * peaks.best ? 0 : usual ? 1.1 : 1;
    }
    qsort(peaks.peaks, peaks.count, sizeof *peaks.peaks, by_falling_score);
    int count = 0;
    for (int i = 0; i < peaks.count && count < PROPOSAL_LIMIT && peaks.peaks[i].score > 0; i++)
        if (!is_proposed(proposals, count, &peaks.peaks[i]))
            proposals[count++] = peaks.peaks[i];
    return count;
}
