/* The power spectrum of some seconds of sound, up to where modems' tones end. The caller owns the
 * Spectrum, which needs no cleaning up. Nothing here fails. */
#pragma once

#include <stddef.h>

enum { SPECTRUM_BINS = 1024 };

typedef struct {
    double hertz_per_bin;
    int count;
    float power[SPECTRUM_BINS];
} Spectrum;

/* Takes `count` samples that lie `stride` apart. */
void spectrum_measure(Spectrum *spectrum, const float *sound, size_t count, size_t stride,
                      double samplerate);

/* `total` is zero at first. */
void spectrum_add(Spectrum *total, const Spectrum *more);

/* The mean and the median of the bins between two frequencies; 0 if there are none. */
double spectrum_mean(const Spectrum *spectrum, double from, double to);
double spectrum_median(const Spectrum *spectrum, double from, double to);

/* Of the sound between two frequencies. Not for a total. */
double spectrum_rms(const Spectrum *spectrum, double from, double to);

/* Fills in the frequencies of the highest peaks above `from` hertz that stand clear of their
 * surroundings, the highest first. Returns how many there are, up to `most`. */
int spectrum_peaks(const Spectrum *spectrum, double from, double *hertz, int most);
