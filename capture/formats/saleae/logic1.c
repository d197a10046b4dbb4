/* Saleae Logic 1's binary export of changes: records of a 64-bit sample number and a word of
 * levels, with no header. Its export of every sample is raw.c's. */
#include "capture/format.h"
#include "capture/samples/scan.h"

#include <inttypes.h>

enum { NUMBER_SIZE = 8, WORD_ROOM = 64, TELLING_RECORDS = 4 };

typedef struct {
    SampleClock clock;
    size_t width;
    uint64_t records, sample, word; /* so far, and of the last */
} Changes;

static uint64_t sample_number(Span records, size_t offset)
{
    return sample_value((const uint8_t *)records.data + offset, NUMBER_SIZE);
}

/* The word size with which the sample numbers rise and stay believable, or 0. Too small a size
 * can pass for a few records, but shifts each number further up than the last. */
static size_t find_width(Span head)
{
    size_t best = 0;
    uint64_t lowest = UINT64_MAX;
    for (size_t width = 1; width <= 8; width *= 2) {
        size_t size = NUMBER_SIZE + width, count = MIN(head.size / size, 64), rising = 1;
        while (rising < count && sample_number(head, rising * size) >> 44 == 0 &&
               sample_number(head, rising * size) > sample_number(head, (rising - 1) * size))
            rising++;
        if (count < TELLING_RECORDS || rising < count)
            continue;
        uint64_t reached = sample_number(head, (TELLING_RECORDS - 1) * size);
        best = reached < lowest ? width : best;
        lowest = MIN(lowest, reached);
    }
    return best;
}

static Claim logic1_probe(const Capture *capture, Span head)
{
    (void)capture;
    return find_width(head) ? CLAIM_SURE : CLAIM_NONE;
}

static bool logic1_open(Capture *capture, Error *error)
{
    Span head = input_peek(capture->input, 1024);
    int stated = CLAMP(capture->options.sample_bytes, 0, 8);
    size_t width = stated ? (size_t)stated : find_width(head);
    if (capture->options.samplerate == 0)
        return FAIL(error,
                    "%s: a Logic 1 binary export does not state its rate; give it with "
                    "--samplerate",
                    capture->name);
    if (!width)
        return FAIL(error, "%s: the word size does not show; give it with --sample-bytes",
                    capture->name);
    capture_set_samplerate(capture, capture->options.samplerate);
    Changes *changes = capture->state = g_new(Changes, 1);
    *changes = (Changes){.clock = sample_clock(capture->info.samplerate), .width = width};
    if (head.size >= NUMBER_SIZE && sample_number(head, 0) < changes->clock.last_sample)
        capture->info.start = sample_time(&changes->clock, sample_number(head, 0));
    for (size_t bit = 0; bit < 8 * width; bit++) {
        g_autofree char *name = g_strdup_printf("Channel %zu", bit);
        Channel *channel = capture_add_channel(capture, name, CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->alias = g_strdup_printf("%zu", bit);
    }
    return true;
}

/* Returns what is wrong with the record, or NULL. */
static const char *take_record(const Capture *capture, Changes *changes, Span record, Batch *batch)
{
    if (record.size < NUMBER_SIZE + changes->width)
        return "is cut short";
    uint64_t sample = sample_number(record, 0);
    uint64_t word = sample_value((const uint8_t *)record.data + NUMBER_SIZE, changes->width);
    if (sample < changes->sample)
        return "goes back in time";
    if (sample >= changes->clock.last_sample)
        return "lies past the limit of 100 days";
    batch->horizon = sample_time(&changes->clock, sample);
    uint64_t moved = changes->records ? word ^ changes->word : UINT64_MAX;
    for (unsigned bit = 0; bit < 8 * changes->width; bit++)
        if (moved >> bit & 1 && capture->info.channels[bit].selected)
            batch_add(batch, SIGNAL_LEVEL, batch->horizon, bit, word >> bit & 1);
    changes->records++;
    changes->sample = sample;
    changes->word = word;
    return NULL;
}

static ReadStatus logic1_read(Capture *capture, Batch *batch, Error *error)
{
    Changes *changes = capture->state;
    size_t size = NUMBER_SIZE + changes->width;
    for (int i = 0; i < BATCH_CAPACITY && batch_room(batch) >= WORD_ROOM; i++) {
        Span record = input_peek(capture->input, size);
        if (!record.size)
            return READ_END;
        const char *fault = take_record(capture, changes, record, batch);
        if (fault)
            return DAMAGED(error,
                           "%s: the record at byte %" PRIu64 " %s; check --sample-bytes, or "
                           "export the file again",
                           capture->name, changes->records * size, fault);
        input_skip(capture->input, size);
    }
    return READ_MORE;
}

static void logic1_close(Capture *capture)
{
    g_free(capture->state);
}

const CaptureFormat logic1_format = {.name = "logic1",
                                     .probe = logic1_probe,
                                     .open = logic1_open,
                                     .read = logic1_read,
                                     .close = logic1_close};
