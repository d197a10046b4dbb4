#include "conformance/run/feed.h"

enum { PARCELS = 4, PARCEL_EVENTS = 4096 };

struct Feed {
    Capture *capture;
    Recorder *recorder;
    BatchHandler *on_batch;
    void *context;
    Decoder *decoder;
    Placer *placer;
    Parcel parcels[PARCELS];
    Parcel *filling, *lent;
    GAsyncQueue *empty, *full;
    GThread *thread;
};

static void keep_event(void *feed, const Event *event)
{
    g_array_append_vals(((Feed *)feed)->filling->events, event, 1);
}

static bool is_last(const Parcel *parcel)
{
    return parcel->status != READ_MORE || parcel->unrecorded;
}

static void fill(Feed *feed, Parcel *parcel)
{
    feed->filling = parcel;
    g_array_set_size(parcel->events, 0);
    do {
        const Batch *batch;
        parcel->status = capture_read(feed->capture, &batch, &parcel->error);
        parcel->unrecorded =
            feed->recorder && !recorder_write(feed->recorder, batch, &parcel->error);
        if (feed->on_batch)
            feed->on_batch(feed->context, batch);
        parcel->complete = placer_advance(feed->placer, decoder_feed(feed->decoder, batch));
        parcel->horizon = batch->horizon;
    } while (!is_last(parcel) && capture_is_stored(feed->capture) &&
             parcel->events->len < PARCEL_EVENTS);
    if (parcel->status == READ_MORE || parcel->unrecorded)
        return;
    parcel->complete = placer_finish(feed->placer, decoder_finish(feed->decoder));
    parcel->unrecorded =
        feed->recorder &&
        !recorder_finish(feed->recorder, parcel->status == READ_DAMAGED, &parcel->error);
}

static void *fill_ahead(void *argument)
{
    Feed *feed = argument;
    for (bool more = true; more;) {
        Parcel *parcel = g_async_queue_pop(feed->empty);
        fill(feed, parcel);
        more = !is_last(parcel);
        g_async_queue_push(feed->full, parcel);
    }
    return NULL;
}

Feed *feed_new(Capture *capture, const Tap *tap, Recorder *recorder, BatchHandler *on_batch,
               void *context)
{
    Feed *feed = g_new(Feed, 1);
    *feed = (Feed){.capture = capture,
                   .recorder = recorder,
                   .on_batch = on_batch,
                   .context = context,
                   .placer = tap_placer(tap, capture, keep_event, feed),
                   .empty = g_async_queue_new(),
                   .full = g_async_queue_new()};
    feed->decoder = tap_decoder(tap, capture, placer_event, feed->placer);
    for (Parcel *parcel = feed->parcels; parcel < feed->parcels + PARCELS; parcel++) {
        parcel->events = g_array_new(FALSE, FALSE, sizeof(Event));
        g_async_queue_push(feed->empty, parcel);
    }
    return feed;
}

void feed_free(Feed *feed)
{
    if (!feed)
        return;
    if (feed->thread)
        g_thread_join(feed->thread);
    for (Parcel *parcel = feed->parcels; parcel < feed->parcels + PARCELS; parcel++)
        g_array_unref(parcel->events);
    g_async_queue_unref(feed->empty);
    g_async_queue_unref(feed->full);
    decoder_free(feed->decoder);
    placer_free(feed->placer);
    g_free(feed);
}

const Parcel *feed_next(Feed *feed)
{
    if (feed->lent)
        g_async_queue_push(feed->empty, feed->lent);
    if (feed->thread)
        return feed->lent = g_async_queue_pop(feed->full);
    fill(feed, feed->lent = g_async_queue_pop(feed->empty));
    /* A capture that fits in one parcel is not worth a thread. */
    if (!is_last(feed->lent) && capture_is_stored(feed->capture))
        feed->thread = g_thread_try_new("decode", fill_ahead, feed, NULL);
    return feed->lent;
}

const Decoder *feed_decoder(const Feed *feed)
{
    return feed->decoder;
}
