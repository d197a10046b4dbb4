#include "decoders/decoder.h"

#include "decoders/detection/undriven.h"
#include "decoders/framing/contacts.h"
#include "decoders/framing/receiver.h"

#include <math.h>
#include <string.h>

/* A BREAK is reported with its length, which holds up the other channels until it ends. One that
 * holds up more than this is reported at once, as still open. */
enum { BACKLOG_LIMIT = 65536, NO_LANE = 0xFFFF };
#define LIVE_DELAY_LIMIT (2 * SECOND)

typedef enum { LANE_LEVELS, LANE_BYTES, LANE_LEAD } LaneKind;

typedef struct {
    LaneKind kind;
    int channel;
    Framing framing;
    bool has_breaks;
    EventQueue queue;
    Receiver receiver; /* a lane of bytes uses its framer for timed BREAKs and for counting */
    int lead;          /* -1 while unknown */
    bool has_parity_bit;
    Baudot baudot;
} Lane;

struct Decoder {
    Lane *lanes;
    size_t count;
    uint16_t *lane_of_channel;
    CaptureInfo info; /* without its channels */
    Time horizon;
    EventHandler *handler;
    void *context;
};

static void lane_init(Lane *lane, const CaptureInfo *info, const ChannelPlan *plan)
{
    lane->kind = plan->is_lead                                         ? LANE_LEAD
                 : info->channels[plan->channel].kind == CHANNEL_BYTES ? LANE_BYTES
                                                                       : LANE_LEVELS;
    lane->channel = plan->channel;
    lane->framing = plan->framing;
    lane->has_breaks = plan->has_breaks;
    lane->lead = lane->receiver.level = -1;
    lane->has_parity_bit = info->parity_bit == PARITY_BIT_KEPT;
    if (lane->kind != LANE_LEAD && plan->framing.baud > 0)
        receiver_init(&lane->receiver, &plan->framing, info->edges ? info->uncertainty : 0,
                      &lane->queue);
    lane->receiver.framer.queue = &lane->queue;
}

Decoder *decoder_new(const CaptureInfo *info, const ChannelPlan *plans, size_t count,
                     EventHandler *handler, void *context)
{
    Decoder *decoder = g_new(Decoder, 1);
    *decoder = (Decoder){.lanes = g_new0(Lane, count),
                         .count = count,
                         .lane_of_channel = g_new(uint16_t, info->channel_count + 1),
                         .info = *info,
                         .horizon = info->start,
                         .handler = handler,
                         .context = context};
    decoder->info.channels = NULL;
    memset(decoder->lane_of_channel, 0xFF, info->channel_count * sizeof(uint16_t));
    for (size_t i = 0; i < count; i++) {
        decoder->lane_of_channel[plans[i].channel] = decoder->lanes[i].queue.channel = (uint16_t)i;
        lane_init(&decoder->lanes[i], info, &plans[i]);
    }
    return decoder;
}

void decoder_free(Decoder *decoder)
{
    if (!decoder)
        return;
    for (size_t i = 0; i < decoder->count; i++) {
        receiver_clear(&decoder->lanes[i].receiver);
        event_queue_clear(&decoder->lanes[i].queue);
    }
    g_free(decoder->lanes);
    g_free(decoder->lane_of_channel);
    g_free(decoder);
}

void decoder_set_baudot(Decoder *decoder, Baudot baudot)
{
    for (size_t i = 0; i < decoder->count; i++)
        decoder->lanes[i].baudot = baudot;
}

const Quality *decoder_quality(const Decoder *decoder, size_t plan)
{
    return &decoder->lanes[plan].receiver.framer.quality;
}

/* A port that strips the parity bit never sets it, so one that is set shows that it is kept. */
static void watch_parity_bit(const Decoder *decoder, Lane *lane, unsigned byte)
{
    if (decoder->info.parity_bit == PARITY_BIT_UNKNOWN && byte >> lane->framing.bits & 1)
        lane->has_parity_bit = true;
}

static void preview_batch(Decoder *decoder, const Batch *batch)
{
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++)
        if (signal->kind == SIGNAL_BYTE && decoder->lane_of_channel[signal->channel] != NO_LANE)
            watch_parity_bit(decoder, &decoder->lanes[decoder->lane_of_channel[signal->channel]],
                             signal->value);
}

void decoder_preview(Decoder *decoder, const GPtrArray *batches)
{
    for (guint i = 0; i < batches->len; i++)
        preview_batch(decoder, batches->pdata[i]);
    for (Lane *lane = decoder->lanes; lane < decoder->lanes + decoder->count; lane++)
        lane->receiver.framer.rests_at_space =
            lane->kind == LANE_LEVELS && !lane->has_breaks &&
            rests_at_space(&decoder->info, batches, lane->channel, &lane->framing);
}

static unsigned byte_parity_flags(const Decoder *decoder, const Lane *lane, const Signal *signal)
{
    const Framing *framing = &lane->framing;
    if (signal->flags & BYTE_PARITY_ERROR)
        return FAULT_PARITY;
    if (framing->parity == 'N')
        return 0;
    unsigned word = signal->value & ((2U << framing->bits) - 1);
    bool right = word == framing_word(framing, word & ((1U << framing->bits) - 1));
    if (lane->has_parity_bit && framing->bits < 8)
        return right ? 0 : FAULT_PARITY;
    if (!right)
        return EVENT_NO_PARITY | EVENT_PARITY_LOST;
    for (size_t i = 0; i < decoder->count; i++)
        if (decoder->lanes[i].has_parity_bit && framing->bits < 8)
            return 0;
    return EVENT_NO_PARITY;
}

static void take_byte(const Decoder *decoder, Lane *lane, const Signal *signal)
{
    Framer *framer = &lane->receiver.framer;
    EventKind kind = signal->kind == SIGNAL_BYTE ? EVENT_CHAR : EVENT_BREAK;
    Event *event =
        event_queue_add(&lane->queue, kind, signal->time, signal->time + framer->interval);
    event->burst = signal->burst;
    if (kind == EVENT_BREAK) {
        event->flags = EVENT_OPEN | EVENT_UNTIMED;
    } else {
        watch_parity_bit(decoder, lane, signal->value);
        event->value = signal->value & ((1U << lane->framing.bits) - 1);
        event->flags = (uint16_t)(byte_parity_flags(decoder, lane, signal) |
                                  (signal->flags & BYTE_FRAMING_ERROR ? FAULT_NO_STOP : 0) |
                                  (signal->flags & BYTE_UNSURE ? EVENT_UNSURE : 0));
    }
    quality_add(&framer->quality, event);
}

static void take_timed_break(Lane *lane, const Signal *signal)
{
    Framer *framer = &lane->receiver.framer;
    if (!signal->value && framer->state == FRAMER_IDLE) {
        framer_start_in_space(framer, signal->time);
        framer->start_unseen = false;
    } else if (signal->value && framer->state != FRAMER_IDLE) {
        framer_edge(framer, signal->time);
    }
}

static void take_lead(Lane *lane, const Signal *signal)
{
    int on = signal->value == lane->framing.inverted;
    if (on == lane->lead)
        return;
    Event *event = event_queue_add(&lane->queue, EVENT_LEAD, signal->time, signal->time);
    event->value = (uint16_t)on;
    event->flags = lane->lead < 0 ? EVENT_INITIAL : 0;
    lane->lead = on;
}

static void lose(Lane *lane, Time time)
{
    if (lane->kind == LANE_LEVELS)
        receiver_finish(&lane->receiver, time);
    lane->lead = -1;
    event_queue_add(&lane->queue, EVENT_LOST, time, time);
}

/* Returns how many it took: one, or several levels of a data line. */
static size_t take_signals(Decoder *decoder, const Signal *signal, size_t count)
{
    if (signal->channel == EVERY_CHANNEL) {
        for (size_t i = 0; i < decoder->count; i++)
            lose(&decoder->lanes[i], signal->time);
        return 1;
    }
    unsigned index = decoder->lane_of_channel[signal->channel];
    if (index == NO_LANE)
        return 1;
    Lane *lane = &decoder->lanes[index];
    if (signal->kind == SIGNAL_LEVEL) {
        if (lane->kind == LANE_LEVELS)
            return receiver_levels(&lane->receiver, signal, count);
        if (lane->kind == LANE_LEAD)
            take_lead(lane, signal);
        else
            take_timed_break(lane, signal);
    } else if (signal->kind == SIGNAL_LOST) {
        lose(lane, signal->time);
    } else if (lane->kind == LANE_BYTES) {
        take_byte(decoder, lane, signal);
    }
    return 1;
}

/* Levels that were drawn from bytes have edges only in name. */
static void forget_edges(const Decoder *decoder, Event *event)
{
    event->edge_count = 0;
    event->earliest = event->latest = event->distortion = event->stop = NAN;
    event->flags &= (uint16_t)~FAULT_SHORT_STOP;
    if (event->kind == EVENT_BREAK && decoder->info.untimed_breaks)
        event->flags |= EVENT_OPEN | EVENT_UNTIMED;
    if (event->kind == EVENT_CHAR && decoder->info.parity_bit == PARITY_BIT_DRAWN)
        event->flags |= event->flags & FAULT_PARITY ? 0 : EVENT_NO_PARITY;
    else if (event->kind == EVENT_CHAR && decoder->info.parity_bit != PARITY_BIT_KEPT)
        event->flags = (uint16_t)((event->flags & ~FAULT_PARITY) | EVENT_NO_PARITY |
                                  (event->flags & FAULT_PARITY ? EVENT_PARITY_LOST : 0));
}

static void hand_over(Decoder *decoder, Time before)
{
    for (;;) {
        Lane *next = NULL;
        Time earliest = before;
        for (Lane *lane = decoder->lanes; lane < decoder->lanes + decoder->count; lane++) {
            const EventQueue *queue = &lane->queue;
            if (queue->head < queue->tail && queue->events[queue->head].time < earliest) {
                earliest = queue->events[queue->head].time;
                next = lane;
            }
        }
        if (!next)
            return;
        Event *event = &next->queue.events[next->queue.head++];
        if (!decoder->info.edges && next->kind == LANE_LEVELS)
            forget_edges(decoder, event);
        if (next->framing.bits == BAUDOT_BITS && event->kind == EVENT_CHAR) {
            event->five_bit = true;
            event->letter = (uint8_t)baudot_read(&next->baudot, event->value);
        }
        decoder->handler(decoder->context, event);
    }
}

Time decoder_feed(Decoder *decoder, const Batch *batch)
{
    for (size_t i = 0; i < batch->count;)
        i += take_signals(decoder, &batch->signals[i], batch->count - i);
    Time horizon = decoder->horizon = batch->horizon, complete = horizon;
    size_t backlog = 0;
    for (size_t i = 0; i < decoder->count; i++)
        backlog += decoder->lanes[i].queue.tail - decoder->lanes[i].queue.head;
    for (Lane *lane = decoder->lanes; lane < decoder->lanes + decoder->count; lane++) {
        Receiver *receiver = &lane->receiver;
        if (lane->kind == LANE_LEVELS)
            receiver_advance(receiver, horizon);
        if (backlog > BACKLOG_LIMIT ||
            (decoder->info.live && horizon - receiver->framer.start > LIVE_DELAY_LIMIT))
            framer_release_break(&receiver->framer, horizon);
        Time pending = MIN(horizon, receiver_pending(receiver));
        complete =
            MIN(complete, contacts_pending(&lane->queue, pending, receiver->framer.half_unit));
    }
    hand_over(decoder, complete);
    return complete;
}

Time decoder_finish(Decoder *decoder)
{
    Time whole_until = decoder->horizon;
    for (Lane *lane = decoder->lanes; lane < decoder->lanes + decoder->count; lane++) {
        if (!lane->receiver.framer.start_unseen)
            whole_until = MIN(whole_until, receiver_pending(&lane->receiver));
        receiver_finish(&lane->receiver, decoder->horizon);
    }
    hand_over(decoder, TIME_NEVER);
    return whole_until;
}
