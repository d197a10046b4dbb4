#include "decoders/recorder.h"

#include "capture/modem/modem.h"
#include "capture/spool.h"
#include "decoders/placing/placer.h"
#include "decoders/trace/encoder.h"

#include <math.h>

/* A pulse that was only reported must outlast a sample, or the file would lose it. */
#define SHORTEST_DRAWN MILLISECOND

typedef enum { AS_GIVEN, TO_BYTES, TO_LEVELS } Conversion;

/* A channel that is drawn from bytes. */
typedef struct {
    Time free_from;  /* when what was last drawn is over */
    int first_level; /* -1 for a lead that has shown none */
    Doubt worst;     /* of anything drawn, which the file can only state for them all */
} Drawn;

struct Recorder {
    Batch batch;      /* being written */
    CaptureInfo info; /* of the file: one channel for each plan */
    ChannelPlan *plans;
    int *plan_of_channel;
    Conversion conversion;
    Decoder *decoder;
    Placer *placer; /* these four are for TO_LEVELS */
    Drawn *drawn;
    Spool *spool;
    bool parity_unseen;
    GArray *waiting; /* signals that are not yet written */
    Time horizon;
    char *path;
    double samplerate;
    Sink *sink;
};

static bool has_bytes(const CaptureInfo *info)
{
    for (size_t i = 0; i < info->channel_count; i++)
        if (info->channels[i].kind == CHANNEL_BYTES)
            return true;
    return false;
}

bool recorder_needs_framing(const char *path, const CaptureInfo *info)
{
    Error reported_on_opening;
    const SinkFormat *format = sink_format_for(path, &reported_on_opening);
    return format && format->bytes != has_bytes(info);
}

static Signal *queue(Recorder *recorder, SignalKind kind, Time time, unsigned channel,
                     unsigned value)
{
    GArray *waiting = recorder->waiting;
    guint place = waiting->len;
    while (place && g_array_index(waiting, Signal, place - 1).time > time)
        place--;
    Signal signal = {
        .time = time, .channel = (uint16_t)channel, .value = (uint16_t)value, .kind = kind};
    g_array_insert_val(waiting, place, signal);
    return &g_array_index(waiting, Signal, place);
}

static void queue_as_bytes(void *context, const Event *event)
{
    Recorder *recorder = context;
    const Framing *framing = &recorder->plans[event->channel].framing;
    if (event->kind == EVENT_CHAR && !(event->flags & EVENT_CUT)) {
        bool bad = event->flags & FAULT_PARITY, fits = framing_word_bits(framing) <= 8;
        unsigned word = framing_word(framing, event->value) ^ (unsigned)bad << framing->bits;
        queue(recorder, SIGNAL_BYTE, event->time, event->channel, fits ? word : event->value)
            ->flags = (bad && !fits ? BYTE_PARITY_ERROR : 0) |
                      (event->flags & FAULT_NO_STOP ? BYTE_FRAMING_ERROR : 0) |
                      (event->flags & EVENT_UNSURE ? BYTE_UNSURE : 0);
    } else if (event->kind == EVENT_BREAK && event->flags & EVENT_OPEN) {
        queue(recorder, SIGNAL_BREAK, event->time, event->channel, 0);
    } else if (event->kind == EVENT_BREAK) {
        queue(recorder, SIGNAL_LEVEL, event->time, event->channel, 0);
        queue(recorder, SIGNAL_LEVEL, event->end, event->channel, 1);
    } else if (event->kind == EVENT_LEAD) {
        queue(recorder, SIGNAL_LEVEL, event->time, event->channel, !event->value);
    } else if (event->kind == EVENT_LOST) {
        queue(recorder, SIGNAL_LOST, event->time, event->channel, 0);
    }
}

static void draw(Recorder *recorder, const Event *event, Time start)
{
    const Framing *framing = &recorder->plans[event->channel].framing;
    Time *free_from = &recorder->drawn[event->channel].free_from, edges[ENCODED_EDGES];
    int count = 0;
    if (event->kind == EVENT_CHAR) {
        Impairment faults = {.bad_parity = event->flags & FAULT_PARITY,
                             .no_stop = event->flags & FAULT_NO_STOP};
        count = encode_character(framing, &faults, event->value, start, NULL, edges);
        *free_from = start + encoded_length(framing, &faults);
    } else if (event->kind == EVENT_BREAK) {
        /* Any less would read as a character. */
        Time shortest = llround(framing_interval(framing) + framing_unit(framing));
        recorder->info.untimed_breaks |=
            event->flags & EVENT_OPEN || event->end - event->time < shortest;
        edges[count++] = start;
        edges[count++] = start + MAX(event->end - event->time, shortest);
        *free_from = edges[1] + llround(framing_unit(framing));
    } else if (event->kind == EVENT_LEAD) {
        queue(recorder, SIGNAL_LEVEL, start, event->channel, !event->value);
        *free_from = start + SHORTEST_DRAWN;
    } else {
        queue(recorder, SIGNAL_LOST, start, event->channel, 0);
        if (!recorder->plans[event->channel].is_lead)
            queue(recorder, SIGNAL_LEVEL, start + SHORTEST_DRAWN, event->channel, 1);
        *free_from = start + 2 * SHORTEST_DRAWN;
    }
    for (int i = 0; i < count; i++)
        queue(recorder, SIGNAL_LEVEL, edges[i], event->channel, i & 1);
}

static void queue_as_levels(void *context, const Event *event)
{
    Recorder *recorder = context;
    const ChannelPlan *plan = &recorder->plans[event->channel];
    Drawn *drawn = &recorder->drawn[event->channel];
    if (event->flags & EVENT_INITIAL && drawn->first_level < 0) {
        drawn->first_level = !event->value;
        return;
    }
    if (event->flags & EVENT_CUT)
        return;
    recorder->parity_unseen |= (event->flags & EVENT_NO_PARITY) != 0;
    Time start = MIN(MAX(event->time, drawn->free_from), TIME_LIMIT);
    if (event->kind != EVENT_LOST) {
        drawn->worst.early = MAX(drawn->worst.early, event->doubt.early + (start - event->time));
        drawn->worst.late = MAX(drawn->worst.late, event->doubt.late);
    }
    /* Idle line in front, so that the first start edge is one. */
    Time idle = plan->is_lead ? SHORTEST_DRAWN : llround(framing_interval(&plan->framing));
    recorder->info.start = MIN(recorder->info.start, start - idle);
    draw(recorder, event, start);
}

/* Opens the file, now that it is known when it starts and how doubtful its times are. */
static bool write_drawing(Recorder *recorder, Error *error)
{
    CaptureInfo *info = &recorder->info;
    for (size_t i = 0; i < info->channel_count; i++) {
        Stamping *stamping = &info->channels[i].stamping;
        stamping->held = false;
        stamping->doubt.early = MAX(stamping->doubt.early, recorder->drawn[i].worst.early);
        stamping->doubt.late = MAX(stamping->doubt.late, recorder->drawn[i].worst.late);
    }
    info->parity_bit = recorder->parity_unseen ? PARITY_BIT_DRAWN : PARITY_BIT_KEPT;
    recorder->sink = sink_open(recorder->path, info, recorder->samplerate, error);
    Batch *batch = &recorder->batch;
    for (unsigned i = 0; i < info->channel_count && recorder->sink; i++) {
        batch->count = 0;
        batch->horizon = info->start;
        if (recorder->drawn[i].first_level >= 0)
            batch_add(batch, SIGNAL_LEVEL, info->start, i,
                      (unsigned)recorder->drawn[i].first_level);
        if (!sink_write(recorder->sink, batch, error))
            return false;
    }
    return recorder->sink && spool_play(recorder->spool, recorder->sink, batch, error);
}

static bool describe_file(Recorder *recorder, const CaptureInfo *source, const char *path,
                          Error *error)
{
    CaptureInfo *info = &recorder->info;
    for (size_t i = 0; i < info->channel_count; i++) {
        const ChannelPlan *plan = &recorder->plans[i];
        Channel *channel = &info->channels[i];
        *channel = source->channels[plan->channel];
        channel->framing = plan->framing;
        channel->framing.inverted &= recorder->conversion == AS_GIVEN;
        recorder->plan_of_channel[plan->channel] = (int)i + 1;
        if (plan->is_lead)
            channel->kind = CHANNEL_LEAD;
        else if (recorder->conversion != AS_GIVEN)
            channel->kind = recorder->conversion == TO_BYTES ? CHANNEL_BYTES : CHANNEL_LEVELS;
        recorder->drawn[i] =
            (Drawn){.free_from = -TIME_LIMIT, .first_level = plan->is_lead ? -1 : 1};
        if (!plan->is_lead && recorder->conversion == TO_LEVELS && plan->framing.baud == 0)
            return FAIL(error, "%s: drawing bytes as a waveform needs --baud", path);
    }
    if (recorder->conversion == TO_BYTES) {
        info->edges = false;
        info->uncertainty += MICROSECOND; /* the timestamps' resolution */
        info->parity_bit = source->edges ? PARITY_BIT_KEPT : source->parity_bit;
    }
    return true;
}

/* For a source with no sample clock: its tick, but no finer than a unit needs. */
static double usual_samplerate(const Recorder *recorder, const char *path)
{
    const CaptureInfo *info = &recorder->info;
    if (path_has_extension(path, ".wav"))
        return 48000;
    if (info->samplerate > 0 && !info->demodulated)
        return info->samplerate;
    Time step = info->grid ? info->grid : MAX(info->uncertainty / 100, 1);
    double finest = info->edges ? (double)SECOND / (double)step : 1e6, baud = 0;
    for (size_t i = 0; i < info->channel_count; i++)
        baud = fmax(baud, recorder->plans[i].framing.baud);
    double enough = baud > 0 ? fmax(1e6, pow(10, ceil(log10(100 * baud)))) : 1e8;
    return !info->edges ? enough : path_has_extension(path, ".vcd") ? finest : fmin(finest, enough);
}

/* --modem may only have said how to read the source. */
static bool asks_for_tones(const char *name, const char *path)
{
    Modem modem;
    Error reported_on_opening;
    return name && path_has_extension(path, ".wav") &&
           (!modem_parse(&modem, name, &reported_on_opening) || modem.direction_count);
}

/* By how much writing the file may change the time between two edges. */
static Time rounding(const Recorder *recorder, const SinkFormat *format)
{
    const CaptureInfo *info = &recorder->info;
    double rate = format->resolution ? recorder->samplerate : fmax(1, round(recorder->samplerate));
    double step = format->resolution ? (double)format->resolution(rate) : (double)SECOND / rate;
    double grid = !info->grid && info->samplerate > 0 ? (double)SECOND / info->samplerate
                                                      : (double)info->grid;
    /* Edges that were found in a voltage or in tones lie between its samples. */
    bool on_grid = recorder->conversion == AS_GIVEN && !info->analog_unit && !info->demodulated &&
                   grid > 0 && fmod(grid, step) == 0;
    /* A tone changes between two samples too, and whoever demodulates it adds the doubt of that. */
    return format->bytes || on_grid || info->modem ? 0 : (Time)ceil(step);
}

static bool begin_file(Recorder *recorder, double samplerate, Error *error)
{
    const SinkFormat *format = sink_format_for(recorder->path, error);
    if (!format)
        return false;
    recorder->samplerate = samplerate > 0 ? samplerate : usual_samplerate(recorder, recorder->path);
    recorder->info.uncertainty += rounding(recorder, format);
    if (recorder->conversion == TO_LEVELS)
        return output_possible(recorder->path, error) && (recorder->spool = spool_new(error));
    recorder->sink = sink_open(recorder->path, &recorder->info, recorder->samplerate, error);
    return recorder->sink != NULL;
}

Recorder *recorder_new(const char *path, const CaptureInfo *info, const ChannelPlan *plans,
                       size_t count, double samplerate, Error *error)
{
    Recorder *recorder = g_new(Recorder, 1);
    *recorder = (Recorder){.info = *info,
                           .plans = g_memdup2(plans, count * sizeof *plans),
                           .plan_of_channel = g_new0(int, info->channel_count),
                           .drawn = g_new(Drawn, count),
                           .path = g_strdup(path),
                           .waiting = g_array_new(FALSE, FALSE, sizeof(Signal)),
                           .horizon = info->start};
    recorder->info.channels = g_new(Channel, count);
    recorder->info.channel_count = count;
    recorder->info.modem = asks_for_tones(info->modem, path) ? info->modem : NULL;
    if (recorder_needs_framing(path, info))
        recorder->conversion = has_bytes(info) ? TO_LEVELS : TO_BYTES;
    if (recorder->conversion == TO_LEVELS) {
        recorder->placer = placer_new(info, plans, count, true, queue_as_levels, recorder);
        recorder->decoder = decoder_new(info, plans, count, placer_event, recorder->placer);
    } else if (recorder->conversion == TO_BYTES) {
        recorder->decoder = decoder_new(info, plans, count, queue_as_bytes, recorder);
    }
    if (describe_file(recorder, info, path, error) && begin_file(recorder, samplerate, error))
        return recorder;
    recorder_free(recorder);
    return NULL;
}

void recorder_free(Recorder *recorder)
{
    if (!recorder)
        return;
    sink_close(recorder->sink);
    decoder_free(recorder->decoder);
    placer_free(recorder->placer);
    spool_free(recorder->spool);
    g_array_unref(recorder->waiting);
    g_free(recorder->info.channels);
    g_free(recorder->plans);
    g_free(recorder->plan_of_channel);
    g_free(recorder->drawn);
    g_free(recorder->path);
    g_free(recorder);
}

/* Writes the waiting signals up to `horizon`. */
static bool flush(Recorder *recorder, Time horizon, Error *error)
{
    Batch *batch = &recorder->batch;
    const Signal *signals = (const Signal *)recorder->waiting->data;
    guint done = 0;
    do {
        for (batch->count = 0;
             batch_room(batch) && done < recorder->waiting->len && signals[done].time <= horizon;)
            batch->signals[batch->count++] = signals[done++];
        batch->horizon = batch_room(batch) ? horizon : signals[done - 1].time;
        if (recorder->spool ? !spool_write(recorder->spool, batch, error)
                            : !sink_write(recorder->sink, batch, error))
            return false;
    } while (!batch_room(batch));
    if (done)
        g_array_remove_range(recorder->waiting, 0, done);
    return true;
}

bool recorder_write(Recorder *recorder, const Batch *batch, Error *error)
{
    recorder->horizon = batch->horizon;
    if (recorder->placer) {
        /* A later byte may show that the first ones have their parity bits. */
        g_autoptr(GPtrArray) ahead = g_ptr_array_new();
        g_ptr_array_add(ahead, (void *)batch);
        decoder_preview(recorder->decoder, ahead);
    }
    if (recorder->decoder) {
        Time complete = decoder_feed(recorder->decoder, batch);
        return flush(recorder,
                     recorder->placer ? placer_advance(recorder->placer, complete) : complete,
                     error);
    }
    for (size_t i = 0; i < batch->count; i++) {
        Signal signal = batch->signals[i];
        if (signal.channel != EVERY_CHANNEL && !recorder->plan_of_channel[signal.channel])
            continue;
        if (signal.channel != EVERY_CHANNEL)
            signal.channel = (uint16_t)(recorder->plan_of_channel[signal.channel] - 1);
        g_array_append_val(recorder->waiting, signal);
    }
    return flush(recorder, batch->horizon, error);
}

bool recorder_finish(Recorder *recorder, bool damaged, Error *error)
{
    /* The file ends where the line was last surely seen, or its silence would prove more. */
    Time end = recorder->decoder ? decoder_finish(recorder->decoder) : recorder->horizon;
    if (recorder->placer)
        end = MAX(placer_finish(recorder->placer, end), recorder->info.start);
    for (size_t i = 0; i < recorder->info.channel_count; i++)
        end = MAX(end, recorder->drawn[i].free_from);
    if (recorder->waiting->len)
        end = MAX(end, g_array_index(recorder->waiting, Signal, recorder->waiting->len - 1).time);
    if (damaged)
        queue(recorder, SIGNAL_LOST, end, EVERY_CHANNEL, 0);
    return flush(recorder, end, error) && (!recorder->spool || write_drawing(recorder, error)) &&
           sink_finish(recorder->sink, error);
}
