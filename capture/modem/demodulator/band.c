#ifndef __clang__ /* which fuses a product with its sum unasked */
#pragma GCC optimize("fp-contract=fast")
#endif

#include "capture/modem/demodulator/band.h"

#define STEPS_PER_UNIT 7.5
/* Louder than any recording, and far from overflow when squared and summed. */
#define LOUDEST 1e6F
/* Added to every sample, so that digital silence does not decay into slow denormal numbers. */
#define HUSH 1e-10F

/* A Kaiser window that leaves 60 dB, and its length times the width of the slope. */
#define KAISER_BETA 5.65
#define KAISER_LENGTH 3.62

enum { TAPS = 2 * LANES, TOGETHER = 4 };
typedef float Taps
    __attribute__((vector_size(TAPS * sizeof(float)), aligned(sizeof(float)), may_alias));
#define HALVED(a)                                                                                  \
    ((Lanes){(a)[0], (a)[1], (a)[2], (a)[3]} + (Lanes){(a)[4], (a)[5], (a)[6], (a)[7]})

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; k < 20; k++) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

/* From the centre to where nothing passes. As wide as hum, the other direction and the sample rate
 * allow, since a narrow filter moves edges, and the noise is left to the correlators. */
static double stop_hertz(const Tuning *tuning, double samplerate)
{
    double centre = tones_centre(tuning->hertz), half_shift = tones_shift(tuning->hertz) / 2;
    double room = fmin(fmin(tuning->clearance - 40, centre - 70), samplerate / 2 - centre);
    return half_shift + CLAMP(room - half_shift, 0.7 * tuning->baud, 3 * tuning->baud);
}

static void design_filter(Band *band, const Tuning *tuning, double samplerate)
{
    double stop = stop_hertz(tuning, samplerate);
    double slope = fmin(0.6 * (stop - tones_shift(tuning->hertz) / 2), 400 + tuning->baud / 20);
    double cutoff = (stop - slope / 2) / samplerate;
    double radians = 2 * G_PI * tones_centre(tuning->hertz) / samplerate, energy = 0;
    band->reach = MAX(band->decimation, (int)(KAISER_LENGTH / 2 * samplerate / slope));
    band->tap_count = (2 * band->reach / TAPS + 1) * TAPS;
    band->taps = g_aligned_alloc0(2 * (size_t)band->tap_count, sizeof(float), sizeof(Taps));
    for (int n = -band->reach; n <= band->reach; n++) {
        double place = (double)n / band->reach;
        double tap = (n ? sin(2 * G_PI * cutoff * n) / (G_PI * n) : 2 * cutoff) *
                     bessel_i0(KAISER_BETA * sqrt(1 - place * place)) / bessel_i0(KAISER_BETA);
        energy += tap * tap;
        /* Doubled, so that a tone keeps its amplitude. */
        band->taps[band->reach + n] = (float)(2 * tap * cos(radians * n));
        band->taps[band->tap_count + band->reach + n] = (float)(-2 * tap * sin(radians * n));
    }
    band->width = fmin(1, energy * band->decimation);
}

void band_init(Band *band, const Tuning *tuning, double samplerate)
{
    double steps = STEPS_PER_UNIT * tuning->baud;
    double wanted = steps * ceil(3 * tones_shift(tuning->hertz) / steps);
    *band = (Band){.decimation = (int)fmax(1, round(samplerate / wanted)),
                   .samples = g_array_new(FALSE, FALSE, sizeof(Phasor)),
                   .sound = g_array_new(FALSE, FALSE, sizeof(float))};
    band->rate = samplerate / band->decimation;
    band->stride = (int)fmax(1, round(band->rate / steps));
    design_filter(band, tuning, samplerate);
    g_array_set_size(band->sound, (guint)band->reach);
    memset(band->sound->data, 0, band->sound->len * sizeof(float));
}

void band_clear(Band *band)
{
    g_array_unref(band->samples);
    g_array_unref(band->sound);
    g_aligned_free(band->taps);
}

/* Four samples at once, which share the loading of the taps and do not wait for each other. So it
 * writes up to three more than `count`. */
static inline void filter(const Band *band, const float *sound, Phasor *samples, size_t count)
{
    size_t step = (size_t)band->decimation;
    for (size_t first = 0; first < count; first += TOGETHER) {
        Taps re[TOGETHER] = {{0}}, im[TOGETHER] = {{0}};
        for (int i = 0; i < band->tap_count; i += TAPS) {
            Taps real = *(const Taps *)(band->taps + i);
            Taps imaginary = *(const Taps *)(band->taps + band->tap_count + i);
#pragma GCC unroll 4
            for (size_t n = 0; n < TOGETHER; n++) {
                /* Volatile, or GCC loads it for each product. */
                Taps some = *(const volatile Taps *)(sound + MIN(first + n, count - 1) * step + i);
                re[n] += some * real;
                im[n] += some * imaginary;
            }
        }
#pragma GCC unroll 2
        for (size_t n = 0; n < TOGETHER; n += 2) {
            Lanes two =
                lanes_sums(HALVED(re[n]), HALVED(im[n]), HALVED(re[n + 1]), HALVED(im[n + 1]));
            two += (Lanes){HUSH, 0, HUSH, 0};
            memcpy(samples + first + n, &two, sizeof two);
        }
    }
}

WITH_AVX2 static void filter_with_avx2(const Band *band, const float *sound, Phasor *samples,
                                       size_t count)
{
    filter(band, sound, samples, count);
}

/* Leaves out what is no number, or too great to be sound. */
static void copy_sound(float *into, const float *sound, size_t count, size_t stride)
{
    size_t i = 0;
    for (; stride == 1 && i + LANES <= count; i += LANES) {
        Lanes some = lanes_load(sound + i);
        LaneBits kept = (LaneBits)some & (some < LOUDEST) & (some > -LOUDEST);
        memcpy(into + i, &kept, sizeof kept);
    }
    for (; i < count; i++)
        into[i] = fabsf(sound[i * stride]) < LOUDEST ? sound[i * stride] : 0;
}

void band_feed(Band *band, const float *sound, size_t count, size_t stride)
{
    copy_sound(array_extend(band->sound, count), sound, count, stride);
    if (band->sound->len < (guint)band->tap_count)
        return;
    size_t step = (size_t)band->decimation, ready = (band->sound->len - band->tap_count) / step + 1;
    Phasor *samples = array_extend(band->samples, ready + GROUP);
    g_array_set_size(band->samples, band->samples->len - GROUP); /* the room stays */
    if (has_avx2())
        filter_with_avx2(band, (const float *)band->sound->data, samples, ready);
    else
        filter(band, (const float *)band->sound->data, samples, ready);
    g_array_remove_range(band->sound, 0, (guint)(ready * step));
}

void band_finish(Band *band)
{
    band_feed(band, &(float){0}, (size_t)(band->tap_count - band->reach - 1), 0);
}

void band_drop(Band *band, uint64_t first)
{
    if (first <= band->first)
        return;
    g_array_remove_range(band->samples, 0, (guint)(first - band->first));
    band->first = first;
}

Stretch band_stretch(const Band *band, const Tuning *tuning, int count)
{
    Stretch stretch = {.samples = (const Phasor *)band->samples->data,
                       .count = count,
                       .stride = band->stride,
                       .unit = band->rate / tuning->baud,
                       .width = band->width,
                       .phase_jumps = tuning->phase_jumps};
    for (int tone = SPACE; tone <= MARK; tone++) {
        stretch.radians[tone] = 2 * G_PI * tuning->hertz[tone] / band->rate;
        stretch.turns[tone] = phasor_at(stretch.radians[tone]);
        for (int i = 0; i <= GROUP; i++) {
            Phasor phase = phasor_at(i * stretch.radians[tone]);
            stretch.phases[tone].re[i] = phase.re;
            stretch.phases[tone].im[i] = phase.im;
        }
    }
    return stretch;
}
