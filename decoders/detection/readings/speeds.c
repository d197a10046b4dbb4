#include "decoders/detection/readings/speeds.h"

#include "decoders/detection/readings/priors.h"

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
    double best, best_unit;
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

/* Bounce and chatter may far outnumber the true pulses, so a unit that fits nearly all of its own
 * `widths` is kept whatever shorter ones score. */
static void add_peak(Peaks *peaks, double unit, int series, double score, int widths)
{
    if (series != PAIRS && widths >= 4 && score > 0.8 * widths && peaks->best_unit < unit / 8)
        score = fmax(score, 0.9 * peaks->best);
    if (score < 0.5 * peaks->best || score <= 0)
        return;
    peaks->best_unit = score > peaks->best ? unit : peaks->best_unit;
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
        bool beyond_best =
            s != PAIRS && series[s].count >= 4 && peaks->best_unit < shortest_unit / 4;
        if (!series[s].count || (weight * series[s].count < 0.5 * peaks->best && !beyond_best))
            continue;
        float unit = 1, before = score_unit(&series[s], 1 / step), here = score_unit(&series[s], 1);
        for (int i = 0; i < STEPS; i++) {
            float after = score_unit(&series[s], unit * step);
            if (here > before && here >= after)
                add_peak(peaks, unit * shortest_unit, s, weight * here, series[s].count);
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

/* Where most pulses of a level are alike, a great many units fit them. The likeliest are those of
 * a character of all space or of all mark. Returns how many it adds. */
static int propose_fills(const Excerpt *excerpt, int level, Proposal *proposals)
{
    int first = 2 + (excerpt->level == level), count = 0, alike = 0;
    double usual = excerpt_median_width(excerpt, first), sum = 0;
    for (int i = first; i <= excerpt->count; i += 2, count++) {
        if (fabs(excerpt_width(excerpt, i) - usual) <= usual / 32 + AGREEMENT * excerpt->blur) {
            sum += excerpt_width(excerpt, i);
            alike++;
        }
    }
    if (count < 8 || alike < 0.6 * count)
        return 0;
    proposals[0] = (Proposal){sum / alike / 9, level == HIGH, 0};
    proposals[1] = (Proposal){sum / alike, level == HIGH, 0};
    return 2;
}

int propose_units(const Excerpt *excerpt, Proposal proposals[PROPOSAL_LIMIT])
{
    double shortest = INFINITY, longest = 0;
    for (int i = 2; i <= excerpt->count; i++) {
        shortest = fmin(shortest, excerpt_width(excerpt, i));
        longest = fmax(longest, excerpt_width(excerpt, i));
    }
    /* No unit is shorter than a sample, or than 100 ps. */
    shortest = fmax(shortest / LONGEST_SPACE, fmax(0.9 * fmin(excerpt->sample, shortest), 100));
    Peaks peaks;
    peaks.best = peaks.best_unit = peaks.count = 0;
    for (int octave = 0; octave < OCTAVES && ldexp(shortest, octave) < 1.5 * longest; octave++)
        scan_octave(&peaks, excerpt, ldexp(shortest, octave));
    /* Where many units fit alike, as with a repeated character, the usual ones go first. */
    for (Proposal *peak = peaks.peaks; peak < peaks.peaks + peaks.count; peak++) {
        bool usual = is_usual_speed(nominal_speed((double)SECOND / peak->unit, 0.001));
        peak->score *= peak->score < 0.5 * peaks.best ? 0 : usual ? 1.1 : 1;
    }
    qsort(peaks.peaks, peaks.count, sizeof *peaks.peaks, by_falling_score);
    int count = propose_fills(excerpt, LOW, proposals);
    count += propose_fills(excerpt, HIGH, proposals + count);
    for (int i = 0; i < peaks.count && count < PROPOSAL_LIMIT && peaks.peaks[i].score > 0; i++)
        if (!is_proposed(proposals, count, &peaks.peaks[i]))
            proposals[count++] = peaks.peaks[i];
    return count;
}
