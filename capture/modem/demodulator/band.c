#include "capture/modem/demodulator/band.h"

#define STEPS_PER_UNIT 7.5
/* Louder than any recording, and far from overflow when squared and summed. */
#define LOUDEST 1e6F

/* A Kaiser window that leaves 60 dB, and its length times the width of the slope. */
#define KAISER_BETA 5.65
#define KAISER_LENGTH 3.62

/* Sound is thinned to no fewer samples than this to a cycle of the highest frequency that passes.
 */
#define LEAST_PER_CYCLE 2.8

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

/* Tap `n` of a low-pass filter, counted from the middle. `cutoff` is a share of the sample rate. */
static double low_pass(int n, int reach, double cutoff)
{
    double place = (double)n / reach;
    return (n ? sin(2 * G_PI * cutoff * n) / (G_PI * n) : 2 * cutoff) *
           bessel_i0(KAISER_BETA * sqrt(1 - place * place)) / bessel_i0(KAISER_BETA);
}

/* Its pairs are two real samples in a row. Returns how far it reaches to either side. */
static int design_thinner(Band *band, int thinning, double top, double samplerate)
{
    int reach = (int)ceil(KAISER_LENGTH / 2 * samplerate / (samplerate / thinning - 2 * top));
    band->thinner = fir_new(2 * thinning, 2 * reach + 1 + thinning);
    for (int n = -reach; n <= reach; n++)
        band->thinner.taps[0][reach + n] = band->thinner.taps[1][reach + n + thinning] =
            (float)low_pass(n, reach, 0.5 / thinning);
    return reach;
}

/* Its pairs are Phasors. Returns how far it reaches to either side. */
static int design_picker(Band *band, int step, const Tuning *tuning, double stop)
{
    double samplerate = band->rate * step;
    double slope = fmin(0.6 * (stop - tones_shift(tuning->hertz) / 2), 400 + tuning->baud / 20);
    double radians = 2 * G_PI * tones_centre(tuning->hertz) / samplerate, energy = 0;
    int reach = MAX(step, (int)(KAISER_LENGTH / 2 * samplerate / slope));
    band->picker = fir_new(step, 2 * reach + 1);
    for (int n = -reach; n <= reach; n++) {
        double tap = low_pass(n, reach, (stop - slope / 2) / samplerate);
        energy += tap * tap;
        /* Doubled, so that a tone keeps its amplitude. */
        band->picker.taps[0][reach + n] = (float)(2 * tap * cos(radians * n));
        band->picker.taps[1][reach + n] = (float)(-2 * tap * sin(radians * n));
    }
    band->width = fmin(1, energy * step);
    return reach;
}

/* Returns how far they reach together, in the sound's samples. */
static int design_filters(Band *band, const Tuning *tuning, double samplerate)
{
    double stop = stop_hertz(tuning, samplerate), top = tones_centre(tuning->hertz) + stop;
    int thinning = (int)fmax(1, samplerate / top / LEAST_PER_CYCLE);
    while (band->decimation % thinning)
        thinning--;
    return thinning * design_picker(band, band->decimation / thinning, tuning, stop) +
           (thinning > 1 ? design_thinner(band, thinning, top, samplerate) : 0);
}

void band_init(Band *band, const Tuning *tuning, double samplerate)
{
    double steps = STEPS_PER_UNIT * tuning->baud;
    double wanted = steps * ceil(3 * tones_shift(tuning->hertz) / steps);
    *band = (Band){.decimation = (int)fmax(1, round(samplerate / wanted)),
                   .samples = g_array_new(FALSE, FALSE, sizeof(Phasor))};
    band->rate = samplerate / band->decimation;
    band->stride = (int)fmax(1, round(band->rate / steps));
    band_feed(band, &(float){0}, (size_t)design_filters(band, tuning, samplerate), 0);
    band->taken = 0;
}

void band_clear(Band *band)
{
    g_array_unref(band->samples);
    fir_clear(&band->thinner);
    fir_clear(&band->picker);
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

/* Appends to `output`, whose elements are `per_pair` to a pair, and leaves room after them. */
static void run_into(Fir *fir, GArray *output, guint per_pair)
{
    guint spare = per_pair * MAX((guint)GROUP, FIR_OVERRUN);
    fir_run(fir, array_extend(output, per_pair * fir_ready(fir) + spare));
    g_array_set_size(output, output->len - spare);
}

void band_feed(Band *band, const float *sound, size_t count, size_t stride)
{
    Fir *first = band->thinner.input ? &band->thinner : &band->picker;
    copy_sound(array_extend(first->input, count), sound, count, stride);
    band->taken += count;
    if (first != &band->picker)
        run_into(first, band->picker.input, 2);
    run_into(&band->picker, band->samples, 1);
}

void band_finish(Band *band)
{
    uint64_t step = (uint64_t)band->decimation, due = (band->taken + step - 1) / step - band->first;
    while (band->samples->len < due)
        band_feed(band, &(float){0}, step, 0);
    g_array_set_size(band->samples, (guint)due);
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
