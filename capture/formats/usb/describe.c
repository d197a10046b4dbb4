#include "capture/formats/usb/describe.h"

/* A frame of the bus, and as long again for the host to take note. */
#define BUS_UNCERTAINTY (2 * MILLISECOND)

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

static void note_port(Capture *capture, const Adapter *rehearsal, bool first)
{
    const History *history = &rehearsal->history;
    const Chip *chip = rehearsal->port.chip;
    Label name = usb_port_name(&rehearsal->port);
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
               "parity or framing errors that name no byte, and count as lost");
}

void usb_describe(Capture *capture, const Adapter *rehearsals, size_t count, Time clock_step)
{
    CaptureInfo *info = &capture->info;
    info->start = TIME_NEVER;
    info->uncertainty = BUS_UNCERTAINTY + clock_step;
    info->breaks = true;
    bool stripped = true;
    for (const Adapter *each = rehearsals; each < rehearsals + count; each++) {
        info->start = MIN(info->start, each->history.first);
        info->breaks &=
            each->history.heard_break || (each->port.chip && each->port.chip->reports_breaks);
        stripped &= each->history.framing.bits && each->history.framing.parity != 'N';
        note_port(capture, each, each == rehearsals);
    }
    info->parity_bit = stripped ? PARITY_BIT_STRIPPED : PARITY_BIT_UNKNOWN;
}

/* A status speaks of leads whether they are wired or not; the host sets only those it has. */
static unsigned leads_shown(const Adapter *rehearsal, int side)
{
    const Direction *direction = &rehearsal->sides[side];
    if (side == RX)
        return direction->ever_on;
    return direction->known & ~(rehearsal->history.flow_controlled ? (unsigned)PORT_RTS : 0);
}

bool usb_add_channels(Capture *capture, Adapter *adapter, const Adapter *rehearsal, Error *error)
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
        channel->framing = rehearsal->history.framing;
    }
    for (int side = 0; side < DIRECTIONS; side++)
        if (!direction_add_leads(&adapter->sides[side], capture, leads_shown(rehearsal, side),
                                 first ? "" : address, error))
            return false;
    return true;
}
