#include "decoders/placing/placer.h"

#include "decoders/placing/stamps.h"
#include "decoders/queue.h"

#include <math.h>

/* With more than this waiting on one channel, the first go on whatever may yet come before them. */
enum { WAITING_LIMIT = 65536 };

typedef struct {
    Stamps stamps;
    bool sent_late, seen_late; /* its latency lies before the line, or after it */
    GArray *batch;             /* of Event, still as stamped */
    EventQueue placed;
    Event last; /* the last that was handed over, or an EVENT_LOST */
} Lane;

struct Placer {
    Lane *lanes;
    size_t count; /* 0 if all are exact */
    bool echoed, shows_breaks;
    double latency, interval; /* the second is the longest of any line */
    double sure_until;        /* as last returned */
    Time handed_until;
    EventHandler *handler;
    void *context;
};

Placer *placer_new(const CaptureInfo *info, const ChannelPlan *plans, size_t count, bool echoed,
                   EventHandler *handler, void *context)
{
    bool exact = true;
    for (size_t i = 0; i < count; i++)
        exact &= stamping_is_exact(&info->channels[plans[i].channel].stamping);
    Placer *placer = g_new(Placer, 1);
    *placer = (Placer){.lanes = g_new0(Lane, count),
                       .count = exact ? 0 : count,
                       .echoed = echoed,
                       .shows_breaks = info->breaks,
                       .sure_until = -INFINITY,
                       .handed_until = -DAY,
                       .handler = handler,
                       .context = context};
    for (size_t i = 0; i < placer->count; i++) {
        const Channel *channel = &info->channels[plans[i].channel];
        Lane *lane = &placer->lanes[i];
        *lane = (Lane){.sent_late = channel->stamping.written,
                       .seen_late = channel->stamping.received,
                       .batch = g_array_new(FALSE, FALSE, sizeof(Event)),
                       .last.kind = EVENT_LOST};
        stamps_init(&lane->stamps, info, channel, plans[i].is_lead ? NULL : &plans[i].framing);
        placer->interval = fmax(placer->interval, lane->stamps.interval);
    }
    /* Capped, so that characters which follow each other at any speed keep their order. */
    placer->latency =
        fmin(info->loose_bytes ? INFINITY : (double)info->uncertainty, 0.95 * placer->interval);
    return placer;
}

void placer_free(Placer *placer)
{
    if (!placer)
        return;
    for (Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
        g_array_unref(lane->batch);
        event_queue_clear(&lane->placed);
    }
    g_free(placer->lanes);
    g_free(placer);
}

/* Whether it is something that was sent or switched, and so has a place in the dialogue. */
static bool takes_part(const Event *event)
{
    return event->kind != EVENT_LOST && event->kind != EVENT_GLITCH &&
           !(event->flags & EVENT_INITIAL);
}

static double earliest(const Event *event)
{
    return (double)event->time - (double)event->doubt.early;
}

static double latest(const Event *event)
{
    return (double)event->time + (double)event->doubt.late;
}

static void keep(Lane *lane, const Event *event)
{
    *event_queue_add(&lane->placed, event->kind, event->time, event->end) = *event;
}

static void close_batch(Lane *lane)
{
    Event *batch = (Event *)lane->batch->data;
    if (lane->batch->len)
        stamps_place(&lane->stamps, batch, lane->batch->len);
    for (guint i = 0; i < lane->batch->len; i++)
        keep(lane, &batch[i]);
    g_array_set_size(lane->batch, 0);
}

static bool batch_goes_on(const Lane *lane, const Event *next)
{
    const GArray *batch = lane->batch;
    return batch->len && batch->len < WAITING_LIMIT &&
           stamps_are_one_batch(&lane->stamps, &g_array_index(batch, Event, batch->len - 1), next);
}

void placer_event(void *placer, const Event *event)
{
    Placer *self = placer;
    if (!self->count) {
        self->handler(self->context, event);
        return;
    }
    Lane *lane = &self->lanes[event->channel];
    if (!takes_part(event)) {
        keep(lane, event);
        return;
    }
    if (!batch_goes_on(lane, event))
        close_batch(lane);
    g_array_append_vals(lane->batch, event, 1);
}

/* The lane's next event that takes part, after skipping `skipped` of any kind; or NULL. */
static const Event *upcoming(const Lane *lane, size_t skipped)
{
    for (size_t i = lane->placed.head + skipped; i < lane->placed.tail; i++)
        if (takes_part(&lane->placed.events[i]))
            return &lane->placed.events[i];
    return NULL;
}

static double pause_between(const Event *first, const Event *second)
{
    return second ? (double)(second->time - first->end) : INFINITY;
}

static bool may_change_places(const Placer *placer, const Lane *first_lane, const Event *first,
                              const Lane *second_lane, const Event *second)
{
    if (!second || !takes_part(first))
        return false;
    double overlap = latest(first) - earliest(second);
    if (placer->echoed)
        return overlap > placer->interval;
    return overlap + (first_lane->sent_late || second_lane->seen_late ? placer->latency : 0) > 0;
}

/* `event` is a copy of the lane's next. */
static void mark_order(const Placer *placer, const Lane *own, Event *event)
{
    const Event *placed = upcoming(own, 0);
    if (earliest(event) < placer->sure_until)
        event->flags |= EVENT_UNORDERED;
    for (const Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
        if (lane == own)
            continue;
        const Event *after = upcoming(lane, 0);
        if (may_change_places(placer, lane, &lane->last, own, placed))
            event->flags |= EVENT_UNORDERED;
        if (!may_change_places(placer, own, placed, lane, after))
            continue;
        /* No silence may be taken to have lasted past when the other can have come. */
        event->flags |= EVENT_UNORDERED;
        event->doubt.early =
            MAX(event->doubt.early, llround((double)event->time - earliest(after)));
    }
}

/* Whether the next character surely came too soon for this one to have been a BREAK. */
static bool is_followed_at_once(const Lane *lane, const Event *event, const Event *next)
{
    double interval = lane->stamps.interval;
    return next && 2 * (double)lane->stamps.uncertainty < interval &&
           pause_between(event, next) + (double)(event->doubt.early + next->doubt.late) <
               0.1 * interval;
}

/* A BREAK that begins inside a character first spoils that. */
static void mark_break(const Placer *placer, const Lane *lane, Event *event)
{
    const Event *next = upcoming(lane, 1);
    bool no_stop = event->flags & FAULT_NO_STOP;
    if (event->kind != EVENT_CHAR || !(no_stop || (!event->value && !placer->shows_breaks)))
        return;
    if (no_stop && pause_between(event, next) < lane->stamps.interval / 2 &&
        next->kind == EVENT_BREAK)
        event->flags |= EVENT_CUT;
    else if (lane->stamps.stamping.hides_breaks && !is_followed_at_once(lane, event, next))
        event->flags |= EVENT_PERHAPS_BREAK;
}

static const Event *head(const Lane *lane)
{
    return lane->placed.head < lane->placed.tail ? &lane->placed.events[lane->placed.head] : NULL;
}

static void hand_over(Placer *placer, Lane *lane)
{
    Event event = *head(lane);
    if (takes_part(&event)) {
        mark_order(placer, lane, &event);
        mark_break(placer, lane, &event);
        lane->last = *head(lane);
    }
    lane->placed.head++;
    /* Only after WAITING_LIMIT was passed. */
    if (event.time < placer->handed_until) {
        event.end = MAX(event.end, event.time = placer->handed_until);
        event.flags |= EVENT_UNORDERED;
    }
    placer->handed_until = event.time;
    placer->handler(placer->context, &event);
}

/* Hands over the events that none from `unseen_from` on can bear on. */
static void release(Placer *placer, double unseen_from)
{
    for (;;) {
        Lane *next = NULL;
        bool crowded = false;
        for (Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
            crowded |= lane->placed.tail - lane->placed.head > WAITING_LIMIT;
            if (head(lane) && (!next || head(lane)->time < head(next)->time))
                next = lane;
        }
        if (!next || (!crowded && latest(head(next)) + 4 * placer->interval >= unseen_from))
            return;
        hand_over(placer, next);
    }
}

Time placer_advance(Placer *placer, Time time)
{
    double sure = (double)time;
    for (Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
        if (!batch_goes_on(lane, &(Event){.time = time}))
            close_batch(lane);
        Time stamp = lane->batch->len ? g_array_index(lane->batch, Event, 0).time : time;
        sure = fmin(sure, (double)stamp - lane->stamps.reach);
    }
    release(placer, sure);
    for (const Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
        const Event *next = upcoming(lane, 0);
        sure = fmin(sure, head(lane) ? (double)head(lane)->time : INFINITY);
        sure = fmin(sure, next ? earliest(next) : INFINITY);
    }
    placer->sure_until = fmax(sure, placer->sure_until);
    return placer->count ? llround(fmax(placer->sure_until, (double)-DAY)) : time;
}

Time placer_finish(Placer *placer, Time end)
{
    double unseen = 0;
    for (Lane *lane = placer->lanes; lane < placer->lanes + placer->count; lane++) {
        close_batch(lane);
        unseen = fmax(unseen, stamps_unseen_at_end(&lane->stamps));
    }
    release(placer, INFINITY);
    return end - llround(fmin(unseen, (double)DAY));
}
