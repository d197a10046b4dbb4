/* Turns the sound of one direction into changes of its line and its carrier, and follows the tones
 * as they drift. It works on stretches that overlap, so memory does not grow with the sound.
 * Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/keying.h"

typedef struct Demodulator Demodulator;

Demodulator *demodulator_new(const Tuning *tuning, double samplerate);
void demodulator_free(Demodulator *demodulator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Demodulator, demodulator_free)

typedef enum {
    PACE_THRIFTY, /* wait for whole stretches */
    PACE_PROMPT,  /* give all that is certain */
    PACE_LAST,    /* no more sound will come */
} Pace;

/* Takes `count` samples that lie `stride` apart, and appends Changes in time order. The first two
 * give the carrier and the line at time 0. */
void demodulator_feed(Demodulator *demodulator, const float *sound, size_t count, size_t stride,
                      Pace pace, GArray *changes);

/* Every change before this time, in seconds, has been given. */
double demodulator_horizon(const Demodulator *demodulator);

/* With the tones as they were last measured. */
const Tuning *demodulator_tuning(const Demodulator *demodulator);

/* The amplitude of the latest carrier, or 0. */
float demodulator_level(const Demodulator *demodulator);

/* What the tones have explained, summed over the seconds. */
typedef struct {
    double amplitude, power;
} Explained;
Explained demodulator_explained(const Demodulator *demodulator);

/* Whether a carrier of this amplitude could be lost even in the least noise that was heard. */
bool demodulator_may_miss(const Demodulator *demodulator, float level);

/* Says how loud the loudest carrier is. What lies far below it is crosstalk. */
void demodulator_set_loudest(Demodulator *demodulator, float level);
