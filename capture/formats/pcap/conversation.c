#include "capture/formats/pcap/conversation.h"

static bool is_whole(const Framing *framing)
{
    return framing->bits && framing->parity && framing->stop > 0;
}

/* What the server has confirmed, or else what the client asked for. */
static Framing present_framing(const Conversation *conversation)
{
    const Framing *asked = &conversation->sides[TX].com_port.framing;
    const Framing *confirmed = &conversation->sides[RX].com_port.framing;
    Framing framing = is_whole(confirmed) ? *confirmed : is_whole(asked) ? *asked : (Framing){0};
    framing.baud = confirmed->baud > 0 ? confirmed->baud : asked->baud;
    return framing;
}

Framing conversation_framing(const Conversation *conversation)
{
    return conversation->framing.bits ? conversation->framing : present_framing(conversation);
}

static void watch_framing(Conversation *conversation)
{
    Framing now = present_framing(conversation), *first = &conversation->framing;
    if (!first->bits)
        *first = now;
    conversation->framing_changed |=
        now.baud != first->baud || now.bits != first->bits || now.parity != first->parity;
}

Stamping conversation_stamping(const Conversation *conversation, int direction)
{
    const Parties *parties = &conversation->parties;
    Handovers handovers = conversation->sides[direction].handovers;
    handovers_end(&handovers);
    /* The UART is at the server, if it is known which end that is. */
    bool either = parties->bytes && !parties->telnet && !flow_is_tcp(&parties->flows[TX]);
    bool received = either || direction == RX;
    return (Stamping){.written = either || direction == TX,
                      .received = received,
                      .held = received && handovers.batches,
                      .closest = received ? handovers.closest : 0};
}

/* A server that has reported two changes in quick succession looks at least that often. */
Time conversation_lead_delay(const Conversation *conversation)
{
    const Side *server = &conversation->sides[RX];
    return MIN(com_port_lead_delay(&server->com_port), server->closest_changes);
}

static void time_lead_report(Side *side, unsigned leads)
{
    if (side->direction.known && leads != side->direction.on && !side->was_asked) {
        Time gap = side->now - side->leads_changed_at;
        if (side->leads_changed_at && gap > HANDOVER_SPREAD)
            side->closest_changes = MIN(side->closest_changes, gap);
        side->leads_changed_at = side->now;
    }
}

static void take_news(void *context, PortInput input)
{
    Side *side = context;
    if (input.news == PORT_BYTE) {
        watch_framing(side->conversation);
        handovers_add(&side->handovers, side->now, 1);
    } else if (input.news == PORT_LEADS) {
        time_lead_report(side, input.value);
    }
    direction_take(&side->direction, side->now, input, side->com_port.stated_leads);
}

static void settle_faults(Side *side, Time time)
{
    if (side->com_port.faults && time > side->now + FAULT_PATIENCE)
        com_port_settle(&side->com_port, take_news, side);
}

static void take_command(Side *side, const TelnetToken *token)
{
    Side *sides = side->conversation->sides;
    /* One side's use of RFC 2217 shows that the other sends its bytes as they are, too. */
    sides[TX].parser.binary = sides[RX].parser.binary = true;
    if (token->code == COM_MODEM_STATE || token->code == COM_MODEM_STATE_MASK)
        sides[RX].was_asked = true;
    else if (token->code == COM_SERVER + COM_MODEM_STATE)
        sides[RX].was_asked = false;
}

static void take_bytes(void *context, Time time, const uint8_t *bytes, size_t size)
{
    Side *side = context;
    Parties *parties = &side->conversation->parties;
    if (flow_is_tcp(&parties->flows[TX]) && !parties->telnet)
        parties->telnet = telnet_recognise(bytes, size, !side->has_spoken);
    side->has_spoken = true;
    settle_faults(side, time);
    side->now = time;
    for (size_t i = 0; i < size; i++) {
        TelnetToken token = parties->telnet ? telnet_take(&side->parser, bytes[i])
                                            : (TelnetToken){.kind = TOKEN_DATA, .value = bytes[i]};
        com_port_follow(&side->com_port, &token, take_news, side);
        if (token.kind == TOKEN_COM_PORT)
            take_command(side, &token);
    }
}

static void take_hole(void *context, Time time)
{
    Side *side = context;
    side->conversation->holes++;
    side->parser = (TelnetParser){.binary = side->parser.binary};
    side->com_port.stated_leads = 0;
    direction_take(&side->direction, time, (PortInput){.news = PORT_LOST}, 0);
}

static void take_delay(void *context, Time time, Time delay)
{
    Side *side = context;
    Conversation *conversation = side->conversation;
    conversation->longest_delay = MAX(conversation->longest_delay, delay);
    if (delay > conversation->tolerance)
        timeline_add(side->direction.timeline, SIGNAL_LOST, time - delay, side->direction.channel,
                     0, 0);
}

static const StreamHandlers handlers = {take_bytes, take_hole, take_delay};

void conversation_init(Conversation *conversation, Timeline *timeline, Time tolerance)
{
    *conversation = (Conversation){.tolerance = tolerance};
    for (Side *side = conversation->sides; side < conversation->sides + DIRECTIONS; side++) {
        side->conversation = conversation;
        side->closest_changes = TIME_NEVER;
        direction_init(&side->direction, timeline);
        reassembly_init(&side->stream, &handlers, side);
    }
}

void conversation_clear(Conversation *conversation)
{
    for (size_t i = 0; i < DIRECTIONS; i++)
        reassembly_clear(&conversation->sides[i].stream);
}

void conversation_expire(Conversation *conversation, Time time)
{
    for (size_t i = 0; i < DIRECTIONS; i++) {
        reassembly_expire(&conversation->sides[i].stream, time);
        settle_faults(&conversation->sides[i], time);
    }
}

bool conversation_closed(const Conversation *conversation)
{
    return conversation->reset || (reassembly_complete(&conversation->sides[TX].stream) &&
                                   reassembly_complete(&conversation->sides[RX].stream));
}

/* Nobody saw the line between one connection and the next. */
static void restart(Conversation *conversation)
{
    conversation_expire(conversation, TIME_NEVER);
    conversation->reset = false;
    for (Side *side = conversation->sides; side < conversation->sides + DIRECTIONS; side++) {
        if (side->stream.started)
            take_hole(side, side->stream.whole_at);
        reassembly_init(&side->stream, &handlers, side);
    }
}

static void take_tcp(Conversation *conversation, int which, const Segment *segment)
{
    Reassembly *stream = &conversation->sides[which].stream;
    if (reassembly_is_restart(stream, segment))
        restart(conversation);
    conversation->reset |= segment->flags & TCP_FLAG_RST;
    reassembly_take_reply(&conversation->sides[!which].stream, segment);
    reassembly_take(stream, segment);
}

bool conversation_take(Conversation *conversation, const Segment *segment)
{
    int which = flow_equal(&segment->flow, &conversation->parties.flows[TX]) ? TX : RX;
    if (!flow_equal(&segment->flow, &conversation->parties.flows[which]))
        return false;
    if (flow_is_tcp(&segment->flow)) {
        take_tcp(conversation, which, segment);
        return true;
    }
    take_bytes(&conversation->sides[which], segment->time, segment->payload, segment->size);
    if (segment->missing)
        take_hole(&conversation->sides[which], segment->time);
    return true;
}
