/* Demodulates some seconds of sound with one tuning, to see how well that fits. Plain values;
 * nothing here fails. */
#pragma once

#include "capture/modem/demodulator/band.h"
#include "capture/modem/detection/spectrum.h"

/* Clear edges: the fewest that are keying at all, and enough to tell a sender's habits by. */
enum { LEAST_EDGES = 2, TELLING_EDGES = 16 };

/* In hertz: how far a line or a tape may have moved the tones. */
enum { GREATEST_OFFSET = 48 };

typedef struct {
    const float *samples;
    size_t count, stride;
    double samplerate;
    Spectrum spectrum;
} Excerpt;

typedef struct {
    Tuning tuning;     /* as it was measured */
    int edges;         /* that were clear, less the changes that were not */
    double merit;      /* the mean amplitude that it explains; 0 if there was no keying */
    double power;      /* the mean square that it explains */
    double baud;       /* of the pulses; 0 if not known */
    double first_edge; /* in seconds */
    double jump_share; /* of the edges at which the phase jumped */
    bool reversed;     /* it would read better with the tones exchanged */
} Trial;

/* Starts from `tuning`, and finds the true tones and whether their phase jumps. */
Trial trial_tune_in(const Excerpt *excerpt, Tuning tuning);

/* Tries again at the speed of the pulses. Returns `trial` if that fits no better. */
Trial trial_at_own_speed(const Excerpt *excerpt, Trial trial);

/* Tunes in to two tones whose speed is not known. */
Trial trial_any_speed(const Excerpt *excerpt, double mark, double space);

/* Whether `heard` may be the tones `due`, in either order. */
bool tones_are_near(const double heard[2], const double due[2]);
