/* sigrok session files: a ZIP of `version`, `metadata` and the samples, whole or in chunks. */
#include "capture/inflater.h"
#include "capture/provenance.h"
#include "capture/sampler.h"

#include <string.h>

static const char device[] = "device 1";

typedef struct {
    Archive *archive;
    GKeyFile *metadata;
    GPtrArray *chunks;
    bool incomplete;
    Error missing; /* why, if incomplete */
    Inflater *inflater;
    const Inflated *block;
    Span rest;         /* of the block */
    Time member_start; /* when the member that it belongs to began */
    Sampler sampler;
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

/* Lists the chunks up to the first that is missing: its length is unknown, and so the time of
 * everything after it. */
static bool find_chunks(Capture *capture, Session *session, Error *error)
{
    g_autofree char *named = setting(session, device, "capturefile");
    const char *base = named ? named : "logic-1";
    g_autofree char *prefix = g_strconcat(base, "-", NULL);
    const Member *whole = archive_find(session->archive, base);
    const GPtrArray *members = archive_members(session->archive);
    guint present = 0;
    for (guint i = 0; i < members->len && !whole; i++)
        present += g_str_has_prefix(((const Member *)members->pdata[i])->name, prefix);
    if (whole)
        g_ptr_array_add(session->chunks, (void *)whole);
    while (session->chunks->len < present && !session->incomplete) {
        g_autofree char *name = g_strdup_printf("%s%u", prefix, session->chunks->len + 1);
        const Member *chunk = archive_find(session->archive, name);
        if (chunk)
            g_ptr_array_add(session->chunks, (void *)chunk);
        else
            error_set(&session->missing,
                      "%s: chunk '%s' is missing, so the samples after it "
                      "have no time; copy or save the file again",
                      capture->name, name);
        session->incomplete = !chunk;
    }
    session->incomplete |= archive_was_cut(session->archive, &session->missing);
    return session->chunks->len || session->incomplete ||
           FAIL(error, "%s: holds no samples ('%s' is missing); record it again", capture->name,
                base);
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
        session->incomplete = true;
        error_set(&session->missing,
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
    session->chunks = g_ptr_array_new();
    session->archive = archive_open(capture->input, error);
    return session->archive && read_metadata(capture, session, error) &&
           read_samplerate(capture, session, error) && read_probes(capture, session, error) &&
           find_chunks(capture, session, error) && read_provenance(capture, session, error);
}

static ReadStatus after_last_chunk(const Capture *capture, const Session *session, Error *error)
{
    if (session->incomplete)
        return DAMAGED(error, "%s", session->missing.text);
    if (session->sampler.partial_size)
        return DAMAGED(error, "%s: the last sample is cut short; copy or save the file again",
                       capture->name);
    return READ_END;
}

static ReadStatus sr_read(Capture *capture, Batch *batch, Error *error)
{
    Session *session = capture->state;
    if (!session->inflater)
        session->inflater = inflater_new(session->archive, session->chunks);
    if (!session->rest.size) {
        MemberStatus last = session->block ? session->block->status : MEMBER_END;
        if (last == MEMBER_CUT || last == MEMBER_CORRUPT)
            return DAMAGED(error, "%s", session->block->error.text);
        if (last == MEMBER_END)
            session->member_start = batch->horizon;
        session->block = inflater_next(session->inflater);
        if (!session->block)
            return after_last_chunk(capture, session, error);
        if (session->block->status == MEMBER_CORRUPT)
            capture->suspect_from = session->member_start;
        session->rest = session->block->bytes;
    }
    sampler_feed(&session->sampler, &session->rest, batch);
    return sampler_exhausted(&session->sampler, error) ? READ_DAMAGED : READ_MORE;
}

static void sr_close(Capture *capture)
{
    Session *session = capture->state;
    inflater_free(session->inflater);
    archive_close(session->archive);
    g_key_file_unref(session->metadata);
    g_ptr_array_unref(session->chunks);
    g_free(session);
}

const CaptureFormat sr_format = {
    .name = "sr", .probe = sr_probe, .open = sr_open, .read = sr_read, .close = sr_close};
