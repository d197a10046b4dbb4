/* Writes sigrok session files, version 2. */
#include "capture/containers/zip_writer.h"
#include "capture/provenance.h"
#include "capture/sink.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 4 * 1024 * 1024 };

typedef struct {
    ZipWriter *zip;
    SampleClock clock;
    size_t width;
    uint64_t levels, position;
    uint8_t *chunk;
    size_t filled;
    unsigned chunks;
    bool lost; /* the format cannot show a gap, so the recording ends at the first */
} Writer;

static bool add_text(Writer *writer, const char *name, const char *text)
{
    return zip_writer_add(writer->zip, name, (Span){text, strlen(text)});
}

static char *metadata(const Sink *sink, size_t width)
{
    const char *device = "device 1";
    g_autoptr(GKeyFile) keys = g_key_file_new();
    g_key_file_set_string(keys, "global", "sigrok version", "0.5.2");
    g_key_file_set_string(keys, device, "capturefile", "logic-1");
    g_key_file_set_uint64(keys, device, "total probes", sink->info->channel_count);
    g_key_file_set_uint64(keys, device, "samplerate", (uint64_t)sink->samplerate);
    g_key_file_set_uint64(keys, device, "total analog", 0);
    for (size_t i = 0; i < sink->info->channel_count; i++) {
        g_autofree char *key = g_strdup_printf("probe%zu", i + 1);
        g_key_file_set_string(keys, device, key, sink->info->channels[i].name);
    }
    g_key_file_set_uint64(keys, device, "unitsize", width);
    return g_key_file_to_data(keys, NULL, NULL);
}

static bool sr_open(Sink *sink, Error *error)
{
    if (sink->info->channel_count > 64)
        return FAIL(error, "%s: this format holds at most 64 channels; choose some with --channel",
                    sink->output.path);
    sink->samplerate = fmax(1, round(sink->samplerate));
    Writer *writer = sink->state = g_new0(Writer, 1);
    writer->zip = zip_writer_new(sink->output.stream);
    writer->clock = sample_clock(sink->samplerate);
    for (writer->width = 1; 8 * writer->width < sink->info->channel_count;)
        writer->width *= 2;
    writer->levels = UINT64_MAX >> (64 - MAX(sink->info->channel_count, 1));
    writer->chunk = g_malloc(CHUNK);
    g_autofree char *keys = metadata(sink, writer->width);
    g_autofree char *provenance = provenance_write(sink->info);
    return add_text(writer, "version", "2") && add_text(writer, "metadata", keys) &&
           add_text(writer, "markspace", provenance);
}

static bool flush_chunk(Sink *sink, Error *error)
{
    Writer *writer = sink->state;
    g_autofree char *name = g_strdup_printf("logic-1-%u", ++writer->chunks);
    Span content = {(const char *)writer->chunk, writer->filled};
    writer->filled = 0;
    return zip_writer_add(writer->zip, name, content) ||
           FAIL(error, "%s: too long for this format; lower --samplerate, or write VCD",
                sink->output.path);
}

/* Each copy doubles what is there. */
static void fill_samples(const Writer *writer, uint8_t *into, size_t size)
{
    if (writer->width == 1) {
        memset(into, (int)(writer->levels & 0xFF), size);
        return;
    }
    memcpy(into, &(uint64_t){GUINT64_TO_LE(writer->levels)}, writer->width);
    for (size_t done = writer->width; done < size; done *= 2)
        memcpy(into + done, into, MIN(done, size - done));
}

/* Repeats the present levels up to the sample nearest to `time`. */
static bool hold_until(Sink *sink, Time time, Error *error)
{
    Writer *writer = sink->state;
    Time early = time - sink->info->start - (Time)(writer->clock.whole / 2);
    uint64_t end = sample_at(&writer->clock, MAX(early, 0));
    while (writer->position < end && !writer->lost) {
        size_t count = MIN(end - writer->position, (CHUNK - writer->filled) / writer->width);
        fill_samples(writer, writer->chunk + writer->filled, count * writer->width);
        writer->filled += count * writer->width;
        writer->position += count;
        if (writer->filled == CHUNK && !flush_chunk(sink, error))
            return false;
    }
    return true;
}

static bool sr_write(Sink *sink, const Batch *batch, Error *error)
{
    Writer *writer = sink->state;
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        if (!hold_until(sink, signal->time, error))
            return false;
        writer->lost |= signal->kind == SIGNAL_LOST;
        if (signal->kind == SIGNAL_LEVEL) {
            uint64_t bit = (uint64_t)1 << signal->channel;
            writer->levels = signal->value ? writer->levels | bit : writer->levels & ~bit;
        }
    }
    return hold_until(sink, batch->horizon, error);
}

static bool sr_finish(Sink *sink, Time end, Error *error)
{
    Writer *writer = sink->state;
    if (!hold_until(sink, end, error) ||
        ((writer->filled || !writer->chunks) && !flush_chunk(sink, error)))
        return false;
    if (writer->lost)
        add_text(writer, "markspace-lost", "Samples were lost where this recording ends.\n");
    zip_writer_finish(writer->zip);
    return true;
}

static void sr_close(Sink *sink)
{
    Writer *writer = sink->state;
    zip_writer_free(writer->zip);
    g_free(writer->chunk);
    g_free(writer);
}

const SinkFormat sr_sink = {
    .extension = ".sr", .open = sr_open, .write = sr_write, .finish = sr_finish, .close = sr_close};
