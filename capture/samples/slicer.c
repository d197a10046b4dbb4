#include "capture/samples/slicer.h"

#include <math.h>

/* A lane that lingers inside the hysteresis holds up the others, but no more than this. */
enum { BACKLOG_LIMIT = 32768, LEVEL_UNSEEN = -2 };

typedef struct {
    Threshold threshold;
    int level;
    float sample; /* the last one */
    Time time;
    Time crossing; /* of the threshold, if the hysteresis is yet to be cleared; or TIME_NEVER */
} Lane;

struct Slicer {
    const Capture *capture;
    int first_channel;
    Lane *lanes;
    size_t count;
    GArray *waiting;
    bool unsorted;
    Time certain; /* no signal before this is still to be found */
};

Slicer *slicer_new(const Capture *capture, int first_channel, size_t lanes)
{
    Slicer *slicer = g_new(Slicer, 1);
    *slicer = (Slicer){.capture = capture,
                       .first_channel = first_channel,
                       .lanes = g_new(Lane, lanes),
                       .count = lanes,
                       .waiting = g_array_new(FALSE, FALSE, sizeof(Signal)),
                       .certain = capture->info.start};
    for (size_t i = 0; i < lanes; i++)
        slicer->lanes[i] = (Lane){.level = LEVEL_UNSEEN, .crossing = TIME_NEVER};
    return slicer;
}

void slicer_free(Slicer *slicer)
{
    if (!slicer)
        return;
    g_array_unref(slicer->waiting);
    g_free(slicer->lanes);
    g_free(slicer);
}

void slicer_set_threshold(Slicer *slicer, size_t lane, Threshold threshold)
{
    slicer->lanes[lane].threshold = threshold;
}

static bool is_selected(const Slicer *slicer, size_t lane)
{
    return slicer->capture->info.channels[slicer->first_channel + lane].selected;
}

void slicer_level(Slicer *slicer, size_t lane, Time time, int level)
{
    slicer->lanes[lane].crossing = TIME_NEVER;
    if (level == slicer->lanes[lane].level || !is_selected(slicer, lane))
        return;
    slicer->lanes[lane].level = level;
    Signal signal = {.time = MAX(time, slicer->certain),
                     .channel = (uint16_t)(slicer->first_channel + lane),
                     .value = level == 1,
                     .kind = level == LEVEL_UNKNOWN ? SIGNAL_LOST : SIGNAL_LEVEL};
    GArray *waiting = slicer->waiting;
    slicer->unsorted |=
        waiting->len && g_array_index(waiting, Signal, waiting->len - 1).time > signal.time;
    g_array_append_val(waiting, signal);
}

static Time interpolate(const Lane *lane, float middle, Time time, float sample)
{
    double share = ((double)middle - lane->sample) / (sample - lane->sample);
    return MIN(time, lane->time + llround(share * (double)(time - lane->time)));
}

/* With a third level, the line must pass beyond that. */
static float next_threshold(const Lane *lane)
{
    float reach = lane->level < 0 ? 0 : lane->threshold.reach;
    return lane->threshold.middle + (lane->level ? -reach : reach);
}

/* A line that begins undriven has a level only if it is biased to one side. */
static void begin_level(Slicer *slicer, size_t index, Time time, float sample, int side)
{
    const Threshold *threshold = &slicer->lanes[index].threshold;
    if (!(fabsf(sample - threshold->middle) < threshold->reach))
        slicer_level(slicer, index, time, side);
    else if (fabsf(threshold->middle) > threshold->reach / 8)
        slicer_level(slicer, index, time, threshold->middle > 0);
}

void slicer_samples(Slicer *slicer, size_t index, const Time *times, const float *samples,
                    size_t count, size_t stride)
{
    Lane *lane = &slicer->lanes[index];
    if (!is_selected(slicer, index)) {
        lane->crossing = TIME_NEVER;
        return;
    }
    float middle = next_threshold(lane);
    const CaptureOptions *options = &slicer->capture->options;
    /* A third level makes two thresholds; the samples are shown with the upper. */
    for (int side = -1; side <= 1 && options->on_samples; side += 2)
        options->on_samples(options->samples_context, slicer->first_channel + (int)index,
                            lane->threshold.middle + (float)side * lane->threshold.reach, times,
                            samples, side > 0 ? count : 0, stride);
    for (size_t i = 0; i < count; i++) {
        float sample = samples[i * stride];
        int side = is_reading(sample) && !isnan(middle) ? sample > middle : LEVEL_UNKNOWN;
        if (side == lane->level) {
            lane->crossing = TIME_NEVER;
        } else if (side == LEVEL_UNKNOWN || lane->level < 0) {
            begin_level(slicer, index, times[i], sample, side);
            middle = next_threshold(lane);
        } else {
            if (lane->crossing == TIME_NEVER)
                lane->crossing = interpolate(lane, middle, times[i], sample);
            if (fabsf(sample - middle) >= lane->threshold.margin)
                slicer_level(slicer, index, lane->crossing, side);
            middle = next_threshold(lane);
        }
        lane->sample = sample;
        lane->time = times[i];
    }
}

void slicer_reach(Slicer *slicer, Time time, bool last)
{
    for (size_t i = 0; i < slicer->count && !last && slicer->waiting->len < BACKLOG_LIMIT; i++)
        time = MIN(time, slicer->lanes[i].crossing);
    slicer->certain = MAX(slicer->certain, time);
    if (slicer->unsorted)
        g_array_sort(slicer->waiting, signal_order);
    slicer->unsorted = false;
}

bool slicer_give(Slicer *slicer, Batch *batch)
{
    const Signal *signals = (const Signal *)slicer->waiting->data;
    guint given = 0;
    bool all = true;
    batch->horizon = slicer->certain;
    for (; given < slicer->waiting->len && signals[given].time <= slicer->certain; given++) {
        if (!batch_room(batch)) {
            batch->horizon = signals[given].time;
            all = false;
            break;
        }
        if (slicer->capture->info.channels[signals[given].channel].selected)
            batch->signals[batch->count++] = signals[given];
    }
    if (given)
        g_array_remove_range(slicer->waiting, 0, given);
    return all;
}
