/* sigrok:DRIVER[:KEY=VALUE]...: the parent's side of a live capture from a logic analyzer. */
#include "capture/live/ports/deadline.h"
#include "capture/live/sigrok/analyzer.h"
#include "capture/live/sigrok/worker.h"
#include "capture/samples/sampler.h"

#define READ_PERIOD (50 * MILLISECOND)
/* Long enough to load firmware. */
#define OPENING_PATIENCE (30 * SECOND)
/* An idle line still gives samples, so a device that sends none has gone. */
#define SILENCE_LIMIT (4 * SECOND)

enum { BITS = 8 * SAMPLE_WIDTH_LIMIT };

/* Some devices overwrite samples that are not fetched in time, and do not say so. */
static const double BACKLOG_LIMIT_BYTES = 16e6;

typedef struct {
    Worker worker;
    int channel_of_bit[BITS];
    Sampler sampler;    /* its width is 0 until the first samples tell it */
    Time silence;       /* spent waiting, since the last samples */
    Deadline caught_up; /* when no samples were last waiting */
    uint64_t position_then;
    Span rest; /* of the message */
    Message message;
} Live;

static bool take_opening_message(Capture *capture, Live *live, Error *error)
{
    const Message *message = &live->message;
    switch (message->kind) {
    case MESSAGE_CHANNEL:
        if (message->number >= BITS)
            return true;
        live->channel_of_bit[message->number] = (int)capture->info.channel_count;
        return capture_add_channel(capture, message->data, CHANNEL_LEVELS, error) != NULL;
    case MESSAGE_NOTE: capture_note(capture, "%s: %s", capture->name, message->data); return true;
    case MESSAGE_READY: capture_set_samplerate(capture, (double)message->number); return true;
    case MESSAGE_NONE: return true;
    default: return FAIL(error, "%s: %s", capture->name, message->data);
    }
}

static bool live_open(Capture *capture, Error *error)
{
    Live *live = capture->state = g_new0(Live, 1);
    for (size_t bit = 0; bit < BITS; bit++)
        live->channel_of_bit[bit] = -1;
    if (!sigrok_load(error) || !worker_start(&live->worker, analyzer_acquire, capture, error)) {
        error_prefix(error, "%s: ", capture->name);
        return false;
    }
    Deadline deadline = deadline_in(OPENING_PATIENCE);
    do {
        if (capture->options.stop && *capture->options.stop)
            return FAIL(error, "%s: interrupted while opening the device", capture->name);
        if (!deadline_left(deadline))
            return FAIL(error, "%s: the device does not answer", capture->name);
        worker_receive(&live->worker, &live->message, READ_PERIOD);
        if (!take_opening_message(capture, live, error))
            return false;
    } while (live->message.kind != MESSAGE_READY);
    capture->info.epoch_us = g_get_real_time();
    live->caught_up = deadline_in(0);
    return capture->info.channel_count ||
           FAIL(error, "%s: the device has no logic channels", capture->name);
}

G_GNUC_PRINTF(4, 5)
static ReadStatus break_off(const Capture *capture, Time time, Error *error, const char *format,
                            ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    worker_stop(&((Live *)capture->state)->worker);
    return DAMAGED(error, "%s: after %s, %s", capture->name, format_duration((double)time).text,
                   reason);
}

static bool accept_samples(const Capture *capture, Live *live)
{
    uint64_t width = live->message.number;
    if (!live->sampler.width && width >= 1 && width <= SAMPLE_WIDTH_LIMIT) {
        sampler_init(&live->sampler, capture, width);
        for (size_t bit = 0; bit < BITS; bit++)
            live->sampler.channel_of_bit[bit] = live->channel_of_bit[bit];
    }
    live->rest = (Span){live->message.data, live->message.size};
    live->silence = 0;
    return width && width == live->sampler.width;
}

static void receive(Live *live)
{
    worker_receive(&live->worker, &live->message, 0);
    if (live->message.kind != MESSAGE_NONE)
        return;
    worker_receive(&live->worker, &live->message, READ_PERIOD);
    live->caught_up = deadline_in(0);
    live->position_then = live->sampler.position;
}

/* By the clock, how much the device has sampled that is not yet read. */
static double backlog_bytes(const Capture *capture, const Live *live)
{
    double sampled = time_seconds(time_since(live->caught_up)) * capture->info.samplerate;
    double taken = (double)(live->sampler.position - live->position_then);
    return (sampled - taken) * (double)live->sampler.width;
}

static ReadStatus live_read(Capture *capture, Batch *batch, Error *error)
{
    Live *live = capture->state;
    if (!live->rest.size) {
        if (backlog_bytes(capture, live) > BACKLOG_LIMIT_BYTES)
            return break_off(capture, batch->horizon, error,
                             "samples came faster than they were read, and may have overrun; lower "
                             "--samplerate");
        receive(live);
        if (live->message.kind == MESSAGE_NONE) {
            live->silence += READ_PERIOD;
            return live->silence < SILENCE_LIMIT
                       ? READ_MORE
                       : break_off(capture, batch->horizon, error,
                                   "the device fell silent for %s; check its connection",
                                   format_duration((double)SILENCE_LIMIT).text);
        }
        if (live->message.kind != MESSAGE_SAMPLES)
            return break_off(capture, batch->horizon, error, "%s", live->message.data);
        if (!accept_samples(capture, live))
            return break_off(capture, batch->horizon, error, "the device sent samples of %u bytes",
                             (unsigned)live->message.number);
    }
    sampler_feed(&live->sampler, &live->rest, batch);
    return sampler_exhausted(&live->sampler, error) ? READ_DAMAGED : READ_MORE;
}

static void live_close(Capture *capture)
{
    Live *live = capture->state;
    worker_stop(&live->worker);
    g_free(live);
}

const CaptureFormat sigrok_format = {.name = "sigrok",
                                     .scheme = "sigrok:",
                                     .open = live_open,
                                     .read = live_read,
                                     .close = live_close};
