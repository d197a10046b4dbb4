#include "capture/samples/sampler.h"

#include "capture/samples/scan.h"

/* Room for one sample in which every bit changes. */
enum { SAMPLE_ROOM = 64, CHANGES = 2048 };

void sampler_init(Sampler *sampler, const Capture *capture, size_t width)
{
    *sampler = (Sampler){
        .capture = capture, .clock = sample_clock(capture->info.samplerate), .width = width};
    for (size_t bit = 0; bit < G_N_ELEMENTS(sampler->channel_of_bit); bit++)
        sampler->channel_of_bit[bit] = -1;
}

static void follow_selection(Sampler *sampler)
{
    if (sampler->selection == sampler->capture->selection)
        return;
    sampler->selection = sampler->capture->selection;
    sampler->mask = 0;
    for (size_t bit = 0; bit < 8 * sampler->width; bit++) {
        int channel = sampler->channel_of_bit[bit];
        if (channel >= 0 && sampler->capture->info.channels[channel].selected)
            sampler->mask |= (uint64_t)1 << bit;
    }
}

static inline void add_levels(Sampler *sampler, uint64_t value, uint64_t position, Batch *batch)
{
    Time time = sample_time(&sampler->clock, position);
    for (uint64_t bits = (value ^ sampler->last) & sampler->mask; bits; bits &= bits - 1) {
        int bit = __builtin_ctzll(bits);
        batch_add(batch, SIGNAL_LEVEL, time, (unsigned)sampler->channel_of_bit[bit],
                  value >> bit & 1);
    }
    sampler->last = value;
}

/* A sample whose predecessor is not in the same block. */
static void take_single(Sampler *sampler, uint64_t value, Batch *batch)
{
    if (!sampler->primed)
        sampler->last = ~value;
    sampler->primed = true;
    add_levels(sampler, value, sampler->position, batch);
}

/* With one channel, each change is one signal and needs no look at the sample. */
static void add_toggles(Sampler *sampler, const uint32_t *changes, size_t count, Batch *batch)
{
    const SampleClock clock = sampler->clock;
    uint64_t position = sampler->position;
    Signal signal = {.channel = (uint16_t)sampler->channel_of_bit[__builtin_ctzll(sampler->mask)],
                     .value = (sampler->last & sampler->mask) != 0,
                     .kind = SIGNAL_LEVEL};
    Signal pair[2] = {signal, signal}, *out = batch->signals + batch->count;
    pair[0].value ^= 1;
    for (size_t i = 0; i < count; i += 2)
        memcpy(out + i, pair, sizeof pair); /* there is room for one too many */
    if (clock.fraction) {
        for (size_t i = 0; i < count; i++)
            out[i].time = sample_time(&clock, position + changes[i]);
    } else {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            out[i].time = (Time)((position + changes[i]) * clock.whole);
    }
    batch->count += count;
    sampler->last ^= count % 2 ? sampler->mask : 0;
}

/* Returns how many of the samples fitted into the batch. */
static size_t take_block(Sampler *sampler, const Samples *samples, Batch *batch)
{
    take_single(sampler, sample_value(samples->samples, samples->width), batch);
    uint32_t changes[CHANGES];
    size_t next = 1;
    while (next < samples->count && batch_room(batch) >= SAMPLE_ROOM + SCAN_STRIDE) {
        size_t room = MIN(CHANGES, batch_room(batch) - SAMPLE_ROOM);
        size_t found = scan_changes(samples, &next, changes, room);
        if (found && !(samples->mask & (samples->mask - 1))) {
            add_toggles(sampler, changes, found, batch);
            continue;
        }
        for (size_t i = 0; i < found; i++) {
            if (batch_room(batch) < SAMPLE_ROOM)
                return changes[i];
            const uint8_t *sample = samples->samples + changes[i] * samples->width;
            uint64_t value = samples->width == 1 ? *sample : sample_value(sample, samples->width);
            add_levels(sampler, value, sampler->position + changes[i], batch);
        }
    }
    return next;
}

static size_t take_partial(Sampler *sampler, const Piece *piece, Batch *batch)
{
    size_t size = MIN(piece->size, sampler->width - sampler->partial_size);
    for (size_t i = 0; i < size; i++)
        sampler->partial[sampler->partial_size++] =
            piece->data ? (uint8_t)piece->data[i] : (uint8_t)(piece->pattern >> 8 * i);
    if (sampler->partial_size == sampler->width) {
        take_single(sampler, sample_value(sampler->partial, sampler->width), batch);
        sampler->position++;
        sampler->partial_size = 0;
    }
    return size;
}

static size_t take_whole(Sampler *sampler, const Piece *piece, Batch *batch)
{
    uint64_t left = MIN(sampler->clock.last_sample - sampler->position, UINT32_MAX);
    size_t count = MIN(piece->size / sampler->width, left);
    if (piece->data)
        count = take_block(
            sampler, &(Samples){(const uint8_t *)piece->data, count, sampler->width, sampler->mask},
            batch);
    else
        take_single(sampler, piece->pattern, batch);
    sampler->position += count;
    return count * sampler->width;
}

void sampler_feed_piece(Sampler *sampler, Piece *piece, Batch *batch)
{
    follow_selection(sampler);
    while (piece->size && sampler->position < sampler->clock.last_sample &&
           batch_room(batch) >= 2 * SAMPLE_ROOM + SCAN_STRIDE) {
        bool partial = sampler->partial_size || piece->size < sampler->width;
        piece_skip(piece, (unsigned)sampler->width,
                   partial ? take_partial(sampler, piece, batch)
                           : take_whole(sampler, piece, batch));
    }
    batch->horizon = sample_time(&sampler->clock, sampler->position);
}

void sampler_feed(Sampler *sampler, Span *bytes, Batch *batch)
{
    Piece piece = {.data = bytes->data, .size = bytes->size};
    sampler_feed_piece(sampler, &piece, batch);
    *bytes = (Span){piece.data, piece.size};
}

bool sampler_exhausted(const Sampler *sampler, Error *error)
{
    if (sampler->position < sampler->clock.last_sample)
        return false;
    error_set(error, "%s: longer than the limit of 100 days; check its sample rate",
              sampler->capture->name);
    return true;
}
