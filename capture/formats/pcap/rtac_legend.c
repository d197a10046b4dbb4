#include "capture/formats/pcap/rtac.h"
#include "capture/provenance.h"

#include <inttypes.h>
#include <string.h>

#define HEADING "markspace-rtac "
#define VERSION "1"

const char *rtac_slot_name(int slot)
{
    return slot < DIRECTIONS                ? direction_names[slot]
           : slot < DIRECTIONS + LEAD_COUNT ? lead_names[slot - DIRECTIONS].name
                                            : "mbok";
}

int rtac_find_slot(Span text)
{
    for (int slot = 0; slot < RTAC_SLOTS; slot++) {
        size_t length = strlen(rtac_slot_name(slot));
        if (span_starts_with(text, rtac_slot_name(slot)) &&
            (text.size == length || text.data[length] == ' '))
            return slot;
    }
    return NO_SLOT;
}

bool rtac_slot_fits(int slot, const Channel *channel)
{
    const char *name = rtac_slot_name(slot);
    return !g_ascii_strcasecmp(channel->name, name) ||
           (channel->alias && !g_ascii_strcasecmp(channel->alias, name));
}

/* Inversion is left out: bytes and leads are stored by what they mean. */
static void write_channel(GString *legend, const Channel *channel, int slot)
{
    g_string_append_printf(legend, "%s name=", rtac_slot_name(slot));
    g_string_append_uri_escaped(legend, channel->name, NULL, FALSE);
    /* A lead that only borrows a spare bit must not pass for the RS-232 lead of that bit. */
    if (slot < DIRECTIONS || rtac_slot_fits(slot, channel))
        g_string_append_printf(legend, " alias=%s", rtac_slot_name(slot));
    char baud[G_ASCII_DTOSTR_BUF_SIZE];
    if (slot < DIRECTIONS && channel->framing.baud > 0)
        g_string_append_printf(legend, " baud=%s",
                               g_ascii_formatd(baud, sizeof baud, "%.15g", channel->framing.baud));
    if (slot < DIRECTIONS && channel->framing.bits)
        g_string_append_printf(legend, " frame=%s", framing_label(&channel->framing).text);
    g_string_append_c(legend, '\n');
}

char *rtac_legend_write(const CaptureInfo *info, const int *slots)
{
    g_autofree char *provenance = provenance_write(info);
    GString *legend = g_string_new(NULL);
    g_string_printf(legend, HEADING VERSION " start_ps=%" PRId64 "\n%s\n", info->start, provenance);
    for (size_t i = 0; i < info->channel_count; i++)
        write_channel(legend, &info->channels[i], slots[i]);
    return g_string_free(legend, FALSE);
}

bool rtac_is_legend(Span payload)
{
    return span_starts_with(payload, HEADING);
}

/* The value of `key` (" name=") in the line, to g_free; NULL if there is none. */
static char *field(const char *line, const char *key)
{
    const char *found = strstr(line, key);
    if (!found)
        return NULL;
    const char *value = found + strlen(key);
    return g_uri_unescape_segment(value, value + strcspn(value, " "), NULL);
}

static bool read_channel(Capture *capture, const char *line, int *channels, Error *error)
{
    int slot = rtac_find_slot((Span){line, strlen(line)});
    g_autofree char *name = field(line, " name=");
    g_autofree char *baud = field(line, " baud=");
    g_autofree char *frame = field(line, " frame=");
    if (slot == NO_SLOT || channels[slot] != NO_CHANNEL || !name)
        return FAIL(error, "'%.60s' does not describe a new channel", line);
    channels[slot] = (int)capture->info.channel_count;
    Channel *channel =
        capture_add_channel(capture, name, slot < DIRECTIONS ? CHANNEL_BYTES : CHANNEL_LEAD, error);
    if (!channel)
        return false;
    channel->alias = field(line, " alias=");
    return (!baud || framing_parse_baud(&channel->framing, baud, error)) &&
           (!frame || framing_parse_frame(&channel->framing, frame, error));
}

bool rtac_legend_read(Capture *capture, Span payload, int *channels, Error *error)
{
    g_autofree char *text = g_strndup(payload.data, payload.size);
    g_auto(GStrv) lines = g_strsplit(text, "\n", RTAC_SLOTS + 4);
    if (!g_str_has_prefix(text, HEADING VERSION " "))
        return FAIL(
            error,
            "recorded in another version of markspace's format; this program reads " VERSION);
    g_autofree char *start = field(lines[0], " start_ps=");
    if (!start || g_strv_length(lines) < 3 ||
        !g_ascii_string_to_signed(start, 10, -TIME_LIMIT, TIME_LIMIT, &capture->info.start, NULL))
        return FAIL(error, "the description of the recording is damaged");
    for (char **line = lines + 2; *line && **line; line++)
        if (!read_channel(capture, *line, channels, error))
            return false;
    return provenance_read(&capture->info, lines[1], error);
}
