#include "decoders/placing/stamps.h"

#include "capture/bytes/handovers.h"

#include <math.h>

/* How far from nominal a port's own clock may be, and that of the equipment that it hears. */
#define PORT_TOLERANCE 0.01
#define SENDER_TOLERANCE 0.03

/* The longest batch that is waited for: in a file, a TCP segment's worth. */
enum { LIVE_BATCH = 2 * FIFO_TRIGGER, STORED_BATCH = 1500 };

/* On a fast line the wait is well inside the uncertainty. A FIFO that waits cannot hand over two
 * lone bytes as closely as one that does not. */
static double fifo_hold(const Stamping *stamping, const Framing *framing, Time uncertainty)
{
    double hold = FIFO_IDLE_UNITS * framing_unit(framing);
    bool prompt = stamping->closest && (double)(stamping->closest + uncertainty) < hold;
    return stamping->held && !prompt && 2 * hold > (double)uncertainty ? hold : 0;
}

void stamps_init(Stamps *stamps, const CaptureInfo *info, const Channel *channel,
                 const Framing *framing)
{
    *stamps = (Stamps){.stamping = channel->stamping,
                       .uncertainty = info->uncertainty,
                       .reach = (double)channel->stamping.doubt.early,
                       .free_earliest = -INFINITY,
                       .free_likeliest = -INFINITY,
                       .free_latest = -INFINITY,
                       .last_stamp = -INFINITY,
                       .last_time = -INFINITY};
    if (!framing || !(framing->baud > 0))
        return;
    stamps->interval = framing_interval(framing);
    /* Bytes that were drawn as levels are in their places already. */
    if (channel->kind != CHANNEL_BYTES)
        stamps->stamping.written = stamps->stamping.received = false;
    if (!stamps->stamping.received)
        return;
    stamps->hold = fifo_hold(&channel->stamping, framing, info->uncertainty);
    stamps->reach += (info->live ? LIVE_BATCH : STORED_BATCH) *
                     (stamps->interval * (1 + SENDER_TOLERANCE) + stamps->hold);
}

bool stamps_are_one_batch(const Stamps *stamps, const Event *last, const Event *next)
{
    return stamps->stamping.received &&
           (double)(next->time - last->time) <= fmin(HANDOVER_SPREAD, stamps->interval / 2);
}

typedef struct {
    double earliest, likeliest, latest;
} Start;

static Start leave_queue(Stamps *stamps, Event *event)
{
    double stamp = (double)event->time, length = (double)(event->end - event->time);
    Start start = {fmax(stamp, stamps->free_earliest), fmax(stamp, stamps->free_likeliest),
                   fmax(stamp, stamps->free_latest)};
    double tolerance = PORT_TOLERANCE * stamps->interval;
    if (event->kind == EVENT_BREAK) {
        /* One port sends a BREAK at once, and another when it is free, for what is left of it. */
        if (start.likeliest - stamp > (double)stamps->uncertainty + stamps->interval)
            event->flags |= EVENT_OPEN | EVENT_UNTIMED;
        start.earliest = stamp;
    }
    stamps->free_earliest = fmax(stamps->free_earliest, start.earliest + length - tolerance);
    stamps->free_likeliest = start.likeliest + length;
    stamps->free_latest = start.latest + length + tolerance;
    return start;
}

/* Likeliest, the batch came back to back and its last was handed over at once. At the earliest,
 * each was followed by a pause that just failed to end it; but none had come by the last stamp. */
static Start leave_fifo(const Stamps *stamps, double stamp, size_t before, size_t after)
{
    double fast = stamps->interval * (1 - SENDER_TOLERANCE),
           slow = stamps->interval * (1 + SENDER_TOLERANCE) + stamps->hold;
    double room = fmin(stamp - stamps->last_time, stamps->reach);
    double step = fmin(stamps->interval, room / (double)(before + 1 + after));
    return (Start){fmax(stamp - stamps->hold - (double)after * slow,
                        stamps->last_stamp + (double)before * fast),
                   stamp - (double)after * step, stamp - (double)after * fast};
}

static Time to_time(double time)
{
    return llround(CLAMP(time, (double)-DAY, (double)TIME_LIMIT));
}

static void move(const Stamps *stamps, Event *event, Start start)
{
    const Doubt *own = &stamps->stamping.doubt;
    Time time = start.likeliest == (double)event->time ? event->time : to_time(start.likeliest);
    event->end = to_time((double)time + (double)(event->end - event->time));
    event->time = time;
    event->doubt = (Doubt){to_time(CLAMP(start.likeliest - start.earliest, 0, DAY)) + own->early,
                           to_time(CLAMP(start.latest - start.likeliest, 0, DAY)) + own->late};
}

void stamps_place(Stamps *stamps, Event *batch, size_t count)
{
    const Stamping *stamping = &stamps->stamping;
    double stamp = (double)batch[count - 1].time;
    for (size_t i = 0; i < count; i++) {
        Start start = {stamp, stamp, stamp};
        if (stamping->received)
            start = leave_fifo(stamps, stamp, i, count - 1 - i);
        if (stamping->written) {
            double earliest = stamping->received ? start.earliest : INFINITY;
            start = leave_queue(stamps, &batch[i]);
            start.earliest = fmin(start.earliest, earliest);
        }
        move(stamps, &batch[i], start);
    }
    stamps->last_stamp = stamp;
    stamps->last_time = (double)batch[count - 1].time;
}

double stamps_unseen_at_end(const Stamps *stamps)
{
    return (double)stamps->stamping.doubt.early +
           (stamps->hold > 0 ? FIFO_TRIGGER * stamps->interval + stamps->hold : 0);
}
