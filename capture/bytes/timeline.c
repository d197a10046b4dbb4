#include "capture/bytes/timeline.h"

void timeline_init(Timeline *timeline, const Capture *capture)
{
    *timeline = (Timeline){.capture = capture,
                           .waiting = g_array_new(FALSE, FALSE, sizeof(Signal)),
                           .sorted = true,
                           .released = -TIME_LIMIT,
                           .last_bytes = g_array_new(FALSE, TRUE, sizeof(Signal))};
}

void timeline_clear(Timeline *timeline)
{
    g_clear_pointer(&timeline->waiting, g_array_unref);
    g_clear_pointer(&timeline->last_bytes, g_array_unref);
}

static bool is_wanted(const Timeline *timeline, int channel)
{
    return channel == EVERY_CHANNEL ||
           (channel != NO_CHANNEL && timeline->capture->info.channels[channel].selected);
}

void timeline_add(Timeline *timeline, SignalKind kind, Time time, int channel, unsigned value,
                  unsigned flags)
{
    if (!is_wanted(timeline, channel))
        return;
    GArray *waiting = timeline->waiting;
    Time earliest = MAX(timeline->released, timeline->capture->info.start);
    Signal signal = {.time = MAX(time, earliest),
                     .channel = (uint16_t)channel,
                     .value = (uint16_t)value,
                     .kind = kind,
                     .flags = (uint8_t)flags};
    if (waiting->len && signal.time < g_array_index(waiting, Signal, waiting->len - 1).time)
        timeline->sorted = false;
    g_array_append_val(waiting, signal);
}

Signal *timeline_last_byte(Timeline *timeline, int channel, Time since)
{
    for (guint i = timeline->waiting->len; i-- > 0;) {
        Signal *signal = &g_array_index(timeline->waiting, Signal, i);
        if (signal->kind != SIGNAL_BYTE)
            continue;
        if (signal->time < since)
            break;
        if (signal->channel == channel)
            return signal;
    }
    return NULL;
}

static void count_burst(Timeline *timeline, Signal *byte)
{
    if (byte->channel >= timeline->last_bytes->len)
        g_array_set_size(timeline->last_bytes, byte->channel + 1U);
    Signal *last = &g_array_index(timeline->last_bytes, Signal, byte->channel);
    if (last->kind == SIGNAL_BYTE && last->time == byte->time)
        byte->burst = (uint16_t)MIN(last->burst + 1, UINT16_MAX);
    *last = *byte;
}

bool timeline_release(Timeline *timeline, Time until, Batch *batch)
{
    GArray *waiting = timeline->waiting;
    if (!timeline->sorted)
        g_array_sort(waiting, signal_order);
    timeline->sorted = true;
    guint done = 0;
    bool fitted = true;
    for (; done < waiting->len; done++) {
        Signal *signal = &g_array_index(waiting, Signal, done);
        if (signal->time > until && waiting->len - done <= TIMELINE_LIMIT)
            break;
        fitted = batch_room(batch) > 0;
        if (!fitted)
            break;
        batch->horizon = signal->time;
        if (signal->kind == SIGNAL_BYTE)
            count_burst(timeline, signal);
        if (is_wanted(timeline, signal->channel))
            batch->signals[batch->count++] = *signal;
    }
    if (done)
        g_array_remove_range(waiting, 0, done);
    if (fitted)
        batch->horizon = MAX(batch->horizon, until);
    timeline->released = batch->horizon;
    return fitted;
}
