#include "capture/samples/analog.h"

#include "capture/samples/droop.h"
#include "capture/samples/slicer.h"

#include <string.h>

struct Analog {
    Capture *capture;
    AnalogSource source;
    Histogram *histograms[ANALOG_CHANNEL_LIMIT];
    DroopStretch *stretches[ANALOG_CHANNEL_LIMIT]; /* of the channels that may droop */
    Droop droops[ANALOG_CHANNEL_LIMIT];
    Slicer *slicer; /* NULL during the first pass */
    AnalogBlock block;
    Time times[ANALOG_BLOCK];
    Time end; /* of the last sample's period */
    bool backlog;
    ReadStatus status;
    Error damage;
};

Analog *analog_new(Capture *capture, AnalogSource source)
{
    Analog *analog = g_new0(Analog, 1);
    analog->capture = capture;
    analog->source = source;
    analog->end = capture->info.start;
    for (size_t i = 0; i < source.channel_count; i++) {
        analog->histograms[i] = histogram_new();
        if (source.scale == &audio_scale && !capture->options.has_threshold)
            analog->stretches[i] = droop_stretch_new();
    }
    return analog;
}

void analog_free(Analog *analog)
{
    if (!analog)
        return;
    for (size_t i = 0; i < analog->source.channel_count; i++) {
        g_free(analog->histograms[i]);
        g_free(analog->stretches[i]);
    }
    slicer_free(analog->slicer);
    g_free(analog);
}

void analog_from_little_endian(float *samples, size_t count)
{
    for (size_t i = 0; i < count && G_BYTE_ORDER != G_LITTLE_ENDIAN; i++) {
        uint32_t bits;
        memcpy(&bits, &samples[i], sizeof bits);
        bits = GUINT32_FROM_LE(bits);
        memcpy(&samples[i], &bits, sizeof bits);
    }
}

static ReadStatus next_block(Analog *analog)
{
    AnalogBlock *block = &analog->block;
    block->position += block->frames;
    block->frames = 0;
    block->after_gap = false;
    ReadStatus status = analog->source.read(analog->source.state, block, &analog->damage);
    uint64_t end = block->position + block->frames;
    if (!block->frames || (end <= block->clock.last_sample &&
                           block->origin <= TIME_LIMIT - sample_time(&block->clock, end)))
        return status;
    block->frames = 0;
    return DAMAGED(&analog->damage, "%s: longer than the limit of 100 days; check its sample rate",
                   analog->capture->name);
}

static bool is_selected(const Analog *analog, size_t lane)
{
    return analog->capture->info.channels[analog->source.first_channel + lane].selected;
}

static Threshold choose_threshold(Analog *analog, size_t lane)
{
    const AnalogScale *scale = analog->source.scale;
    int channel = analog->source.first_channel + (int)lane;
    g_autofree DroopStretch *stretch = g_steal_pointer(&analog->stretches[lane]);
    Droop *droop = &analog->droops[lane];
    if (stretch)
        *droop = droop_measure(stretch, scale->clear_swing / 10);
    if (droop->swing == 0)
        return threshold_choose(analog->capture, channel,
                                g_steal_pointer(&analog->histograms[lane]), scale);
    analog->capture->info.analog_unit = scale->unit;
    capture_note(
        analog->capture,
        "%s: steps of %s%s droop, as through an AC-coupled input of %s Hz; that was undone",
        analog->capture->info.channels[channel].name, format_number(droop->swing, 3).text,
        scale->unit,
        format_number(droop->rate * analog->capture->info.samplerate / (2 * G_PI), 1).text);
    return (Threshold){.middle = 0, .margin = (float)HYSTERESIS * droop->swing};
}

/* Damage ends this pass in silence: the second meets it again, after what comes before it. */
static void measure_block(Analog *analog)
{
    const AnalogSource *source = &analog->source;
    AnalogBlock *block = &analog->block;
    ReadStatus status = next_block(analog);
    for (size_t i = 0; i < source->channel_count; i++) {
        if (!is_selected(analog, i))
            continue;
        const float *samples = block->samples + i;
        histogram_add(analog->histograms[i], samples, block->frames, source->channel_count);
        if (analog->stretches[i])
            droop_stretch_add(analog->stretches[i], samples, block->frames, source->channel_count);
    }
    if (status == READ_MORE)
        return;
    analog->slicer = slicer_new(analog->capture, source->first_channel, source->channel_count);
    for (size_t i = 0; i < source->channel_count; i++)
        if (is_selected(analog, i))
            slicer_set_threshold(analog->slicer, i, choose_threshold(analog, i));
    source->rewind(source->state);
    memset(block, 0, sizeof *block);
}

static void slice_block(Analog *analog)
{
    AnalogBlock *block = &analog->block;
    size_t lanes = analog->source.channel_count;
    analog->status = next_block(analog);
    for (size_t i = 0; i < block->frames; i++)
        analog->times[i] = block->origin + sample_time(&block->clock, block->position + i);
    for (size_t i = 0; i < lanes; i++) {
        if (block->after_gap)
            slicer_level(analog->slicer, i, analog->end, LEVEL_UNKNOWN);
        if (analog->droops[i].swing > 0)
            droop_undo(&analog->droops[i], block->samples + i, block->frames, lanes);
        slicer_samples(analog->slicer, i, analog->times, block->samples + i, block->frames, lanes);
    }
    if (block->frames) {
        analog->end = block->origin + sample_time(&block->clock, block->position + block->frames);
        slicer_reach(analog->slicer, analog->times[block->frames - 1], false);
    }
    if (analog->status != READ_MORE)
        slicer_reach(analog->slicer, analog->end, true);
}

ReadStatus analog_read(Analog *analog, Batch *batch, Error *error)
{
    if (!analog->slicer) {
        measure_block(analog);
        return READ_MORE;
    }
    if (!analog->backlog)
        slice_block(analog);
    analog->backlog = !slicer_give(analog->slicer, batch);
    if (analog->backlog)
        return READ_MORE;
    if (analog->status == READ_DAMAGED)
        *error = analog->damage;
    return analog->status;
}
