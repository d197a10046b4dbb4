/* Saleae Logic 2 sessions: a ZIP of meta.json and a digital-N.bin for each channel. */
#include "capture/formats/saleae/sal_channel.h"
#include "capture/formats/saleae/sal_meta.h"
#include "capture/samples/merge.h"
#include "support/output.h"

/* Each channel is inflated apart from the others, which takes up to two megabytes. */
enum { SAL_CHANNEL_LIMIT = 32, NAME_OFFSET = 30 };

typedef struct {
    Archive *archive;
    GPtrArray *channels;
    Merge *merge;
    bool incomplete; /* in a way that leaves the samples readable */
    Error damage;
} Session;

typedef struct {
    guint64 number;
    const Member *member;
} Probe;

static Claim sal_probe(const Capture *capture, Span head)
{
    if (!span_starts_with(head, "PK\3\4") || head.size < NAME_OFFSET)
        return CLAIM_NONE;
    Span name = {head.data + NAME_OFFSET, head.size - NAME_OFFSET};
    const char *number_end = name.data + strspn(name.data, "analog-" G_CSET_DIGITS);
    bool known = span_starts_with(name, "digital-") || span_starts_with(name, "meta.json") ||
                 span_starts_with(name, "trigger-store") ||
                 (span_starts_with(name, "analog-") && g_str_has_prefix(number_end, ".bin"));
    return known || path_has_extension(capture->name, ".sal") ? CLAIM_SURE : CLAIM_NONE;
}

static bool is_numbered(const char *name, const char *prefix, guint64 *number)
{
    if (!g_str_has_prefix(name, prefix) || !g_str_has_suffix(name, ".bin"))
        return false;
    g_autofree char *digits =
        g_strndup(name + strlen(prefix), strlen(name) - strlen(prefix) - strlen(".bin"));
    return g_ascii_string_to_unsigned(digits, 10, 0, 9999, number, NULL);
}

static int by_number(const void *a, const void *b)
{
    return (int)((const Probe *)a)->number - (int)((const Probe *)b)->number;
}

static GArray *list_probes(Capture *capture, const Archive *archive)
{
    GArray *probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    const GArray *members = archive_members(archive);
    bool has_analog = false;
    for (guint i = 0; i < members->len; i++) {
        Probe probe = {.member = &g_array_index(members, Member, i)};
        if (is_numbered(probe.member->name, "digital-", &probe.number))
            g_array_append_val(probes, probe);
        has_analog |= is_numbered(probe.member->name, "analog-", &probe.number);
    }
    if (has_analog)
        capture_note(capture, "%s: analog channels are left out; to read them, use Export Data",
                     capture->name);
    g_array_sort(probes, by_number);
    return probes;
}

static bool add_probe(Capture *capture, Session *session, const Probe *probe, Error *error)
{
    CaptureInfo *info = &capture->info;
    int index = (int)info->channel_count;
    SalHeader header;
    SalChannel *reader =
        sal_channel_open(capture, index, session->archive, probe->member, &header, error);
    if (!reader)
        return false;
    g_ptr_array_add(session->channels, reader);
    if (!index || header.samplerate < info->samplerate)
        capture_set_samplerate(capture, header.samplerate);
    info->start = index ? MIN(info->start, header.start) : header.start;
    info->epoch_us = header.epoch_us;
    g_autofree char *name = g_strdup_printf("Channel %u", (unsigned)probe->number);
    Channel *channel = capture_add_channel(capture, name, CHANNEL_LEVELS, error);
    if (channel)
        channel->alias = g_strdup_printf("%u", (unsigned)probe->number);
    return channel != NULL;
}

static bool add_probes(Capture *capture, Session *session, Error *error)
{
    g_autoptr(GArray) probes = list_probes(capture, session->archive);
    if (!probes->len)
        return FAIL(
            error, "%s: holds no digital channel; in Logic 2, use Export Data, and give the folder",
            capture->name);
    if (probes->len > SAL_CHANNEL_LIMIT)
        return FAIL(error, "%s: more channels than the limit of %d; save only those of the line",
                    capture->name, SAL_CHANNEL_LIMIT);
    for (guint i = 0; i < probes->len; i++)
        if (!add_probe(capture, session, &g_array_index(probes, Probe, i), error))
            return false;
    return true;
}

static bool sal_open(Capture *capture, Error *error)
{
    Session *session = capture->state = g_new0(Session, 1);
    session->channels = g_ptr_array_new_with_free_func(sal_channel_close);
    session->archive = archive_open(capture->input, error);
    if (!session->archive)
        return false;
    if (!add_probes(capture, session, error)) {
        archive_was_cut(session->archive, error);
        return false;
    }
    session->incomplete = !sal_meta_apply(capture, session->archive, &session->damage);
    session->incomplete |= archive_was_cut(session->archive, &session->damage);
    session->merge = merge_new(capture);
    for (guint i = 0; i < session->channels->len; i++)
        merge_add(session->merge,
                  (Strand){session->channels->pdata[i], sal_channel_read, (int)i, 1});
    return true;
}

static ReadStatus sal_read(Capture *capture, Batch *batch, Error *error)
{
    Session *session = capture->state;
    ReadStatus status = merge_read(session->merge, batch, error);
    return status == READ_END && session->incomplete ? DAMAGED(error, "%s", session->damage.text)
                                                     : status;
}

static void sal_close(Capture *capture)
{
    Session *session = capture->state;
    merge_free(session->merge);
    g_ptr_array_unref(session->channels);
    archive_close(session->archive);
    g_free(session);
}

const CaptureFormat sal_format = {
    .name = "sal", .probe = sal_probe, .open = sal_open, .read = sal_read, .close = sal_close};
