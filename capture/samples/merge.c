#include "capture/samples/merge.h"

enum { STRAND_ROOM = 64 };

typedef struct {
    Strand strand;
    ReadStatus status;
    Error damage;
    size_t taken;
    Batch batch;
} Feed;

struct Merge {
    const Capture *capture;
    GPtrArray *feeds;
};

Merge *merge_new(const Capture *capture)
{
    Merge *merge = g_new(Merge, 1);
    *merge = (Merge){capture, g_ptr_array_new_with_free_func(g_free)};
    return merge;
}

void merge_free(Merge *merge)
{
    if (merge)
        g_ptr_array_unref(merge->feeds);
    g_free(merge);
}

void merge_add(Merge *merge, Strand strand)
{
    Feed *feed = g_new0(Feed, 1);
    feed->strand = strand;
    feed->batch.horizon = merge->capture->info.start;
    g_ptr_array_add(merge->feeds, feed);
}

/* What a feed does next, in the order that they go in at one instant. */
typedef enum { GIVES, REFILLS, FAILS, ENDS } Turn;

static Turn turn_of(const Feed *feed)
{
    if (feed->taken < feed->batch.count)
        return GIVES;
    return feed->status == READ_MORE ? REFILLS : feed->status == READ_DAMAGED ? FAILS : ENDS;
}

static Time time_of(const Feed *feed)
{
    return turn_of(feed) == GIVES ? feed->batch.signals[feed->taken].time : feed->batch.horizon;
}

static Feed *earliest(const Merge *merge)
{
    Feed *best = merge->feeds->pdata[0];
    for (guint i = 1; i < merge->feeds->len; i++) {
        Feed *feed = merge->feeds->pdata[i];
        if (time_of(feed) < time_of(best) ||
            (time_of(feed) == time_of(best) && turn_of(feed) < turn_of(best)))
            best = feed;
    }
    return best;
}

static void retire(Merge *merge, Feed *feed, Batch *batch)
{
    bool outlasted = false;
    for (guint i = 0; i < merge->feeds->len; i++)
        outlasted |= time_of(merge->feeds->pdata[i]) > time_of(feed);
    for (int i = 0; i < feed->strand.channel_count && outlasted; i++) {
        int channel = feed->strand.first_channel + i;
        if (merge->capture->info.channels[channel].selected)
            batch_add(batch, SIGNAL_LOST, time_of(feed), (unsigned)channel, 0);
    }
    g_ptr_array_remove(merge->feeds, feed);
}

ReadStatus merge_read(Merge *merge, Batch *batch, Error *error)
{
    /* Refills are few, so that the caller hears from us while the lines idle. */
    for (guint refills = 0; merge->feeds->len;) {
        Feed *feed = earliest(merge);
        batch->horizon = time_of(feed);
        if (batch_room(batch) < STRAND_ROOM || refills > merge->feeds->len)
            return READ_MORE;
        switch (turn_of(feed)) {
        case GIVES:
            batch->signals[batch->count] = feed->batch.signals[feed->taken++];
            batch->count +=
                merge->capture->info.channels[batch->signals[batch->count].channel].selected;
            break;
        case REFILLS:
            feed->taken = feed->batch.count = 0;
            feed->status = feed->strand.read(feed->strand.state, &feed->batch, &feed->damage);
            refills++;
            break;
        case FAILS: *error = feed->damage; return READ_DAMAGED;
        case ENDS: retire(merge, feed, batch); break;
        }
    }
    return READ_END;
}
