#include "capture/formats/pcap/flow_table.h"

#include "capture/live/rfc2217/telnet.h"

#include <string.h>

enum { FLOW_LIMIT = 65536 };

typedef struct {
    Flow flow;
    guint order; /* of first appearance */
    Time start;
    uint64_t bytes;
    bool opened, answered; /* it sent the SYN, or the SYN and ACK */
    bool telnet;
} Count;

struct FlowTable {
    GTree *counts; /* by flow */
    bool overflowed;
};

static int by_flow(const void *a, const void *b, void *unused)
{
    (void)unused;
    return memcmp(a, b, sizeof(Flow));
}

FlowTable *flow_table_new(void)
{
    FlowTable *flow_table = g_new0(FlowTable, 1);
    flow_table->counts = g_tree_new_full(by_flow, NULL, NULL, g_free);
    return flow_table;
}

void flow_table_free(FlowTable *flow_table)
{
    if (!flow_table)
        return;
    g_tree_unref(flow_table->counts);
    g_free(flow_table);
}

bool flow_table_overflowed(const FlowTable *flow_table)
{
    return flow_table->overflowed;
}

void flow_table_count(FlowTable *flow_table, const Segment *segment)
{
    Count *count = g_tree_lookup(flow_table->counts, &segment->flow);
    guint known = (guint)g_tree_nnodes(flow_table->counts);
    if (!count && known == FLOW_LIMIT) {
        flow_table->overflowed = true;
        return;
    }
    if (!count) {
        count = g_new(Count, 1);
        *count = (Count){.flow = segment->flow, .order = known, .start = segment->time};
        g_tree_insert(flow_table->counts, &count->flow, count);
    }
    unsigned opening = segment->flags & (TCP_FLAG_SYN | TCP_FLAG_ACK);
    count->opened |= opening == TCP_FLAG_SYN;
    count->answered |= opening == (TCP_FLAG_SYN | TCP_FLAG_ACK);
    if (flow_is_tcp(&segment->flow) && !count->telnet)
        count->telnet = telnet_recognise(segment->payload, segment->size, !count->bytes);
    count->bytes += segment->size + segment->missing;
}

static bool is_other_service(const Flow *flow)
{
    static const uint16_t ports[] = {22,  53,  67,  68,  80,  123,  137,  138, 139,
                                     161, 443, 445, 546, 547, 1900, 5353, 5355};
    for (size_t i = 0; i < G_N_ELEMENTS(ports); i++)
        if (flow->from.port == ports[i] || flow->to.port == ports[i])
            return true;
    return false;
}

/* Without the opening, the client is taken to be the end with the higher port. */
static bool is_tx(const Count *count, const Count *reply, bool *guessed)
{
    *guessed = false;
    if (!flow_is_tcp(&count->flow))
        return !reply || count->order <= reply->order;
    bool client = count->opened || (reply && reply->answered);
    bool server = count->answered || (reply && reply->opened);
    if (client != server)
        return client;
    *guessed = true;
    if (count->flow.from.port != count->flow.to.port)
        return count->flow.from.port > count->flow.to.port;
    return !reply || count->order <= reply->order;
}

bool flow_table_parties(const FlowTable *flow_table, const Flow *flow, Parties *parties)
{
    Flow back = flow_reversed(flow);
    const Count *count = g_tree_lookup(flow_table->counts, flow);
    const Count *reply = g_tree_lookup(flow_table->counts, &back);
    if (!count)
        return false;
    *parties = (Parties){.telnet = count->telnet || (reply && reply->telnet),
                         .other_service = is_other_service(flow),
                         .bytes = count->bytes + (reply ? reply->bytes : 0),
                         .start = reply ? MIN(count->start, reply->start) : count->start};
    int own = is_tx(count, reply, &parties->client_guessed) ? TX : RX;
    parties->flows[own] = *flow;
    parties->flows[!own] = back;
    parties->seen[own] = true;
    parties->seen[!own] = reply != NULL;
    return true;
}

static bool is_one_way_udp(const Parties *parties)
{
    return !flow_is_tcp(&parties->flows[TX]) && !parties->seen[RX] && !parties->other_service;
}

static bool goes_back(const Flow *out, const Flow *back)
{
    size_t size = sizeof out->from.address;
    return !memcmp(out->from.address, back->to.address, size) &&
           !memcmp(out->to.address, back->from.address, size);
}

/* Each end of a UDP link may send from one port and listen on another, so that a conversation is
 * two flows that do not mirror each other. They are joined only if there is no other such flow. */
static void join_one_way_flows(GArray *conversations)
{
    guint found[DIRECTIONS], count = 0;
    for (guint i = 0; i < conversations->len; i++) {
        if (!is_one_way_udp(&g_array_index(conversations, Parties, i)))
            continue;
        if (count == DIRECTIONS)
            return;
        found[count++] = i;
    }
    if (count < DIRECTIONS)
        return;
    Parties *kept = &g_array_index(conversations, Parties, found[0]);
    Parties first = *kept, second = g_array_index(conversations, Parties, found[1]);
    if (!goes_back(&first.flows[TX], &second.flows[TX]))
        return;
    bool in_order = first.start <= second.start;
    *kept = in_order ? first : second;
    kept->flows[RX] = (in_order ? second : first).flows[TX];
    kept->seen[RX] = true;
    kept->bytes = first.bytes + second.bytes;
    g_array_remove_index(conversations, found[1]);
}

static int by_likelihood(const void *first, const void *second)
{
    const Parties *a = first, *b = second;
    if (a->telnet != b->telnet)
        return b->telnet - a->telnet;
    if (a->other_service != b->other_service)
        return a->other_service - b->other_service;
    return (a->bytes < b->bytes) - (a->bytes > b->bytes);
}

GArray *flow_table_conversations(const FlowTable *flow_table)
{
    GArray *conversations = g_array_new(FALSE, FALSE, sizeof(Parties));
    for (GTreeNode *node = g_tree_node_first(flow_table->counts); node;
         node = g_tree_node_next(node)) {
        const Flow *flow = g_tree_node_key(node);
        Parties parties;
        if (flow_table_parties(flow_table, flow, &parties) && parties.bytes &&
            (flow_equal(flow, &parties.flows[TX]) || !parties.seen[TX]))
            g_array_append_val(conversations, parties);
    }
    join_one_way_flows(conversations);
    g_array_sort(conversations, by_likelihood);
    return conversations;
}

static bool endpoint_matches(const Endpoint *endpoint, const char *wanted)
{
    g_autofree char *name = endpoint_name(endpoint);
    return !strcmp(name, wanted) || !strcmp(strrchr(name, ':') + 1, wanted);
}

bool parties_match(const Parties *parties, const char *wanted)
{
    for (size_t i = 0; wanted && i < DIRECTIONS; i++)
        if (endpoint_matches(&parties->flows[i].from, wanted) ||
            endpoint_matches(&parties->flows[i].to, wanted))
            return true;
    return !wanted;
}

char *parties_name(const Parties *parties)
{
    const Flow *flow = &parties->flows[TX];
    g_autofree char *from = endpoint_name(&flow->from), *to = endpoint_name(&flow->to);
    return g_strdup_printf("%s %s to %s", flow_is_tcp(flow) ? "TCP" : "UDP", from, to);
}
