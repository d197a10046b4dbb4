/* Picks one direction's band out of the sound, as complex samples at a few to a unit. Sample n is
 * centred on the sound's sample n * decimation, so the filter delays nothing. A Band owns its
 * arrays until band_clear; nothing here fails. */
#pragma once

#include "capture/modem/demodulator/fir.h"
#include "capture/modem/demodulator/stretch.h"

#include <stdint.h>

/* What a direction is listened to with. */
typedef struct {
    double hertz[2];
    double baud;      /* slower keying is read too, but stands less noise than it could */
    double clearance; /* see modem_clearance */
    bool phase_jumps; /* the sender does not keep its phase from one unit to the next */
} Tuning;

typedef struct {
    double rate;  /* of the samples */
    double width; /* of the noise that passes, as a share of `rate` */
    int stride;   /* samples to a step, of which a unit has about eight */
    GArray *samples;
    uint64_t first; /* the number of the first that is still held */

    int decimation;
    uint64_t taken; /* samples of sound */
    Fir thinner;    /* lowers a high sample rate first, which spares the picker most of its taps */
    Fir picker;
} Band;

void band_init(Band *band, const Tuning *tuning, double samplerate);
void band_clear(Band *band);

/* Takes `count` samples of sound that lie `stride` apart. */
void band_feed(Band *band, const float *sound, size_t count, size_t stride);

/* Brings out the samples up to the sound's end. */
void band_finish(Band *band);

/* Lets go of the samples before number `first`. */
void band_drop(Band *band, uint64_t first);

/* The first `count` samples that are held; valid until the Band changes. */
Stretch band_stretch(const Band *band, const Tuning *tuning, int count);
