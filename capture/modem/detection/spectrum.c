#include "capture/modem/detection/spectrum.h"

#include "capture/modem/demodulator/numbers.h"

#include <stdlib.h>

#define COARSEST_BIN 16.0 /* hertz */
#define PEAK_HALF_WIDTH 45.0
#define SURROUNDINGS 400.0

/* Radix 2, with `circle` the first half of `size` equal turns. */
static void transform(Phasor *values, const Phasor *circle, size_t size)
{
    for (size_t i = 1, mirrored = 0; i < size; i++) {
        size_t bit = size / 2;
        for (; mirrored & bit; bit /= 2)
            mirrored ^= bit;
        mirrored |= bit;
        if (i < mirrored) {
            Phasor value = values[i];
            values[i] = values[mirrored];
            values[mirrored] = value;
        }
    }
    for (size_t half = 1, step = size / 2; half < size; half *= 2, step /= 2)
        for (Phasor *even = values; even < values + size; even += 2 * half)
            for (size_t i = 0; i < half; i++) {
                Phasor odd = phasor_against(even[half + i], circle[i * step]);
                even[half + i] = phasor_less(even[i], odd);
                even[i] = phasor_add(even[i], odd);
            }
}

static float sample_at(const float *sound, size_t count, size_t stride, size_t index)
{
    return index < count && fabsf(sound[index * stride]) < 1e6F ? sound[index * stride] : 0;
}

void spectrum_measure(Spectrum *spectrum, const float *sound, size_t count, size_t stride,
                      double samplerate)
{
    size_t size = 64;
    while (samplerate / (double)size > COARSEST_BIN)
        size *= 2;
    *spectrum = (Spectrum){.hertz_per_bin = samplerate / (double)size,
                           .count = (int)MIN(size / 2, SPECTRUM_BINS)};
    g_autofree Phasor *circle = g_new(Phasor, size), *values = g_new0(Phasor, size);
    for (size_t i = 0; i < size; i++)
        circle[i] = phasor_at(2 * G_PI * (double)i / (double)size);
    /* So that the bins add up to the mean square; the window's own is 1.5. */
    float scale = 1 / sqrtf(1.5F * (float)size * (float)MAX(count, 1));
    /* Two frames at once, as the real and the imaginary part, under Hann's window. */
    for (size_t from = 0; from < count; from += 2 * size) {
        for (size_t i = 0; i < size; i++)
            values[i] = phasor_scale((Phasor){sample_at(sound, count, stride, from + i),
                                              sample_at(sound, count, stride, from + size + i)},
                                     (1 - circle[i].re) * scale);
        transform(values, circle, size);
        for (int bin = 1; bin < spectrum->count; bin++)
            spectrum->power[bin] += phasor_power(values[bin]) + phasor_power(values[size - bin]);
    }
}

void spectrum_add(Spectrum *total, const Spectrum *more)
{
    total->hertz_per_bin = more->hertz_per_bin;
    total->count = more->count;
    for (int bin = 0; bin < more->count; bin++)
        total->power[bin] += more->power[bin];
}

static int bin_of(const Spectrum *spectrum, double hertz)
{
    return (int)fmin(fmax(round(hertz / spectrum->hertz_per_bin), 0), spectrum->count);
}

double spectrum_mean(const Spectrum *spectrum, double from, double to)
{
    int first = bin_of(spectrum, from), end = bin_of(spectrum, to);
    double sum = 0;
    for (int bin = first; bin < end; bin++)
        sum += spectrum->power[bin];
    return sum / MAX(1, end - first);
}

double spectrum_rms(const Spectrum *spectrum, double from, double to)
{
    return sqrt(spectrum_mean(spectrum, from, to) * (to - from) / spectrum->hertz_per_bin);
}

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

double spectrum_median(const Spectrum *spectrum, double from, double to)
{
    int first = bin_of(spectrum, from), count = bin_of(spectrum, to) - first;
    if (count <= 0)
        return 0;
    float sorted[SPECTRUM_BINS];
    memcpy(sorted, spectrum->power + first, (size_t)count * sizeof(float));
    qsort(sorted, (size_t)count, sizeof(float), compare_floats);
    return sorted[count / 2];
}

static bool is_peak(const Spectrum *spectrum, int bin)
{
    double hertz = bin * spectrum->hertz_per_bin;
    for (int other = bin_of(spectrum, hertz - PEAK_HALF_WIDTH);
         other < bin_of(spectrum, hertz + PEAK_HALF_WIDTH); other++)
        if (spectrum->power[other] > spectrum->power[bin])
            return false;
    return spectrum->power[bin] >
           2 * spectrum_median(spectrum, hertz - SURROUNDINGS, hertz + SURROUNDINGS);
}

int spectrum_peaks(const Spectrum *spectrum, double from, double *hertz, int most)
{
    const float *power = spectrum->power;
    float heights[SPECTRUM_BINS] = {0};
    for (int bin = MAX(1, bin_of(spectrum, from)); bin + 1 < spectrum->count; bin++)
        heights[bin] = is_peak(spectrum, bin) ? power[bin] : 0;
    int count = 0;
    for (; count < most; count++) {
        int best = 0;
        for (int bin = 1; bin < spectrum->count; bin++)
            best = heights[bin] > heights[best] ? bin : best;
        if (!best)
            break;
        heights[best] = 0;
        double lean =
            (power[best + 1] - power[best - 1]) / (power[best - 1] + power[best] + power[best + 1]);
        hertz[count] = (best + lean) * spectrum->hertz_per_bin;
    }
    return count;
}
