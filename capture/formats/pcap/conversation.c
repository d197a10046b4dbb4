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

static void take_news(void *context, PortInput input)
{
    Side *side = context;
    if (input.news == PORT_BYTE)
        watch_framing(side->conversation);
    direction_take(&side->direction, side->now, input, side->com_port.stated_leads);
}

static void take_bytes(void *context, Time time, const uint8_t *bytes, size_t size)
{
    Side *side = context;
    Parties *parties = &side->conversation->parties;
    if (flow_is_tcp(&parties->flows[TX]) && !parties->telnet)
        parties->telnet = telnet_recognise(bytes, size, !side->has_spoken);
    side->has_spoken = true;
    side->now = time;
    for (size_t i = 0; i < size; i++) {
        TelnetToken token = parties->telnet ? telnet_take(&side->parser, bytes[i])
                                            : (TelnetToken){.kind = TOKEN_DATA, .value = bytes[i]};
        com_port_follow(&side->com_port, &token, take_news, side);
        /* One side's use of RFC 2217 shows that the other sends its bytes as they are, too. */
        if (token.kind == TOKEN_COM_PORT)
            for (size_t other = 0; other < DIRECTIONS; other++)
                side->conversation->sides[other].parser.binary = true;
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
    for (size_t i = 0; i < DIRECTIONS; i++)
        reassembly_expire(&conversation->sides[i].stream, time);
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
