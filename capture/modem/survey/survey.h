/* Finds the modem in some seconds of sound, by demodulating them in every way that their spectrum
 * allows. Only keying counts: a steady tone may be anything. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/band.h"
#include "capture/modem/survey/spectrum.h"

typedef struct {
    const float *samples;
    size_t count, stride;
    double samplerate;
    Spectrum spectrum;
} Excerpt;

typedef struct {
    int edges; /* that were clear; 0 if nothing was heard, and then the rest is unset */
    Modem modem;
    int direction; /* that was keyed */
    Tuning tuning;
    double baud;  /* of the pulses; 0 if not known */
    bool by_ear;  /* which tone is mark was told from the characters */
    double merit; /* to choose between hearings by */
} Hearing;

/* `wanted` is the modem to look for, or NULL for any. */
Hearing survey_excerpt(const Excerpt *excerpt, const Modem *wanted);

/* The mean power in a direction's band. */
double survey_band_power(const Spectrum *spectrum, const Direction *direction);

/* A direction as the table has it. */
Tuning survey_nominal_tuning(const Modem *modem, int direction);
