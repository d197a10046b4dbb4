/* Writes 16-bit WAV: a modem's tones in one audio channel, or else an audio channel for each line,
 * high positive. Each sample is then the mean of the line over its period, so that an edge between
 * two samples keeps its place. */
#include "capture/formats/wav/wav.h"
#include "capture/modem/modulator.h"
#include "capture/provenance.h"
#include "capture/samples/threshold.h"
#include "capture/sink.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>

/* 3 dB below full scale, which leaves room for a sound card's filter to ring. */
enum { AMPLITUDE = 23170, BUFFER = 16384, NAMES_LIMIT = 2000 };
#define DATA_LIMIT (UINT32_MAX - 65536)

typedef struct {
    SNDFILE *file;
    size_t channels;     /* of audio */
    Modulator modulator; /* with a count of 0 unless these are tones */
    SampleClock clock;   /* of half periods: sample n is the mean from tick 2n - 1 to 2n + 1 */
    uint64_t position;
    Time from, now; /* of the sample being summed, counted from the capture's start */
    bool low[ANALOG_CHANNEL_LIMIT];
    Time low_time[ANALOG_CHANNEL_LIMIT];
    short buffer[BUFFER];
    size_t frames; /* in the buffer */
    bool lost;     /* the format cannot show a gap, so the recording ends at the first */
} Writer;

/* The channel that reading the file back will put at `index`; or -1. */
static int channel_at(const Modulator *modulator, int index)
{
    if (!modulator->count)
        return index;
    const Sender *sender = &modulator->senders[index % modulator->count];
    return index < modulator->count ? sender->line : sender->lead;
}

static void describe(const Sink *sink, const Modulator *modulator, SNDFILE *file)
{
    Channel channels[ANALOG_CHANNEL_LIMIT] = {0};
    CaptureInfo as_read = *sink->info;
    as_read.channels = channels;
    if (modulator->count)
        as_read.channel_count = 2 * (size_t)modulator->count;
    g_autoptr(GString) names = g_string_new(NULL);
    for (int i = 0; i < (int)as_read.channel_count; i++) {
        int channel = channel_at(modulator, i);
        if (channel >= 0)
            channels[i] = sink->info->channels[channel];
        g_string_append_printf(names, "%s%s", i ? "\t" : "", channel < 0 ? "" : channels[i].name);
    }
    g_autofree char *provenance = provenance_write(&as_read);
    if (modulator->count)
        sndfile.sf_set_string(file, WAV_MODEM, sink->info->modem);
    sndfile.sf_set_string(file, WAV_PROVENANCE, provenance);
    if (names->len < NAMES_LIMIT) /* libsndfile reads no longer text */
        sndfile.sf_set_string(file, WAV_NAMES, names->str);
}

static bool open_modem(const Sink *sink, Modulator *modulator, Error *error)
{
    Modem modem;
    if (!modem_parse(&modem, sink->info->modem, error))
        return false;
    if (sink->samplerate < modem_least_samplerate(&modem))
        return FAIL(error, "these tones need a --samplerate of %s or more",
                    format_rate(modem_least_samplerate(&modem)).text);
    return modulator_init(modulator, &modem, sink->info, error);
}

static bool wav_open(Sink *sink, Error *error)
{
    Modulator modulator = {0};
    if (sink->info->modem && !open_modem(sink, &modulator, error)) {
        error_prefix(error, "%s: ", sink->output.path);
        return false;
    }
    size_t count = modulator.count ? 1 : sink->info->channel_count;
    if (!count || count > ANALOG_CHANNEL_LIMIT)
        return FAIL(error, "%s: this format holds 1 to %d channels; choose some with --channel",
                    sink->output.path, ANALOG_CHANNEL_LIMIT);
    sink->samplerate = fmax(1, round(sink->samplerate));
    if (sink->samplerate * (double)(count * sizeof(short)) > INT32_MAX)
        return FAIL(error, "%s: %s is too fast for this format; lower --samplerate",
                    sink->output.path, format_rate(sink->samplerate).text);
    if (!sndfile_load(error))
        return false;
    Writer *writer = sink->state = g_new0(Writer, 1);
    writer->channels = count;
    writer->modulator = modulator;
    writer->clock = sample_clock(2 * sink->samplerate);
    SF_INFO layout = {.samplerate = (int)sink->samplerate,
                      .channels = (int)count,
                      .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    int fd = fcntl(fileno(sink->output.stream), F_DUPFD_CLOEXEC, 0);
    writer->file = sndfile.sf_open_fd(fd, SFM_WRITE, &layout, SF_TRUE);
    if (!writer->file)
        return FAIL(error, "%s: cannot write: %s", sink->output.path, sndfile.sf_strerror(NULL));
    describe(sink, &modulator, writer->file);
    return true;
}

static bool flush(Sink *sink, Error *error)
{
    Writer *writer = sink->state;
    sf_count_t frames = (sf_count_t)writer->frames;
    writer->frames = 0;
    return sndfile.sf_writef_short(writer->file, writer->buffer, frames) == frames ||
           FAIL(error, "%s: cannot write: %s", sink->output.path,
                sndfile.sf_strerror(writer->file));
}

static void sum_until(Writer *writer, size_t channels, Time time)
{
    for (size_t i = 0; i < channels; i++)
        writer->low_time[i] += writer->low[i] ? time - writer->now : 0;
    writer->now = time;
}

static bool count_frame(Sink *sink, Error *error)
{
    Writer *writer = sink->state;
    writer->position++;
    writer->frames++;
    return (writer->frames + 1) * writer->channels <= BUFFER || flush(sink, error);
}

static bool write_voltage(Sink *sink, Time time, Error *error)
{
    Writer *writer = sink->state;
    size_t channels = writer->channels;
    for (Time end; (end = sample_time(&writer->clock, 2 * writer->position + 1)) <= time;) {
        sum_until(writer, channels, end);
        for (size_t i = 0; i < channels; i++) {
            double low = (double)writer->low_time[i] / (double)(end - writer->from);
            writer->buffer[writer->frames * channels + i] = (short)lrint(AMPLITUDE * (1 - 2 * low));
            writer->low_time[i] = 0;
        }
        writer->from = end;
        if (!count_frame(sink, error))
            return false;
    }
    sum_until(writer, channels, time);
    return true;
}

static bool write_tones(Sink *sink, Time time, Error *error)
{
    Writer *writer = sink->state;
    for (Time at; (at = sample_time(&writer->clock, 2 * writer->position)) < time;) {
        writer->buffer[writer->frames] =
            (short)lrint(AMPLITUDE * modulator_sample(&writer->modulator, at));
        if (!count_frame(sink, error))
            return false;
    }
    writer->now = time;
    return true;
}

static bool hold_until(Sink *sink, Time time, Error *error)
{
    Writer *writer = sink->state;
    if (writer->lost)
        return true;
    double span = time_seconds(time) - time_seconds(sink->info->start);
    if (span * sink->samplerate * (double)(writer->channels * sizeof(short)) > DATA_LIMIT ||
        span > time_seconds(TIME_LIMIT))
        return FAIL(error, "%s: too long for this format; lower --samplerate, or write VCD",
                    sink->output.path);
    time = MAX(time - sink->info->start, writer->now);
    return (writer->modulator.count ? write_tones : write_voltage)(sink, time, error);
}

static bool wav_write(Sink *sink, const Batch *batch, Error *error)
{
    Writer *writer = sink->state;
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        if (!hold_until(sink, signal->time, error))
            return false;
        writer->lost |= signal->kind == SIGNAL_LOST;
        if (signal->kind == SIGNAL_LEVEL && writer->modulator.count)
            modulator_level(&writer->modulator, writer->now, signal->channel, signal->value);
        else if (signal->kind == SIGNAL_LEVEL)
            writer->low[signal->channel] = !signal->value;
    }
    return hold_until(sink, batch->horizon, error);
}

static bool wav_finish(Sink *sink, Time end, Error *error)
{
    Writer *writer = sink->state;
    if (!hold_until(sink, end, error) || !flush(sink, error))
        return false;
    if (writer->lost)
        sndfile.sf_set_string(writer->file, WAV_LOSS, WAV_LOSS_TEXT);
    return sndfile.sf_close(g_steal_pointer(&writer->file)) == 0 ||
           FAIL(error, "%s: cannot write its header", sink->output.path);
}

static void wav_close(Sink *sink)
{
    Writer *writer = sink->state;
    if (writer->file)
        sndfile.sf_close(writer->file);
    g_free(writer);
}

const SinkFormat wav_sink = {.extension = ".wav",
                             .open = wav_open,
                             .write = wav_write,
                             .finish = wav_finish,
                             .close = wav_close};
