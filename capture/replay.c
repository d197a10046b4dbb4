#include "capture/replay.h"

#include "capture/format.h"

typedef struct {
    const CaptureInfo *info;
    const GArray *signals;
    guint next;
    Time end;
    size_t batch_size;
} Replay;

static bool replay_open(Capture *capture, Error *error)
{
    const CaptureInfo *info = ((const Replay *)capture->state)->info;
    capture->info = *info;
    capture->info.channels = NULL;
    capture->info.channel_count = 0;
    capture->info.live = false;
    for (const Channel *own = info->channels; own < info->channels + info->channel_count; own++) {
        Channel *channel = capture_add_channel(capture, own->name, own->kind, error);
        channel->alias = g_strdup(own->alias);
        channel->framing = own->framing;
        channel->stamping = own->stamping;
    }
    return true;
}

static ReadStatus replay_read(Capture *capture, Batch *batch, Error *error)
{
    (void)error;
    Replay *replay = capture->state;
    while (replay->next < replay->signals->len && batch->count < replay->batch_size) {
        const Signal *signal = &g_array_index(replay->signals, Signal, replay->next++);
        if (signal->channel == EVERY_CHANNEL || capture->info.channels[signal->channel].selected)
            batch->signals[batch->count++] = *signal;
    }
    bool more = replay->next < replay->signals->len;
    batch->horizon = more ? g_array_index(replay->signals, Signal, replay->next).time : replay->end;
    return more ? READ_MORE : READ_END;
}

static void replay_close(Capture *capture)
{
    g_free(capture->state);
}

Capture *capture_replay(const char *name, const CaptureInfo *info, const GArray *signals, Time end,
                        size_t batch_size)
{
    static const CaptureFormat format = {
        .name = "replay", .open = replay_open, .read = replay_read, .close = replay_close};
    Replay *replay = g_new(Replay, 1);
    *replay = (Replay){info, signals, 0, end,
                       batch_size ? MIN(batch_size, BATCH_CAPACITY) : BATCH_CAPACITY};
    Error unused;
    return capture_open_with(&format, name, replay, &(CaptureOptions){0}, &unused);
}
