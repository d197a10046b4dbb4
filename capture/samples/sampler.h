/* Turns packed logic samples into level signals, for every format and device that gives them.
 * The caller owns the Sampler, which needs no cleaning up. Nothing here fails. */
#pragma once

#include "capture/format.h"
#include "capture/samples/piece.h"

enum { SAMPLE_WIDTH_LIMIT = 8 };

typedef struct {
    const Capture *capture;
    SampleClock clock;
    size_t width;
    int channel_of_bit[64]; /* -1 for a bit that is no channel; set after sampler_init */
    uint64_t position;      /* samples taken so far */
    uint64_t mask, last;
    unsigned selection;
    bool primed; /* `last` holds a sample */
    uint8_t partial[SAMPLE_WIDTH_LIMIT];
    size_t partial_size; /* of a sample that the last block ended in */
} Sampler;

/* Takes the rate from capture->info. */
void sampler_init(Sampler *sampler, const Capture *capture, size_t width);

/* Takes samples from the front of `bytes` until they are used up or the batch is full, and moves
 * the horizon. Blocks may end anywhere, even inside a sample. Samples past TIME_LIMIT stay. */
void sampler_feed(Sampler *sampler, Span *bytes, Batch *batch);

/* The same for a piece, whose pattern is of this width. */
void sampler_feed_piece(Sampler *sampler, Piece *piece, Batch *batch);

/* Whether TIME_LIMIT has been reached; if so, `error` says it. */
bool sampler_exhausted(const Sampler *sampler, Error *error);
