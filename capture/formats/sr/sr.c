/* sigrok session files: a ZIP of `version`, `metadata` and the samples, whole or in chunks. */
#include "capture/containers/chunks.h"
#include "capture/containers/inflater.h"
#include "capture/provenance.h"
#include "capture/samples/analog.h"
#include "capture/samples/merge.h"
#include "capture/samples/sampler.h"

#include <string.h>

static const char device[] = "device 1";

/* Each analog channel is inflated apart from the others, which takes about two megabytes. */
enum { ANALOG_LIMIT = 16 };

typedef struct {
    Capture *capture;
    Chunks chunks;
    Analog *analog;
} Voltages;

typedef struct {
    Capture *capture;
    Archive *archive;
    GKeyFile *metadata;
    Chunks chunks; /* of the logic probes, which are the first channels */
    int probe_count;
    Inflater *inflater;
    const Inflated *block;
    size_t next_run;   /* of the block */
    Piece rest;        /* of its bytes, or of the run before that */
    Time member_start; /* when the member that it belongs to began */
    Sampler sampler;
    Voltages voltages[ANALOG_LIMIT];
    int analog_count;
    Merge *merge;
} Session;

static Claim sr_probe(const Capture *capture, Span head)
{
    (void)capture;
    return span_starts_with(head, "PK\3\4") || span_starts_with(head, "PK\5\6") ? CLAIM_WEAK
                                                                                : CLAIM_NONE;
}

static char *setting(const Session *session, const char *group, const char *key)
{
    char *value = g_key_file_get_string(session->metadata, group, key, NULL);
    if (!value)
        value = g_key_file_get_value(session->metadata, group, key, NULL);
    return value ? g_strstrip(value) : NULL;
}

static bool read_metadata(Capture *capture, Session *session, Error *error)
{
    const Member *version = archive_find(session->archive, "version");
    const Member *metadata = archive_find(session->archive, "metadata");
    if (!metadata && archive_find(session->archive, "meta.json"))
        return FAIL(error, "%s: a Saleae session; read it with --input-format sal", capture->name);
    if (!metadata)
        return !archive_was_cut(session->archive, error) &&
               FAIL(error, "%s: a ZIP file, but not a sigrok session: it has no 'metadata'",
                    capture->name);
    g_autofree char *number =
        version ? archive_text(session->archive, version, error) : g_strdup("2");
    g_autofree char *text = number ? archive_text(session->archive, metadata, error) : NULL;
    if (!text)
        return false;
    if (strcmp(g_strstrip(number), "1") && strcmp(number, "2"))
        return FAIL(error, "%s: session version '%.20s' is not 1 or 2; export it as VCD",
                    capture->name, number);
    g_autoptr(GError) problem = NULL;
    if (!g_key_file_load_from_data(session->metadata, text, strlen(text), 0, &problem))
        return FAIL(error, "%s: metadata: %s", capture->name, problem->message);
    return true;
}

static bool read_samplerate(Capture *capture, const Session *session, Error *error)
{
    g_autofree char *text = setting(session, device, "samplerate");
    double rate = capture->options.samplerate;
    if (rate == 0 && !text)
        return FAIL(error, "%s: metadata gives no sample rate; give it with --samplerate",
                    capture->name);
    if (rate == 0 && !parse_rate(text, &rate))
        return FAIL(error, "%s: metadata: '%s' is not a sample rate; give it with --samplerate",
                    capture->name, text);
    capture_set_samplerate(capture, rate);
    return true;
}

static bool read_probes(Capture *capture, Session *session, Error *error)
{
    int width = g_key_file_get_integer(session->metadata, device, "unitsize", NULL);
    if (width < 1 || width > SAMPLE_WIDTH_LIMIT)
        return FAIL(error, "%s: metadata: unitsize must be 1 to %d (at most 64 logic channels)",
                    capture->name, SAMPLE_WIDTH_LIMIT);
    sampler_init(&session->sampler, capture, (size_t)width);
    for (int bit = 0; bit < 8 * width; bit++) {
        g_autofree char *key = g_strdup_printf("probe%d", bit + 1);
        g_autofree char *name = setting(session, device, key);
        if (!name)
            continue;
        session->sampler.channel_of_bit[bit] = (int)capture->info.channel_count;
        if (!capture_add_channel(capture, name, CHANNEL_LEVELS, error))
            return false;
    }
    return true;
}

static bool open_logic(Capture *capture, Session *session, Error *error)
{
    g_autofree char *named = setting(session, device, "capturefile");
    const char *base = named ? named : "logic-1";
    chunks_find(&session->chunks, capture, session->archive, base, '-', 1);
    if (!session->chunks.members->len &&
        g_key_file_get_integer(session->metadata, device, "total analog", NULL) > 0 &&
        !g_key_file_has_key(session->metadata, device, "probe1", NULL))
        return true;
    bool read = read_probes(capture, session, error);
    session->probe_count = (int)capture->info.channel_count;
    return read;
}

/* "analog3" names the channel whose samples are in analog-1-3-1, analog-1-3-2 and so on. */
static bool open_analog(Capture *capture, Session *session, Error *error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(session->metadata, device, NULL, NULL);
    for (char **key = keys; key && *key; key++) {
        const char *number = g_str_has_prefix(*key, "analog") ? *key + strlen("analog") : "";
        g_autofree char *name = g_ascii_isdigit(*number) ? setting(session, device, *key) : NULL;
        if (!name)
            continue;
        if (session->analog_count == ANALOG_LIMIT) {
            capture_note(capture, "%s: left out, being past the limit of %d analog channels", name,
                         ANALOG_LIMIT);
            continue;
        }
        Voltages *voltages = &session->voltages[session->analog_count++];
        g_autofree char *base = g_strconcat("analog-1-", number, NULL);
        voltages->capture = capture;
        chunks_find(&voltages->chunks, capture, session->archive, base, '-', 1);
        if (!capture_add_channel(capture, name, CHANNEL_LEVELS, error))
            return false;
    }
    return true;
}

static bool has_samples(const Capture *capture, const Session *session, Error *error)
{
    bool some = session->chunks.members->len > 0;
    for (int i = 0; i < session->analog_count; i++)
        some |= session->voltages[i].chunks.members->len > 0;
    return some || archive_was_cut(session->archive, error) ||
           FAIL(error, "%s: holds no samples (their first chunk is missing); record it again",
                capture->name);
}

static bool read_provenance(Capture *capture, Session *session, Error *error)
{
    const Member *member = archive_find(session->archive, "markspace");
    if (!member)
        return true;
    g_autofree char *text = archive_text(session->archive, member, error);
    if (text && !provenance_read(&capture->info, text, error)) {
        error_prefix(error, "%s: ", capture->name);
        return false;
    }
    if (archive_find(session->archive, "markspace-lost")) {
        session->chunks.incomplete = true;
        error_set(&session->chunks.missing,
                  "%s: samples were lost while it was recorded, and it ends "
                  "there; record it again",
                  capture->name);
    }
    return text != NULL;
}

static bool sr_open(Capture *capture, Error *error)
{
    Session *session = capture->state = g_new0(Session, 1);
    session->metadata = g_key_file_new();
    session->capture = capture;
    session->archive = archive_open(capture->input, error);
    return session->archive && read_metadata(capture, session, error) &&
           read_samplerate(capture, session, error) && open_logic(capture, session, error) &&
           open_analog(capture, session, error) && has_samples(capture, session, error) &&
           read_provenance(capture, session, error);
}

static ReadStatus after_last_chunk(const Capture *capture, const Session *session, Error *error)
{
    if (session->chunks.incomplete)
        return DAMAGED(error, "%s", session->chunks.missing.text);
    if (session->sampler.partial_size)
        return DAMAGED(error, "%s: the last sample is cut short; copy or save the file again",
                       capture->name);
    return READ_END;
}

static bool has_more_runs(const Session *session)
{
    return session->block && session->block->runs &&
           session->next_run < session->block->runs->count;
}

static ReadStatus next_block(Session *session, Time now, Error *error)
{
    Capture *capture = session->capture;
    MemberStatus last = session->block ? session->block->status : MEMBER_END;
    if (last == MEMBER_CUT || last == MEMBER_CORRUPT)
        return DAMAGED(error, "%s", session->block->error.text);
    if (last == MEMBER_END)
        session->member_start = now;
    session->block = inflater_next(session->inflater);
    if (!session->block)
        return after_last_chunk(capture, session, error);
    if (session->block->status == MEMBER_CORRUPT)
        capture->suspect_from = MIN(capture->suspect_from, session->member_start);
    session->rest = (Piece){.data = session->block->bytes.data, .size = session->block->bytes.size};
    session->next_run = 0;
    return READ_MORE;
}

static ReadStatus read_logic(void *state, Batch *batch, Error *error)
{
    Session *session = state;
    if (!session->inflater)
        session->inflater = inflater_new(session->archive, session->chunks.members,
                                         (unsigned)session->sampler.width);
    if (!session->rest.size && !has_more_runs(session)) {
        ReadStatus status = next_block(session, batch->horizon, error);
        if (status != READ_MORE)
            return status;
    }
    sampler_feed_piece(&session->sampler, &session->rest, batch);
    while (!session->rest.size && has_more_runs(session)) {
        session->rest = runs_piece(session->block->runs, session->next_run++);
        sampler_feed_piece(&session->sampler, &session->rest, batch);
    }
    return sampler_exhausted(&session->sampler, error) ? READ_DAMAGED : READ_MORE;
}

static ReadStatus read_voltages(void *state, AnalogBlock *block, Error *error)
{
    Voltages *voltages = state;
    size_t size = sizeof block->samples;
    ReadStatus status = chunks_read(&voltages->chunks, block->samples, &size, error);
    chunks_mark_suspect(&voltages->chunks, voltages->capture, 8 * sizeof(float));
    block->clock = sample_clock(voltages->capture->info.samplerate);
    block->frames = size / sizeof(float);
    analog_from_little_endian(block->samples, block->frames);
    if (status == READ_END && size % sizeof(float))
        return DAMAGED(error, "%s: the last analog sample is cut short; save the file again",
                       voltages->capture->name);
    return status;
}

static void rewind_voltages(void *state)
{
    chunks_rewind(&((Voltages *)state)->chunks);
}

static ReadStatus read_analog(void *analog, Batch *batch, Error *error)
{
    return analog_read(analog, batch, error);
}

/* Only what holds a selected channel is inflated. */
static Merge *merge_selected(Capture *capture, Session *session)
{
    Merge *merge = merge_new(capture);
    bool logic = false;
    for (int channel = 0; channel < (int)capture->info.channel_count; channel++) {
        if (!capture->info.channels[channel].selected)
            continue;
        if (channel < session->probe_count) {
            logic = true;
            continue;
        }
        Voltages *voltages = &session->voltages[channel - session->probe_count];
        voltages->analog =
            analog_new(capture, (AnalogSource){voltages, read_voltages, rewind_voltages, channel, 1,
                                               &volt_scale});
        merge_add(merge, (Strand){voltages->analog, read_analog, channel, 1});
    }
    if (logic)
        merge_add(merge, (Strand){session, read_logic, 0, session->probe_count});
    return merge;
}

static ReadStatus sr_read(Capture *capture, Batch *batch, Error *error)
{
    Session *session = capture->state;
    if (!session->analog_count)
        return read_logic(session, batch, error);
    if (!session->merge)
        session->merge = merge_selected(capture, session);
    return merge_read(session->merge, batch, error);
}

static void sr_close(Capture *capture)
{
    Session *session = capture->state;
    inflater_free(session->inflater);
    merge_free(session->merge);
    for (int i = 0; i < session->analog_count; i++) {
        analog_free(session->voltages[i].analog);
        chunks_clear(&session->voltages[i].chunks);
    }
    chunks_clear(&session->chunks);
    archive_close(session->archive);
    g_key_file_unref(session->metadata);
    g_free(session);
}

const CaptureFormat sr_format = {
    .name = "sr", .probe = sr_probe, .open = sr_open, .read = sr_read, .close = sr_close};
