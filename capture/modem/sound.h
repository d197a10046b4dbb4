/* Evenly sampled sound, as a file or a pipe gives it. Whoever makes a Sound owns its state. */
#pragma once

#include "capture/capture.h"

typedef struct {
    void *state;
    /* Reads up to `*frames`, each a sample of every channel, and says how many it got. */
    ReadStatus (*read)(void *state, float *samples, size_t *frames, Error *error);
    /* `for_good` says that the sound need not be kept for another rewind. */
    void (*rewind)(void *state, bool for_good);
    size_t channels;
    double samplerate;
    bool live; /* it comes as it is recorded */
} Sound;
