/* serial:DEVICE[,DEVICE]: one or two serial ports that only listen, as tx and rx. */
#include "capture/bytes/direction.h"
#include "capture/live/ports/backend.h"

#include <math.h>

#define LOOK_PERIOD (4 * MILLISECOND)
#define READ_PERIOD (50 * MILLISECOND)
/* What writes to a pty runs on this machine, and is held up together with us. */
#define PTY_ABSENCE_LIMIT SECOND

typedef struct {
    Port *ports[DIRECTIONS];
    Direction directions[DIRECTIONS];
    unsigned count;
    Timeline timeline;
    Time character;
    Deadline opened;
    Time last_look;
    bool begun, ended;
    Error why_ended;
} Tap;

/* Time 0 is the start of a character that arrives just as the tap opens. */
static Time tap_clock(const Tap *tap)
{
    return MIN(time_since(tap->opened) + tap->character, TIME_LIMIT);
}

static bool add_channels(Capture *capture, Tap *tap, Error *error)
{
    CaptureInfo *info = &capture->info;
    info->breaks = true;
    info->parity_bit = port_abilities(tap->ports[TX])->parity_bit;
    for (unsigned i = 0; i < tap->count; i++) {
        const PortAbilities *abilities = port_abilities(tap->ports[i]);
        info->breaks &= abilities->hears_break;
        if (abilities->parity_bit != info->parity_bit)
            info->parity_bit = PARITY_BIT_UNKNOWN;
        direction_init(&tap->directions[i], &tap->timeline);
        Channel *channel = direction_add_channel(&tap->directions[i], capture, (int)i, error);
        if (!channel)
            return false;
        channel->framing = capture->options.framing;
        channel->stamping = (Stamping){.received = true,
                                       .held = abilities->holds_bytes,
                                       .hides_breaks = abilities->hides_break};
    }
    for (unsigned i = 0; i < tap->count; i++)
        if (!direction_add_leads(&tap->directions[i], capture,
                                 port_abilities(tap->ports[i])->reads_leads, i == RX ? "rx." : "",
                                 error))
            return false;
    return true;
}

static bool tap_open(Capture *capture, Error *error)
{
    Tap *tap = capture->state = g_new0(Tap, 1);
    timeline_init(&tap->timeline, capture);
    g_auto(GStrv) devices = g_strsplit(capture->address, ",", -1);
    guint count = g_strv_length(devices);
    if (count < 1 || count > DIRECTIONS)
        return FAIL(error, "%s: name one device, or two with a comma between", capture->name);
    PortOptions options = {.framing = capture->options.framing};
    Framing uart;
    for (; tap->count < count; tap->count++) {
        const char *device = devices[tap->count];
        g_autofree char *name = g_strconcat(capture->format->scheme, device, NULL);
        tap->ports[tap->count] = port_open_kind(&tapped_port, name, device, &options, error);
        if (!tap->ports[tap->count])
            return false;
    }
    if (!uart_framing(&options.framing, &uart, error))
        return false;
    tap->character = llround(framing_interval(options.framing.bits ? &options.framing : &uart));
    tap->opened = deadline_in(0);
    tap->last_look = tap->character;
    describe_byte_source(capture, TAP_UNCERTAINTY);
    capture->info.epoch_us = g_get_real_time() - tap->character / MICROSECOND;
    return add_channels(capture, tap, error);
}

/* An input with nothing wired to it reads OFF, so a lead is unknown until it has been ON. */
static void take_leads(Direction *direction, Time time, unsigned on)
{
    unsigned wired = direction->ever_on | on;
    direction_take(direction, time, (PortInput){PORT_LEADS, direction->on, 0}, wired);
    direction_take(direction, time, (PortInput){PORT_LEADS, on, 0}, wired);
}

/* Input that may have waited for longer than the uncertainty has no time that can be trusted. */
static void mind_absence(Capture *capture, Tap *tap, unsigned which, Time absence)
{
    Time usual = port_abilities(tap->ports[which])->uart ? TAP_UNCERTAINTY : PTY_ABSENCE_LIMIT;
    if (absence <= MAX(usual, byte_uncertainty(capture)))
        return;
    capture_note(capture, "%s: not read for %s, so what came meanwhile has no time", capture->name,
                 format_duration((double)absence).text);
    timeline_add(&tap->timeline, SIGNAL_LOST, tap->last_look - tap->character,
                 tap->directions[which].channel, 0, 0);
}

static void take_input(Capture *capture, Tap *tap, unsigned which, Time now)
{
    Port *port = tap->ports[which];
    Direction *direction = &tap->directions[which];
    PortInput input = port_next(port, &tap->why_ended);
    if (input.news != PORT_QUIET && input.news != PORT_CLOSED)
        mind_absence(capture, tap, which, now - tap->last_look);
    for (; input.news != PORT_QUIET && input.news != PORT_CLOSED;
         input = port_next(port, &tap->why_ended)) {
        Time start = now - tap->character;
        if (input.news == PORT_LEADS)
            take_leads(direction, now, input.value);
        else if (input.news == PORT_LOST) /* of bytes only: the leads are still known */
            timeline_add(&tap->timeline, SIGNAL_LOST, start, direction->channel, 0, 0);
        else
            direction_take(direction, start, input, 0);
    }
    tap->ended |= input.news == PORT_CLOSED;
}

/* A port that has leads opens by reporting them. */
static void take_first_leads(Tap *tap)
{
    for (unsigned i = 0; i < tap->count; i++) {
        if (!port_abilities(tap->ports[i])->reads_leads)
            continue;
        PortInput leads = port_next(tap->ports[i], &tap->why_ended);
        direction_take(&tap->directions[i], 0, leads, leads.value);
    }
    tap->begun = true;
}

/* Returns whether all was quiet. */
static bool look(Capture *capture, Tap *tap)
{
    struct pollfd descriptors[DIRECTIONS];
    for (unsigned i = 0; i < tap->count; i++)
        descriptors[i] = (struct pollfd){.fd = tap->ports[i]->fd, .events = POLLIN};
    int ready = wait_for_any(descriptors, tap->count, LOOK_PERIOD);
    for (unsigned i = 0; i < tap->count; i++)
        port_collect(tap->ports[i], 0);
    Time now = tap_clock(tap);
    for (unsigned i = 0; i < tap->count; i++)
        take_input(capture, tap, i, now);
    tap->last_look = now;
    if (now == TIME_LIMIT) {
        error_set(&tap->why_ended, "%s: reached the limit of 100 days", capture->name);
        tap->ended = true;
    }
    return !ready;
}

static ReadStatus tap_read(Capture *capture, Batch *batch, Error *error)
{
    Tap *tap = capture->state;
    if (!tap->begun)
        take_first_leads(tap);
    Deadline deadline = deadline_in(READ_PERIOD);
    while (!tap->ended && look(capture, tap) && deadline_left(deadline))
        continue;
    /* A character that has not yet arrived began no earlier than this. */
    bool whole = timeline_release(&tap->timeline, tap->last_look - tap->character, batch);
    return whole && tap->ended ? DAMAGED(error, "%s", tap->why_ended.text) : READ_MORE;
}

static void tap_close(Capture *capture)
{
    Tap *tap = capture->state;
    for (unsigned i = 0; i < tap->count; i++)
        port_close(tap->ports[i]);
    timeline_clear(&tap->timeline);
    g_free(tap);
}

const CaptureFormat tap_format = {
    .name = "serial", .scheme = "serial:", .open = tap_open, .read = tap_read, .close = tap_close};
