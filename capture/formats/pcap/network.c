/* A serial line that TCP or UDP carries, in a file. One pass chooses the conversation, and a second
 * learns its settings and leads. */
#include "capture/formats/pcap/conversation.h"
#include "capture/formats/pcap/packet_file.h"

/* How long missing bytes may take to be sent again. */
#define HOLE_PATIENCE (10 * SECOND)

enum { LISTED_CONVERSATIONS = 6 };

typedef struct {
    const PacketFile *file;
    Conversation conversation;
    uint64_t packets_left; /* until the connection closes for the last time */
} Network;

static char *list_conversations(const GArray *conversations, guint left_out)
{
    GString *list = g_string_new(NULL);
    for (guint i = 0; i < MIN(conversations->len, LISTED_CONVERSATIONS); i++) {
        g_autofree char *name = parties_name(&g_array_index(conversations, Parties, i));
        if (i != left_out)
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", name);
    }
    return g_string_free(
        g_string_append(list, conversations->len > LISTED_CONVERSATIONS ? ", ..." : ""), FALSE);
}

static bool choose(Capture *capture, const GArray *conversations, Parties *chosen, Error *error)
{
    const char *wanted = capture->options.part;
    guint index = 0;
    while (index < conversations->len &&
           !parties_match(&g_array_index(conversations, Parties, index), wanted))
        index++;
    g_autofree char *others = list_conversations(conversations, index);
    if (index == conversations->len)
        return FAIL(error, "%s: no conversation has an end '%s'; there is %s", capture->name,
                    wanted, others);
    *chosen = g_array_index(conversations, Parties, index);
    g_autofree char *name = parties_name(chosen);
    if (conversations->len > 1)
        capture_note(capture,
                     "%s: reading %s, one of %u conversations; --case PORT or --case ADDRESS:PORT "
                     "picks another (%s)",
                     capture->name, name, conversations->len, others);
    if (chosen->client_guessed)
        capture_note(capture, "%s: the connection was already open; tx is taken to be %s",
                     capture->name, name);
    return true;
}

static bool find_parties(PacketFile *file, Parties *parties, Error *error)
{
    Capture *capture = file->capture;
    g_autoptr(FlowTable) flow_table = flow_table_new();
    Packet packet;
    Segment segment;
    ReadStatus status;
    while ((status = packet_file_next(file, &packet, error)) == READ_MORE)
        if (segment_parse(file->link_type, &packet, &segment))
            flow_table_count(flow_table, &segment);
    if (flow_table_overflowed(flow_table))
        return FAIL(error,
                    "%s: too many conversations; filter it, as with tcpdump -r FILE -w NEW port N",
                    capture->name);
    g_autoptr(GArray) conversations = flow_table_conversations(flow_table);
    if (!conversations->len)
        return status != READ_DAMAGED &&
               FAIL(error, "%s: holds no TCP or UDP data; check the capture's interface and filter",
                    capture->name);
    return choose(capture, conversations, parties, error);
}

static bool follow(Conversation *conversation, int link_type, const Packet *packet)
{
    Segment segment;
    conversation_expire(conversation, packet->time - HOLE_PATIENCE);
    return segment_parse(link_type, packet, &segment) && conversation_take(conversation, &segment);
}

/* Returns how many packets show the line: once the connection has closed, silence means nothing. */
static uint64_t rehearse(PacketFile *file, Conversation *rehearsal)
{
    Packet packet;
    Error found_again_later;
    uint64_t last = 0;
    while (packet_file_next(file, &packet, &found_again_later) == READ_MORE)
        if (follow(rehearsal, file->link_type, &packet))
            last = file->count;
    conversation_expire(rehearsal, TIME_NEVER);
    return conversation_closed(rehearsal) ? last : UINT64_MAX;
}

static bool add_channels(Capture *capture, Conversation *conversation,
                         const Conversation *rehearsal, Error *error)
{
    const Parties *parties = &rehearsal->parties;
    for (int i = 0; i < DIRECTIONS; i++) {
        /* Even a silent end of TCP acknowledges: with no packets at all, it was not captured. */
        if (!parties->seen[i] && flow_is_tcp(&parties->flows[i]))
            continue;
        Channel *channel =
            direction_add_channel(&conversation->sides[i].direction, capture, i, error);
        if (!channel)
            return false;
        channel->alias = g_strdup_printf("%u", parties->flows[i].from.port);
        channel->framing = conversation_framing(rehearsal);
        channel->stamping = conversation_stamping(rehearsal, i);
    }
    /* A modem state speaks of all four leads, wired or not; a client names only those it has. */
    for (int i = 0; i < DIRECTIONS; i++) {
        const Side *side = &rehearsal->sides[i];
        unsigned leads = side->direction.ever_on | (side->com_port.stated_leads & CLIENT_LEADS);
        Time delay = i == RX ? conversation_lead_delay(rehearsal) : 0;
        if (!direction_add_leads(&conversation->sides[i].direction, capture, leads, "", error))
            return false;
        direction_delay_leads(&conversation->sides[i].direction, capture, delay);
        if (leads && delay && !capture->options.uncertainty)
            capture_note(capture,
                         "%s: the server may report a lead's change %s late (--uncertainty)",
                         capture->name, format_duration((double)delay).text);
    }
    return true;
}

static void describe(Capture *capture, const Conversation *rehearsal)
{
    CaptureInfo *info = &capture->info;
    Framing framing = conversation_framing(rehearsal);
    info->start = rehearsal->parties.start;
    info->loose_bytes = true;
    info->breaks = com_port_reports_breaks(&rehearsal->sides[RX].com_port);
    if (framing.bits && framing.parity != 'N')
        info->parity_bit = PARITY_BIT_STRIPPED;
    if (rehearsal->longest_delay > MILLISECOND && !capture->options.uncertainty) {
        info->uncertainty = MIN(info->uncertainty + rehearsal->longest_delay, DAY);
        capture_note(capture, "%s: TCP held bytes up, so times are uncertain by %s", capture->name,
                     format_duration((double)info->uncertainty).text);
    }
    if (rehearsal->holes)
        capture_note(capture, "%s: bytes are missing in %u place%s", capture->name,
                     rehearsal->holes, rehearsal->holes == 1 ? "" : "s");
    if (rehearsal->framing_changed)
        capture_note(capture, "%s: the port's settings change; the first are used throughout",
                     capture->name);
}

static bool network_survey(void *state, PacketFile *file, Timeline *timeline, Error *error)
{
    Network *network = state;
    Capture *capture = file->capture;
    Conversation rehearsal;
    conversation_init(&rehearsal, timeline, TIME_NEVER);
    if (!find_parties(file, &rehearsal.parties, error) || !packet_file_start(file, error))
        return false;
    network->file = file;
    network->packets_left = rehearse(file, &rehearsal);
    conversation_clear(&rehearsal);
    describe(capture, &rehearsal);
    conversation_init(&network->conversation, timeline, byte_uncertainty(capture));
    network->conversation.sides[RX].com_port.drops_bad_bytes =
        rehearsal.sides[RX].com_port.drops_bad_bytes;
    network->conversation.parties = rehearsal.parties;
    return add_channels(capture, &network->conversation, &rehearsal, error);
}

static ReadStatus network_take(void *state, const Packet *packet, Error *error)
{
    (void)error;
    Network *network = state;
    follow(&network->conversation, network->file->link_type, packet);
    return --network->packets_left ? READ_MORE : READ_END;
}

static ReadStatus network_finish(void *state, ReadStatus status, Error *error)
{
    (void)error;
    conversation_expire(&((Network *)state)->conversation, TIME_NEVER);
    return status;
}

static void network_clear(void *state)
{
    conversation_clear(&((Network *)state)->conversation);
}

const PacketReader network_reader = {sizeof(Network), network_survey, network_take, network_finish,
                                     network_clear};
