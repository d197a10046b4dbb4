#include "capture/provenance.h"

#include <inttypes.h>
#include <string.h>

#define STAMPS "stamps"
#define EVERY "all"

static const char *const parity_bits[] = {"unknown", "kept", "stripped", "drawn"};

static const char *yes_no(bool value)
{
    return value ? "yes" : "no";
}

/* Its channel, its traits by their letters, and three times in picoseconds. */
static void write_stamping(GString *line, const char *channel, const Stamping *stamping)
{
    if (!stamping_is_exact(stamping))
        g_string_append_printf(line, "%s:%s%s%s%s:%" PRId64 ":%" PRId64 ":%" PRId64 ",", channel,
                               stamping->written ? "w" : "", stamping->received ? "r" : "",
                               stamping->held ? "h" : "", stamping->hides_breaks ? "b" : "",
                               stamping->closest, stamping->doubt.early, stamping->doubt.late);
}

static Stamping worst_stamping(const CaptureInfo *info)
{
    Stamping worst = {0};
    for (size_t i = 0; i < info->channel_count; i++) {
        const Stamping *own = &info->channels[i].stamping;
        worst.written |= own->written;
        worst.received |= own->received;
        worst.hides_breaks |= own->hides_breaks;
        worst.doubt.early = MAX(worst.doubt.early, own->doubt.early);
        worst.doubt.late = MAX(worst.doubt.late, own->doubt.late);
    }
    return worst;
}

static void write_stampings(GString *line, const CaptureInfo *info)
{
    /* The channels that are found in tones are not numbered as these are. */
    Stamping worst = worst_stamping(info);
    if (info->modem)
        write_stamping(line, EVERY, &worst);
    for (size_t i = 0; i < info->channel_count && !info->modem; i++)
        write_stamping(line, format_number((double)i, 0).text, &info->channels[i].stamping);
    g_string_append(line, "exact");
}

char *provenance_write(const CaptureInfo *info)
{
    GString *line = g_string_new(NULL);
    g_string_printf(line,
                    "markspace 1 uncertainty_ps=%" PRId64
                    " edges=%s breaks=%s loose=%s synthetic=%s parity_bit=%s%s%s",
                    info->uncertainty, yes_no(info->edges), yes_no(info->breaks),
                    yes_no(info->loose_bytes), yes_no(info->synthetic),
                    parity_bits[info->parity_bit], info->driven ? " driven=yes" : "",
                    info->untimed_breaks ? " untimed_breaks=yes" : "");
    if (info->unclear)
        g_string_append_printf(line, " unclear_from_ps=%" PRId64, info->unclear_from);
    write_stampings(g_string_append(line, " " STAMPS "="), info);
    return g_string_free(line, FALSE);
}

static bool read_span(const char *text, Time *span)
{
    return g_ascii_string_to_signed(text, 10, 0, TIME_LIMIT, span, NULL) &&
           (*span = MIN(*span, DAY), true);
}

static bool read_stamping(CaptureInfo *info, const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 6);
    if (g_strv_length(parts) != 5)
        return false;
    Stamping stamping = {.written = strchr(parts[1], 'w'),
                         .received = strchr(parts[1], 'r'),
                         .held = strchr(parts[1], 'h'),
                         .hides_breaks = strchr(parts[1], 'b')};
    bool every = !strcmp(parts[0], EVERY);
    guint64 channel = 0, last = info->channel_count ? info->channel_count - 1 : CHANNEL_LIMIT;
    if (!(every || g_ascii_string_to_unsigned(parts[0], 10, 0, last, &channel, NULL)) ||
        !read_span(parts[2], &stamping.closest) || !read_span(parts[3], &stamping.doubt.early) ||
        !read_span(parts[4], &stamping.doubt.late))
        return false;
    for (size_t i = 0; i < info->channel_count; i++)
        if (every || i == channel)
            info->channels[i].stamping = stamping;
    return true;
}

static bool read_stampings(CaptureInfo *info, const char *text, Error *error)
{
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++)
        if (item[1] ? !read_stamping(info, *item) : strcmp(*item, "exact") != 0)
            return FAIL(error, "the remark on its timestamps is damaged; copy the file again");
    return true;
}

bool provenance_has_stamping(const char *text)
{
    return strstr(text, " " STAMPS "=") != NULL;
}

static void read_field(CaptureInfo *info, const char *key, const char *value)
{
    bool yes = !g_ascii_strcasecmp(value, "yes");
    gint64 number;
    if (!strcmp(key, "uncertainty_ps") &&
        g_ascii_string_to_signed(value, 10, 1, DAY, &number, NULL))
        info->uncertainty = info->edges ? MAX(info->uncertainty, number) : number;
    else if (!strcmp(key, "unclear_from_ps"))
        info->unclear =
            g_ascii_string_to_signed(value, 10, 0, TIME_LIMIT, &info->unclear_from, NULL);
    else if (!strcmp(key, "edges"))
        info->edges = info->edges && yes;
    else if (!strcmp(key, "breaks"))
        info->breaks = yes;
    else if (!strcmp(key, "loose"))
        info->loose_bytes = yes;
    else if (!strcmp(key, "synthetic"))
        info->synthetic = yes;
    else if (!strcmp(key, "driven"))
        info->driven = yes;
    else if (!strcmp(key, "untimed_breaks"))
        info->untimed_breaks = yes;
    for (size_t i = 0; i < G_N_ELEMENTS(parity_bits); i++)
        if (!strcmp(key, "parity_bit") && !strcmp(value, parity_bits[i]))
            info->parity_bit = (ParityBit)i;
}

bool provenance_read(CaptureInfo *info, const char *text, Error *error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_auto(GStrv) words = g_strsplit(g_strstrip(lower), " ", 32);
    if (g_strv_length(words) < 3 || strcmp(words[0], "markspace") || !strchr(words[2], '='))
        return true;
    if (strcmp(words[1], "1"))
        return FAIL(error, "recorded in version %s of markspace's format; this program reads 1",
                    words[1]);
    for (char **word = words + 2; *word; word++) {
        char *value = strchr(*word, '=');
        if (!value)
            continue;
        *value++ = '\0';
        if (!strcmp(*word, STAMPS) && !read_stampings(info, value, error))
            return false;
        read_field(info, *word, value);
    }
    return true;
}
