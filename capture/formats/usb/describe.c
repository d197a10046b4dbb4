#include "capture/formats/usb/describe.h"

#include "capture/formats/usb/timing.h"

Label usb_port_name(const UsbPort *port)
{
    Label name;
    unsigned endpoint = port->endpoints[RX] ? port->endpoints[RX] : port->endpoints[TX];
    g_snprintf(name.text, sizeof name.text, "%u.%u.%u", port->device >> 16, port->device & 0xFFFF,
               endpoint & ENDPOINT_NUMBER);
    return name;
}

bool usb_port_matches(const UsbPort *port, const char *wanted)
{
    Label name = usb_port_name(port);
    if (!wanted || !strcmp(name.text, wanted))
        return true;
    *strrchr(name.text, '.') = '\0';
    return !strcmp(name.text, wanted) || !strcmp(strchr(name.text, '.') + 1, wanted);
}

static void note_count(Capture *capture, const char *port, unsigned count, const char *what)
{
    if (count)
        capture_note(capture, "%s: USB %s: %s: %u", capture->name, port, what, count);
}

static void note_delay(Capture *capture, const char *port, Time delay, const char *what)
{
    if (delay > capture->info.uncertainty && !capture->options.uncertainty)
        capture_note(capture, "%s: USB %s: %s by up to %s (--uncertainty)", capture->name, port,
                     what, format_duration((double)delay).text);
}

static void note_port(Capture *capture, const Adapter *scanned, bool first)
{
    const History *history = &scanned->history;
    const Chip *chip = scanned->port.chip;
    Label name = usb_port_name(&scanned->port);
    g_autofree char *channels =
        first ? g_strdup("tx and rx") : g_strdup_printf("%s.tx and %s.rx", name.text, name.text);
    capture_note(capture, "%s: USB %s (%s) is %s", capture->name, name.text,
                 chip ? chip->name : "of no known kind, so taken as bare bytes", channels);
    if (history->framing_changed)
        capture_note(capture, "%s: USB %s: its settings change; the most used are taken throughout",
                     capture->name, name.text);
    note_count(capture, name.text, history->failed_writes, "writes that failed, and are left out");
    note_count(capture, name.text, history->cut_transfers, "transfers cut by the snap length");
    note_count(capture, name.text, history->stray_faults,
               "errors that name no byte, and count as lost");
    note_delay(capture, name.text, usb_stamping(scanned, TX).doubt.late,
               history->held_up ? "flow control may have held writes back"
                                : "the adapter held writes back");
    note_delay(capture, name.text, usb_stamping(scanned, RX).doubt.early,
               "received bytes may be stamped late");
    note_delay(capture, name.text, scanned->sides[RX].ever_on ? usb_lead_delay(scanned) : 0,
               "a lead's change may be stamped late");
}

void usb_describe(Capture *capture, const Adapter *scanned, size_t count, Time clock_step)
{
    CaptureInfo *info = &capture->info;
    info->start = TIME_NEVER;
    info->uncertainty = 0;
    /* A write is stamped before its first unit, and a read after its last. */
    info->loose_bytes = info->breaks = true;
    bool stripped = true;
    for (const Adapter *each = scanned; each < scanned + count; each++) {
        info->start = MIN(info->start, each->history.first);
        info->uncertainty = MAX(info->uncertainty, usb_uncertainty(each, clock_step));
        info->breaks &= adapter_shows_breaks(each);
        stripped &= each->history.framing.bits && each->history.framing.parity != 'N';
    }
    for (const Adapter *each = scanned; each < scanned + count; each++)
        note_port(capture, each, each == scanned);
    info->parity_bit = stripped ? PARITY_BIT_STRIPPED : PARITY_BIT_UNKNOWN;
}

/* A status speaks of leads whether they are wired or not; the host sets only those it has. */
static unsigned leads_shown(const Adapter *scanned, int side)
{
    const Direction *direction = &scanned->sides[side];
    if (side == RX)
        return direction->ever_on;
    return direction->known & ~(scanned->history.flow_controlled ? (unsigned)PORT_RTS : 0);
}

bool usb_add_channels(Capture *capture, Adapter *adapter, const Adapter *scanned, Error *error)
{
    g_autofree char *address = g_strconcat(usb_port_name(&adapter->port).text, ".", NULL);
    bool first = !capture->info.channel_count;
    for (int side = 0; side < DIRECTIONS; side++) {
        if (!adapter->port.endpoints[side])
            continue;
        Channel *channel = direction_add_channel(&adapter->sides[side], capture, side, error);
        if (!channel)
            return false;
        char *full_name = g_strconcat(address, channel->name, NULL);
        if (first) {
            channel->alias = full_name;
        } else {
            g_free(channel->name);
            channel->name = full_name;
        }
        channel->framing = scanned->history.framing;
        channel->stamping = usb_stamping(scanned, side);
    }
    for (int side = 0; side < DIRECTIONS; side++)
        if (!direction_add_leads(&adapter->sides[side], capture, leads_shown(scanned, side),
                                 first ? "" : address, error))
            return false;
    direction_delay_leads(&adapter->sides[RX], capture, usb_lead_delay(scanned));
    return true;
}
