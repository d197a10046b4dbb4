/* A real port, in real time. One end of it must give characters their time on the line. If that is
 * the far end, a byte is written as its character starts and arrives as its character ends; if it
 * is here, the other way round. */
#include "capture/bytes/handovers.h"
#include "conformance/drive/wire.h"

#include <math.h>
#include <string.h>

/* The longest single wait, so that being kept from running shows; and what does not count as that.
 */
#define SLICE (10 * MILLISECOND)
#define PUNCTUAL (2 * MILLISECOND)
/* RFC 2217 ends need this long to show what they carry. */
#define SETTLING (300 * MILLISECOND)

/* More characters than this, waiting for their time on the line, are no dialogue. */
enum { BACKLOG_LIMIT = 4096 };

typedef struct {
    Wire wire;
    Port *port;
    bool uart_here;
    gint64 origin_us;
    Time stated_uncertainty;
    bool vouched;    /* by the user */
    GQueue arriving; /* Events, until they end */
    Time write_at;   /* TIME_NEVER unless `byte` waits to be written */
    uint8_t byte;
    Time held_for;      /* from the start of its character */
    Time watched_until; /* when the port was last known to have nothing */
    Time break_until;   /* TIME_NEVER unless it is sending one */
    Time peer_break;    /* when the peer's began, or TIME_NEVER */
    bool peer_break_told;
    unsigned own_leads, peer_leads, known_leads;
} PortWire;

static unsigned circuit_bit(const Source *lead)
{
    static const char *const circuits[] = {"rts", "dtr", "cts", "dsr", "dcd", "ring"};
    for (size_t i = 0; i < G_N_ELEMENTS(circuits); i++)
        if (!strcmp(lead->circuit, circuits[i]))
            return 1U << i;
    return 0;
}

static Time read_clock(PortWire *self)
{
    return self->wire.now = (g_get_monotonic_time() - self->origin_us) * MICROSECOND;
}

/* What is sent late is logged when it went, so that the peer is not charged with the delay. */
static Time sent_at(PortWire *self, Time due)
{
    return read_clock(self) - due > PUNCTUAL ? self->wire.now : due;
}

static bool write_byte(PortWire *self, Error *error)
{
    Time start = sent_at(self, self->write_at) - self->held_for;
    self->write_at = TIME_NEVER;
    wire_log(&self->wire, SIGNAL_BYTE, start, self->wire.role, self->byte, 0);
    return port_send(self->port, self->byte, error);
}

static bool port_wire_send(Wire *wire, const Emission *emission, Error *error)
{
    PortWire *self = (PortWire *)wire;
    const Source *source = &wire->suite->sources[emission->source];
    if (emission->kind == NOTE_LEAD) {
        self->own_leads = emission->value ? self->own_leads | circuit_bit(source)
                                          : self->own_leads & ~circuit_bit(source);
        wire_log(wire, SIGNAL_LEVEL, sent_at(self, emission->start), emission->source,
                 !emission->value, 0);
        return port_set_leads(self->port, self->own_leads, error);
    }
    Event event = emission_heard(emission, &source->framing);
    if (event.kind == EVENT_BREAK) {
        self->break_until = event.end;
        wire_log(wire, SIGNAL_LEVEL, sent_at(self, event.time), emission->source, 0, 0);
        return port_break(self->port, true, error);
    }
    if (event.kind != EVENT_CHAR)
        return true;
    unsigned spoilt = (event.flags & FAULT_PARITY ? 1U : 0) << source->framing.bits;
    self->byte = (uint8_t)(framing_word(&source->framing, event.value) ^ spoilt);
    self->held_for = self->uart_here ? MIN(emission->length, event.end - event.time) : 0;
    self->write_at = emission->start + self->held_for;
    return self->uart_here || write_byte(self, error);
}

static bool finish_what_is_due(PortWire *self, Error *error)
{
    Wire *wire = &self->wire;
    if (wire->now >= self->break_until) {
        self->break_until = TIME_NEVER;
        wire_log(wire, SIGNAL_LEVEL, wire->now, wire->role, 1, 0);
        return port_break(self->port, false, error);
    }
    return wire->now < self->write_at || write_byte(self, error);
}

/* What the port says of its timestamps, unless the user has stated their uncertainty. */
static void describe_stamping(PortWire *self)
{
    Wire *wire = &self->wire;
    const PortAbilities *can = port_abilities(self->port);
    wire->channels[wire->channel_of[!wire->role]].stamping.hides_breaks = can->hides_break;
    for (int lead = wire->suite->line_count; lead < wire->suite->source_count; lead++)
        if (wire->channel_of[lead] >= 0 && wire->suite->sources[lead].driver != wire->role)
            wire->channels[wire->channel_of[lead]].stamping.doubt.early =
                self->vouched ? 0 : can->lead_delay;
}

/* A FIFO's batch is laid out from when it came, which is `behind` later than its last character. */
static void allow_for_fifo(PortWire *self, const Framing *framing, Time behind)
{
    Doubt *doubt = &self->wire.channels[self->wire.channel_of[!self->wire.role]].stamping.doubt;
    Time hold = llround(FIFO_IDLE_UNITS * framing_unit(framing));
    if (port_abilities(self->port)->holds_bytes && !self->vouched &&
        2 * hold > self->stated_uncertainty)
        doubt->early = MAX(doubt->early, behind + hold);
}

static void take_character(PortWire *self, const PortInput *input)
{
    Wire *wire = &self->wire;
    const Framing *framing = &wire->suite->sources[!wire->role].framing;
    Time interval = llround(framing_interval(framing));
    Time start = MAX(self->uart_here ? wire->now : wire->now - interval, wire->peer_free_at);
    allow_for_fifo(self, framing, start - (wire->now - interval));
    bool is_byte = input->news == PORT_BYTE;
    unsigned value = input->value & ((1U << framing->bits) - 1);
    bool right = framing->bits > 7 || input->value == framing_word(framing, value);
    /* A byte with its top bit clear may only have had its parity stripped. */
    bool doubtful = !right && input->value == value && wire->info.parity_bit != PARITY_BIT_KEPT;
    Event event = {.time = start,
                   .end = start + interval,
                   .kind = is_byte ? EVENT_CHAR : EVENT_BREAK,
                   .channel = (uint16_t)!wire->role,
                   .value = (uint16_t)value,
                   .flags = !is_byte   ? EVENT_OPEN | EVENT_UNTIMED
                            : doubtful ? EVENT_NO_PARITY
                            : right    ? 0
                                       : FAULT_PARITY,
                   .distortion = NAN,
                   .stop = NAN};
    wire_log(wire, is_byte ? SIGNAL_BYTE : SIGNAL_BREAK, start, !wire->role, input->value,
             input->flags);
    wire_note_peer(wire, start, event.end);
    g_queue_push_tail(&self->arriving, g_memdup2(&event, sizeof event));
}

static void take_leads(PortWire *self, Player *player, unsigned on)
{
    Wire *wire = &self->wire;
    for (int lead = wire->suite->line_count; lead < wire->suite->source_count; lead++) {
        unsigned bit = circuit_bit(&wire->suite->sources[lead]);
        bool known = self->known_leads & bit;
        if (wire->channel_of[lead] < 0 || wire->suite->sources[lead].driver == wire->role ||
            (known && !((on ^ self->peer_leads) & bit)))
            continue;
        Time time = known ? wire->now : 0;
        self->known_leads |= bit;
        wire_log(wire, SIGNAL_LEVEL, time, lead, !(on & bit), 0);
        player_hear(player, &(Event){.time = time,
                                     .end = time,
                                     .kind = EVENT_LEAD,
                                     .channel = (uint16_t)lead,
                                     .value = (on & bit) != 0,
                                     .flags = known ? 0 : EVENT_INITIAL});
    }
    self->peer_leads = on;
}

static void tell_of_break(PortWire *self, Player *player)
{
    Wire *wire = &self->wire;
    self->peer_break_told = true;
    wire_note_peer(wire, self->peer_break, wire->now);
    player_hear(player, &(Event){.time = self->peer_break,
                                 .end = wire->now,
                                 .kind = EVENT_BREAK,
                                 .channel = (uint16_t)!wire->role});
}

static void take_break_edge(PortWire *self, Player *player, bool on)
{
    Wire *wire = &self->wire;
    if (on == (self->peer_break != TIME_NEVER))
        return;
    wire_log(wire, SIGNAL_LEVEL, wire->now, !wire->role, !on, 0);
    if (!on && !self->peer_break_told)
        tell_of_break(self, player);
    if (!on)
        player_hear_break_end(player, !wire->role, wire->now);
    self->peer_break = on ? wire->now : TIME_NEVER;
    self->peer_break_told = false;
}

static bool take_input(PortWire *self, Player *player, PortInput input, Error *error)
{
    switch (input.news) {
    case PORT_BYTE:
    case PORT_BREAK: take_character(self, &input); break;
    case PORT_BREAK_ON:
    case PORT_BREAK_OFF: take_break_edge(self, player, input.news == PORT_BREAK_ON); break;
    case PORT_LEADS: take_leads(self, player, input.value); break;
    case PORT_LOST:
        wire_log(&self->wire, SIGNAL_LOST, self->wire.now, !self->wire.role, 0, 0);
        break;
    case PORT_QUIET: break;
    case PORT_CLOSED: return false;
    }
    return self->arriving.length <= BACKLOG_LIMIT ||
           FAIL(error, "the peer is sending far faster than the line could carry");
}

/* What came while this process was kept from running is stamped late, by at most that long. */
static PortInput receive(PortWire *self, Time due, Error *error)
{
    Time began = read_clock(self);
    due = MAX(due, began);
    PortInput input = port_receive(self->port, due - began, error);
    Time now = read_clock(self), blind = began - self->watched_until + MAX(0, now - due);
    self->watched_until = MIN(now, due);
    CaptureInfo *info = &self->wire.info;
    if (input.news != PORT_QUIET && blind > PUNCTUAL)
        info->uncertainty = MAX(info->uncertainty, self->stated_uncertainty + blind);
    return input;
}

static bool port_wire_listen(Wire *wire, Player *player, Time until, Error *error)
{
    PortWire *self = (PortWire *)wire;
    take_leads(self, player, self->peer_leads);
    const Event *next = g_queue_peek_head(&self->arriving);
    Time notice = self->peer_break == TIME_NEVER || self->peer_break_told
                      ? TIME_NEVER
                      : self->peer_break + wire->suite->playbook->devices[wire->role].break_after;
    Time due = MIN(MIN(until, notice), MIN(self->write_at, self->break_until));
    due = MIN(MIN(due, next ? next->end : TIME_NEVER), wire->now + SLICE);
    due = MAX(due, wire->now);
    PortInput input = receive(self, due, error);
    wire->info.breaks |= port_abilities(self->port)->hears_break;
    if (!take_input(self, player, input, error) || !finish_what_is_due(self, error))
        return false;
    if (wire->now >= notice && self->peer_break != TIME_NEVER && !self->peer_break_told)
        tell_of_break(self, player);
    while ((next = g_queue_peek_head(&self->arriving)) && next->end <= wire->now) {
        g_autofree Event *event = g_queue_pop_head(&self->arriving);
        player_hear(player, event);
    }
    return true;
}

static void port_wire_close(Wire *wire)
{
    PortWire *self = (PortWire *)wire;
    port_close(self->port);
    g_queue_clear_full(&self->arriving, g_free);
}

/* Learns what the port carries and how the peer's leads stand. Characters that come meanwhile are
 * the first of the dialogue. */
static void settle(PortWire *self, Time span, GArray *early)
{
    Error error;
    do {
        PortInput input = port_receive(self->port, MAX(0, span - read_clock(self)), &error);
        if (input.news == PORT_LEADS)
            self->peer_leads = input.value;
        else if (input.news != PORT_QUIET)
            g_array_append_val(early, input);
    } while (!early->len && read_clock(self) < span);
}

static bool is_nearby(const char *address, const PortAbilities *can)
{
    if (g_str_has_prefix(address, "serial:"))
        return !can->uart;
    const char *host =
        strchr(address + (g_str_has_prefix(address, "listen:") ? strlen("listen:") : 0), ':') + 1;
    return !strchr(host, ':') || g_str_has_prefix(host, "127.") ||
           g_str_has_prefix(host, "localhost:") || g_str_has_prefix(host, "[::1]");
}

static void describe_port(PortWire *self, const char *address, const WireOptions *options)
{
    Wire *wire = &self->wire;
    const PortAbilities *can = port_abilities(self->port);
    bool serves = g_str_has_prefix(address, "listen:rfc2217:");
    self->uart_here =
        options->uart ? options->uart == UART_HERE : serves || (!options->emulating && !can->uart);
    self->stated_uncertainty = options->uncertainty
                                   ? options->uncertainty
                                   : (is_nearby(address, can) ? 5 : 20) * MILLISECOND;
    wire->view = (View){.breaks = can->sends_break, .writes_ahead = !self->uart_here, .wired = 3};
    wire->view.uncertainty = self->stated_uncertainty;
    wire->info =
        (CaptureInfo){.format = "port",
                      .epoch_us = g_get_real_time() - wire->now / MICROSECOND,
                      .uncertainty = self->stated_uncertainty,
                      .breaks = can->hears_break,
                      .parity_bit = options->parity_bit ? options->parity_bit : can->parity_bit};
    for (int lead = wire->suite->line_count; lead < wire->suite->source_count; lead++) {
        const Source *source = &wire->suite->sources[lead];
        if (circuit_bit(source) &
            (source->driver == wire->role ? can->sets_leads : can->reads_leads))
            wire->view.wired |= 1U << lead;
    }
}

/* Leads that the suite does not speak of stay as a port starts them. */
static unsigned first_leads(const Suite *suite, int role)
{
    unsigned on = PORT_RTS | PORT_DTR;
    for (int lead = suite->line_count; lead < suite->source_count; lead++) {
        unsigned bit = suite->sources[lead].driver == role ? circuit_bit(&suite->sources[lead]) : 0;
        on = suite->playbook->devices[role].leads_on >> lead & 1 ? on | bit : on & ~bit;
    }
    return on;
}

Wire *wire_on_port(const Suite *suite, int role, const char *address, const WireOptions *options,
                   Error *error)
{
    static const WireKind kind = {port_wire_send, port_wire_listen, port_wire_close};
    PortOptions port_options = options->port;
    port_options.framing = suite->sources[role].framing;
    Port *port = port_open(address, &port_options, error);
    if (!port)
        return NULL;
    PortWire *self = g_new(PortWire, 1);
    *self = (PortWire){.wire = {.kind = &kind, .suite = suite, .role = role},
                       .port = port,
                       .vouched = options->uncertainty > 0,
                       .origin_us = g_get_monotonic_time(),
                       .write_at = TIME_NEVER,
                       .break_until = TIME_NEVER,
                       .peer_break = TIME_NEVER,
                       .own_leads = first_leads(suite, role)};
    g_autoptr(GArray) early = g_array_new(FALSE, FALSE, sizeof(PortInput));
    Error found_again_later;
    port_set_leads(port, self->own_leads, &found_again_later);
    settle(self, strstr(address, "rfc2217:") ? SETTLING : 0, early);
    self->watched_until = self->wire.now;
    describe_port(self, address, options);
    wire_init(&self->wire, CHANNEL_BYTES, options->logged);
    describe_stamping(self);
    for (guint i = 0; i < early->len; i++)
        if (g_array_index(early, PortInput, i).news <= PORT_BREAK_ON)
            take_input(self, NULL, g_array_index(early, PortInput, i), &found_again_later);
    return &self->wire;
}
