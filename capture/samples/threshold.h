/* Chooses where to slice an analog channel, from a histogram of all its samples, so that the
 * choice does not depend on how long the line idles first. Nothing here fails. */
#pragma once

#include "capture/format.h"

/* The most channels that one source may slice; each histogram takes half a megabyte. */
enum { ANALOG_CHANNEL_LIMIT = 64 };

typedef struct {
    const char *unit;   /* follows a number in notes */
    double clear_swing; /* surely a signal; under a tenth of it is surely none */
} AnalogScale;

extern const AnalogScale volt_scale, audio_scale;

/* A channel that never moves is high above this many clear swings: in volts, TTL's threshold. */
#define STEADY_HIGH 1.4

#define HYSTERESIS 0.15 /* of the swing, either side */

typedef struct {
    float middle; /* infinite to hold one level throughout; NaN if the channel has no levels */
    float margin; /* how far past `middle` a sample must get to change the level */
    float reach;  /* of a third level, either side of `middle`: there the line keeps its last */
} Threshold;

/* Instruments write an overload as 9.9e37, and a missing sample as NaN. */
static inline bool is_reading(float value)
{
    return value > -1e30F && value < 1e30F;
}

typedef struct Histogram Histogram;

/* To g_free. */
Histogram *histogram_new(void);

/* Takes `count` consecutive samples that lie `stride` apart. */
void histogram_add(Histogram *histogram, const float *samples, size_t count, size_t stride);

/* Obeys --threshold, and notes what it chose. Frees the histogram. */
Threshold threshold_choose(Capture *capture, int channel, Histogram *histogram,
                           const AnalogScale *scale);
