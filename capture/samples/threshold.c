#include "capture/samples/threshold.h"

#include <math.h>
#include <string.h>

const AnalogScale volt_scale = {" V", 1}, audio_scale = {" of full scale", 0.1};

/* Bins follow a float's own bits, 512 to the octave from 2^-14 to 2^18, so that no range need be
 * known beforehand and no spike can stretch it. */
enum { DROPPED_BITS = 14, FIRST_CODE = (127 - 14) << 9, HALF = 32 << 9, BINS = 2 * HALF };

/* Counts the lesser and the greater of each two neighbours. A lone spike shows only in one, so the
 * other tells where the line stays. threshold_choose turns both into running totals. */
struct Histogram {
    uint64_t lesser[BINS], greater[BINS];
    size_t previous; /* its bin, plus one */
};

static inline size_t bin_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    int code = (int)((bits & INT32_MAX) >> DROPPED_BITS) - FIRST_CODE;
    code = CLAMP(code, 0, HALF - 1);
    return (size_t)(bits >> 31 ? HALF - 1 - code : HALF + code);
}

static double value_of(size_t bin)
{
    uint32_t code = (uint32_t)(bin < HALF ? HALF - 1 - bin : bin - HALF);
    uint32_t bits = (code + FIRST_CODE) << DROPPED_BITS | 1U << (DROPPED_BITS - 1);
    float value;
    memcpy(&value, &bits, sizeof value);
    return !code ? 0 : bin < HALF ? -value : value;
}

Histogram *histogram_new(void)
{
    return g_new0(Histogram, 1);
}

void histogram_add(Histogram *histogram, const float *samples, size_t count, size_t stride)
{
    size_t previous = histogram->previous;
    for (size_t i = 0; i < count; i++) {
        if (!is_reading(samples[i * stride]))
            continue;
        size_t bin = bin_of(samples[i * stride]), neighbour = previous ? previous - 1 : bin;
        histogram->lesser[MIN(bin, neighbour)]++;
        histogram->greater[MAX(bin, neighbour)]++;
        previous = bin + 1;
    }
    histogram->previous = previous;
}

static uint64_t count_between(const uint64_t *totals, double a, double b)
{
    size_t from = bin_of((float)fmin(a, b)), to = bin_of((float)fmax(a, b));
    return totals[to] - (from ? totals[from - 1] : 0);
}

/* Each sample counts twice. */
static uint64_t count_below(const Histogram *histogram, size_t bin)
{
    return bin ? histogram->lesser[bin - 1] + histogram->greater[bin - 1] : 0;
}

static double value_at_rank(const Histogram *histogram, uint64_t rank)
{
    size_t bin = 0;
    for (size_t step = BINS / 2; step; step /= 2)
        bin += count_below(histogram, bin + step) <= rank ? step : 0;
    return value_of(bin);
}

static double median_near(const Histogram *histogram, double value, double reach)
{
    uint64_t from = count_below(histogram, bin_of((float)(value - reach))),
             to = count_below(histogram, bin_of((float)(value + reach)) + 1);
    return value_at_rank(histogram, (from + to) / 2);
}

/* The middle of the narrowest range that holds a quarter of the samples. */
static double commonest_level(const Histogram *histogram)
{
    uint64_t step = count_below(histogram, BINS) / 32;
    double narrowest = INFINITY, level = 0;
    for (uint64_t i = 0; i < 24; i++) {
        double width =
            value_at_rank(histogram, (i + 8) * step) - value_at_rank(histogram, i * step);
        if (width < narrowest) {
            narrowest = width;
            level = value_at_rank(histogram, (i + 4) * step);
        }
    }
    return level;
}

/* How strongly the line is seen to rest at `base + swing`; 0 if it only strays there. */
static double weigh_level(const Histogram *histogram, double base, double swing, double clear)
{
    const uint64_t *staying = swing > 0 ? histogram->lesser : histogram->greater,
                   *touching = swing > 0 ? histogram->greater : histogram->lesser;
    uint64_t there = count_between(staying, base + 0.9 * swing, base + 1.1 * swing),
             halfway = count_between(staying, base + 0.4 * swing, base + 0.6 * swing);
    if (there < 2 || there <= 2 * halfway)
        return 0;
    if (fabs(swing) >= clear)
        return (double)there;
    /* A small swing may be a converter flickering between two codes, which it does not hold. */
    double middle = base + swing / 2, beyond = copysign(INFINITY, swing);
    bool held = (double)count_between(staying, middle, beyond) >=
                0.42 * (double)count_between(touching, middle, beyond);
    return held ? (double)there * pow(swing / clear, 4) : 0;
}

/* From `base` to the other level, or 0 if there is none. */
static double find_swing(const Histogram *histogram, double base, double clear)
{
    double best = 0, heaviest = 0;
    for (size_t bin = 0; bin < BINS; bin++) {
        if (count_below(histogram, bin + 1) == count_below(histogram, bin))
            continue;
        double swing = value_of(bin) - base;
        double weight = fabs(swing) < clear / 10 ? 0 : weigh_level(histogram, base, swing, clear);
        if (weight > heaviest) {
            heaviest = weight;
            best = swing;
        }
    }
    return best;
}

static Label format_level(double value, const AnalogScale *scale)
{
    Label label = format_number(value, scale->clear_swing < 1 ? 3 : 2);
    g_strlcat(label.text, scale->unit, sizeof label.text);
    return label;
}

static Threshold without_levels(Capture *capture, const char *name, const Histogram *histogram,
                                const AnalogScale *scale)
{
    uint64_t count = count_below(histogram, BINS);
    double spread =
        value_at_rank(histogram, count - count / 20 - 1) - value_at_rank(histogram, count / 20);
    if (!count || spread > 2 * scale->clear_swing) {
        capture_note(capture, "%s: has no two levels, so it is taken as unknown (--threshold)",
                     name);
        return (Threshold){.middle = NAN};
    }
    double level = value_at_rank(histogram, count / 2);
    bool high = level > STEADY_HIGH * scale->clear_swing;
    capture_note(capture, "%s: stays near %s, taken as %s throughout (--threshold)", name,
                 format_level(level, scale).text, high ? "high" : "low");
    return (Threshold){.middle = high ? -INFINITY : INFINITY};
}

/* Whether the line rests at `level` too, as clearly as a signal would. */
static bool rests_at(const Histogram *histogram, double level, double from, double clear)
{
    double swing = level - from;
    return fabs(swing) >= clear / 2 && weigh_level(histogram, from, swing, clear / 2) >= 16;
}

/* An RS-485 pair is driven to either side of zero, and is near zero when no one drives it. Two of
 * the three levels are known; fills in all, lowest first. */
static bool find_three_levels(const Histogram *histogram, double one, double other, double clear,
                              double levels[3])
{
    double outer = fabs(one) > fabs(other) ? one : other, reach = fabs(outer) / 2.5;
    levels[0] = median_near(histogram, -fabs(outer), reach);
    levels[1] = median_near(histogram, 0, reach);
    levels[2] = median_near(histogram, fabs(outer), reach);
    if (levels[0] > -reach || fabs(levels[1]) > reach / 1.5 || levels[2] < reach)
        return false;
    /* An edge only passes through the middle; and a spike does not stay at either side. */
    double near = reach / 4;
    uint64_t resting = count_between(histogram->lesser, levels[1] - near, levels[1] + near),
             passing =
                 count_between(histogram->lesser, levels[0] / 2 - near, levels[0] / 2 + near) +
                 count_between(histogram->lesser, levels[2] / 2 - near, levels[2] / 2 + near);
    return resting > 16 + 4 * passing && resting > count_below(histogram, BINS) / 40 &&
           rests_at(histogram, levels[0], levels[1], clear) &&
           rests_at(histogram, levels[2], levels[1], clear);
}

static Threshold between_three_levels(Capture *capture, const char *name, const double levels[3],
                                      const AnalogScale *scale)
{
    capture_note(capture,
                 "%s: levels %s and %s; near %s it is taken as undriven, and keeps its last level",
                 name, format_level(levels[0], scale).text, format_level(levels[2], scale).text,
                 format_level(levels[1], scale).text);
    double step = fmin(levels[1] - levels[0], levels[2] - levels[1]);
    return (Threshold){(float)levels[1], (float)(HYSTERESIS * step), (float)(step / 2)};
}

Threshold threshold_choose(Capture *capture, int channel, Histogram *histogram,
                           const AnalogScale *scale)
{
    g_autofree Histogram *totals = histogram;
    for (size_t bin = 1; bin < BINS; bin++) {
        totals->lesser[bin] += totals->lesser[bin - 1];
        totals->greater[bin] += totals->greater[bin - 1];
    }
    const char *name = capture->info.channels[channel].name;
    const CaptureOptions *options = &capture->options;
    capture->info.analog_unit = scale->unit;
    double base = commonest_level(totals), swing = find_swing(totals, base, scale->clear_swing);
    if (swing == 0 && !options->has_threshold)
        return without_levels(capture, name, totals, scale);
    double three[3];
    if (!options->has_threshold &&
        find_three_levels(totals, base, base + swing, scale->clear_swing, three))
        return between_three_levels(capture, name, three, scale);
    double low = median_near(totals, fmin(base, base + swing), fabs(swing) / 4),
           high = median_near(totals, fmax(base, base + swing), fabs(swing) / 4);
    double middle =
        options->has_threshold ? CLAMP(options->threshold, -1e9, 1e9) : (low + high) / 2;
    double room = fmin(middle - low, high - middle);
    double margin = fmax(0, fmin(HYSTERESIS * (high - low), room / 2));
    g_autofree char *levels =
        swing == 0 ? g_strdup("")
                   : g_strdup_printf("levels %s and %s; ", format_level(low, scale).text,
                                     format_level(high, scale).text);
    capture_note(capture, "%s: %sthreshold %s%s, hysteresis ±%s", name, levels,
                 format_level(middle, scale).text, options->has_threshold ? " as given" : "",
                 format_level(margin, scale).text);
    return (Threshold){.middle = (float)middle, .margin = (float)margin};
}
