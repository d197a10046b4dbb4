/* Reads evenly sampled analog channels as levels, in two passes: one to choose the thresholds and
 * one to slice. The Analog borrows the Capture and the source; errors are the source's. */
#pragma once

#include "capture/samples/threshold.h"

/* The most samples in a block, of all channels together. */
enum { ANALOG_BLOCK = 16384 };

typedef struct {
    /* Kept from one block to the next, and zero before the first. A source sets them where a run
     * of samples begins; the Analog moves `position` on. */
    SampleClock clock;
    Time origin; /* of the run, which does not overlap the one before */
    uint64_t position;
    /* Zero before each block. */
    bool after_gap;
    size_t frames;
    float samples[ANALOG_BLOCK]; /* a frame holds one of each channel */
} AnalogBlock;

typedef struct {
    void *state;
    ReadStatus (*read)(void *state, AnalogBlock *block, Error *error);
    void (*rewind)(void *state);
    int first_channel;
    size_t channel_count; /* 1 to ANALOG_CHANNEL_LIMIT */
    const AnalogScale *scale;
} AnalogSource;

typedef struct Analog Analog;

Analog *analog_new(Capture *capture, AnalogSource source);
void analog_free(Analog *analog);

/* As a format's `read`. Batches are empty during the first pass. */
ReadStatus analog_read(Analog *analog, Batch *batch, Error *error);

/* Converts float32 samples that were read as little-endian bytes. */
void analog_from_little_endian(float *samples, size_t count);
