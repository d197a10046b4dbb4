/* DSView's logic captures: a ZIP of `header` and the samples. Version 1 has one member of 16-bit
 * samples; versions 2 and 3 store each probe apart, a bit to a sample, in blocks. */
#include "capture/containers/chunks.h"
#include "capture/samples/merge.h"
#include "capture/samples/sampler.h"

#include <inttypes.h>
#include <string.h>

/* DSView rounds what it stores down to whole words of 64 samples. */
enum { PROBE_LIMIT = 32, BUFFER = 64 * 1024, WORD_SAMPLES = 64, PACKED_WIDTH = 2 };

typedef struct {
    Capture *capture;
    Chunks chunks;
    unsigned sample_bits; /* 1, or 16 in version 1 */
    uint64_t total;       /* samples, by the header */
    ReadStatus status;
    Error damage;
    Piece rest;
    char buffer[BUFFER];
    /* Of one probe's own stream. */
    int channel;
    SampleClock clock;
    uint64_t position, level;
} Stream;

typedef struct {
    Archive *archive;
    GKeyFile *header;
    Stream *streams[PROBE_LIMIT];
    int stream_count;
    bool packed; /* version 1 */
    Sampler sampler;
    Merge *merge;
} Document;

/* By the name of the first member, which no sigrok session has. */
static Claim dsl_probe(const Capture *capture, Span head)
{
    (void)capture;
    static const char *const firsts[] = {"header", "decoders", "session", "data", "L-"};
    enum { NAME_OFFSET = 30 };
    if (!span_starts_with(head, "PK\3\4") || head.size < NAME_OFFSET)
        return CLAIM_NONE;
    for (size_t i = 0; i < G_N_ELEMENTS(firsts); i++)
        if (span_starts_with((Span){head.data + NAME_OFFSET, head.size - NAME_OFFSET}, firsts[i]))
            return CLAIM_SURE;
    return CLAIM_NONE;
}

static char *setting(const Document *document, const char *key)
{
    char *value = g_key_file_get_value(document->header, "header", key, NULL);
    return value ? g_strstrip(value) : NULL;
}

static int64_t number(const Document *document, const char *group, const char *key)
{
    return g_key_file_get_int64(document->header, group, key, NULL);
}

static bool read_header(Capture *capture, Document *document, Error *error)
{
    const Member *member = archive_find(document->archive, "header");
    if (!member)
        return !archive_was_cut(document->archive, error) &&
               FAIL(error, "%s: a ZIP file, but not DSView's: it has no 'header'", capture->name);
    g_autofree char *text = archive_text(document->archive, member, error);
    g_autoptr(GError) problem = NULL;
    if (!text)
        return false;
    if (!g_key_file_load_from_data(document->header, text, strlen(text), 0, &problem))
        return FAIL(error, "%s: header: %s", capture->name, problem->message);
    int64_t version = number(document, "version", "version");
    if (version > 3)
        return FAIL(error, "%s: version %" PRId64 " is not 1 to 3; export it as VCD", capture->name,
                    version);
    document->packed = version < 2;
    return !number(document, "header", "device mode") ||
           FAIL(error, "%s: not a logic capture; export it from DSView as CSV", capture->name);
}

static bool read_clock(Capture *capture, const Document *document, Error *error)
{
    g_autofree char *text = setting(document, "samplerate");
    double rate = capture->options.samplerate;
    if (rate == 0 && (!text || !parse_rate(text, &rate)))
        return FAIL(error, "%s: header: '%s' is not a sample rate; give it with --samplerate",
                    capture->name, text ? text : "");
    capture_set_samplerate(capture, rate);
    if (number(document, "header", "total samples") <= 0)
        return FAIL(error, "%s: header: there are no 'total samples'; save it again",
                    capture->name);
    return true;
}

static void add_stream(Capture *capture, Document *document, const char *base)
{
    Stream *stream = document->streams[document->stream_count] = g_new0(Stream, 1);
    stream->capture = capture;
    stream->channel = document->stream_count++;
    stream->clock = sample_clock(capture->info.samplerate);
    stream->sample_bits = document->packed ? 8 * PACKED_WIDTH : 1;
    stream->total = (uint64_t)number(document, "header", "total samples");
    chunks_find(&stream->chunks, capture, document->archive, base, '/', 0);
}

static bool read_probes(Capture *capture, Document *document, Error *error)
{
    sampler_init(&document->sampler, capture, PACKED_WIDTH);
    if (document->packed)
        add_stream(capture, document, "data");
    for (int probe = 0; probe < (document->packed ? 8 * PACKED_WIDTH : PROBE_LIMIT); probe++) {
        g_autofree char *key = g_strdup_printf("probe%d", probe);
        g_autofree char *name = setting(document, key), *base = g_strdup_printf("L-%d", probe);
        if (!name)
            continue;
        if (document->packed)
            document->sampler.channel_of_bit[probe] = (int)capture->info.channel_count;
        else
            add_stream(capture, document, base);
        Channel *channel = capture_add_channel(capture, name, CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->alias = g_steal_pointer(&key);
    }
    if (number(document, "header", "total probes") > PROBE_LIMIT)
        capture_note(capture, "%s: probes past the limit of %d are left out", capture->name,
                     PROBE_LIMIT);
    return capture->info.channel_count ||
           FAIL(error, "%s: header: no probe is named; save it again", capture->name);
}

static bool dsl_open(Capture *capture, Error *error)
{
    Document *document = capture->state = g_new0(Document, 1);
    document->header = g_key_file_new();
    document->archive = archive_open(capture->input, error);
    return document->archive && read_header(capture, document, error) &&
           read_clock(capture, document, error) && read_probes(capture, document, error);
}

/* What pads the last block is read too, for the sake of its CRC, but not given. */
static void refill(Stream *stream)
{
    uint64_t due =
        stream->sample_bits == 1 ? (stream->total + 7) / 8 : stream->total * PACKED_WIDTH;
    uint64_t wanted = due - MIN(stream->chunks.offset, due);
    stream->status = chunks_read_piece(&stream->chunks, (stream->sample_bits + 7) / 8,
                                       stream->buffer, BUFFER, &stream->rest, &stream->damage);
    chunks_mark_suspect(&stream->chunks, stream->capture, stream->sample_bits);
    stream->rest.size = MIN(stream->rest.size, wanted);
    uint64_t stored = 8 * stream->chunks.offset / stream->sample_bits;
    if (stream->status == READ_END && stored + WORD_SAMPLES <= stream->total)
        stream->status = DAMAGED(&stream->damage,
                                 "%s: a block is missing after sample %" PRIu64 " of %" PRIu64
                                 "; copy or save the file again",
                                 stream->capture->name, stored, stream->total);
}

static ReadStatus status_of(const Stream *stream, Error *error)
{
    if (stream->rest.size)
        return READ_MORE;
    if (stream->status == READ_DAMAGED)
        *error = stream->damage;
    return stream->status;
}

static void take_word(Stream *stream, Batch *batch)
{
    size_t size = MIN(stream->rest.size, sizeof(uint64_t));
    uint64_t word = 0, left = stream->total - stream->position;
    unsigned top = (unsigned)(MIN(8 * size, left) - 1) % WORD_SAMPLES; /* its last sample's bit */
    if (!stream->rest.data)
        memset(&word, (int)stream->rest.pattern, sizeof word);
    else if (size == sizeof word) /* a copy of fixed size is one load */
        memcpy(&word, stream->rest.data, sizeof word);
    else
        memcpy(&word, stream->rest.data, size);
    word = GUINT64_FROM_LE(word);
    uint64_t before = word << 1 | (stream->position ? stream->level : ~word & 1);
    for (uint64_t edges = (word ^ before) & UINT64_MAX >> (63 - top); edges; edges &= edges - 1) {
        int bit = __builtin_ctzll(edges);
        batch_add(batch, SIGNAL_LEVEL, sample_time(&stream->clock, stream->position + bit),
                  (unsigned)stream->channel, word >> bit & 1);
    }
    stream->level = word >> top & 1;
    if (!stream->rest.data && (word == 0 || word == UINT64_MAX))
        size = stream->rest.size;
    stream->position += MIN(8 * size, left);
    piece_skip(&stream->rest, 1, size);
}

static ReadStatus read_probe(void *state, Batch *batch, Error *error)
{
    Stream *stream = state;
    if (!stream->rest.size)
        refill(stream);
    if (stream->position + 8 * stream->rest.size > stream->clock.last_sample)
        return DAMAGED(error, "%s: longer than the limit of 100 days; check its sample rate",
                       stream->capture->name);
    while (stream->rest.size && batch_room(batch) >= WORD_SAMPLES)
        take_word(stream, batch);
    batch->horizon = sample_time(&stream->clock, stream->position);
    return status_of(stream, error);
}

static ReadStatus read_packed(Document *document, Batch *batch, Error *error)
{
    Stream *stream = document->streams[0];
    if (!stream->rest.size)
        refill(stream);
    sampler_feed_piece(&document->sampler, &stream->rest, batch);
    return sampler_exhausted(&document->sampler, error) ? READ_DAMAGED : status_of(stream, error);
}

static ReadStatus dsl_read(Capture *capture, Batch *batch, Error *error)
{
    Document *document = capture->state;
    if (document->packed)
        return read_packed(document, batch, error);
    if (!document->merge) {
        document->merge = merge_new(capture);
        for (int i = 0; i < document->stream_count; i++)
            if (capture->info.channels[i].selected)
                merge_add(document->merge, (Strand){document->streams[i], read_probe, i, 1});
    }
    return merge_read(document->merge, batch, error);
}

static void dsl_close(Capture *capture)
{
    Document *document = capture->state;
    merge_free(document->merge);
    for (int i = 0; i < document->stream_count; i++) {
        chunks_clear(&document->streams[i]->chunks);
        g_free(document->streams[i]);
    }
    archive_close(document->archive);
    g_key_file_unref(document->header);
    g_free(document);
}

const CaptureFormat dsl_format = {
    .name = "dsl", .probe = dsl_probe, .open = dsl_open, .read = dsl_read, .close = dsl_close};
