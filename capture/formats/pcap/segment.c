#include "capture/formats/pcap/segment.h"

#include <arpa/inet.h>
#include <string.h>

enum { IPV4_HEADER = 20, IPV6_HEADER = 40, TCP_HEADER = 20, UDP_HEADER = 8, VLAN_TAG = 4 };
enum { ETHER_IPV4 = 0x0800, ETHER_IPV6 = 0x86DD, NO_TYPE = -1 };
enum { IPV4_FRAGMENT_OFFSET = 0x1FFF, IPV6_FRAGMENT_OFFSET = 0xFFF8 };

static const uint8_t ipv4_prefix[12] = {[10] = 0xFF, [11] = 0xFF};

typedef struct {
    int type;
    size_t header;
    int ether_type_at; /* with NO_TYPE, the IP version is all there is to go by */
} Link;

static const Link links[] = {
    {DLT_EN10MB, 14, 12},   {DLT_LINUX_SLL, 16, 14}, {DLT_LINUX_SLL2, 20, 0},
    {DLT_NULL, 4, NO_TYPE}, {DLT_LOOP, 4, NO_TYPE},  {DLT_RAW, 0, NO_TYPE},
    {DLT_IPV4, 0, NO_TYPE}, {DLT_IPV6, 0, NO_TYPE},
};

static const Link *find_link(int type)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++)
        if (links[i].type == type)
            return &links[i];
    return NULL;
}

bool link_carries_ip(int link_type)
{
    return find_link(link_type) != NULL;
}

static bool skip(Packet *rest, size_t size)
{
    if (size > rest->size)
        return false;
    *rest = (Packet){rest->time, rest->bytes + size, rest->size - size, rest->length - size};
    return true;
}

/* A header's own length leaves out the link's padding. It is 0 where the card is to cut a large
 * segment up. */
static void set_length(Packet *rest, size_t length)
{
    rest->length = length ? length : rest->length;
    rest->size = MIN(rest->size, rest->length);
}

static bool skip_link(const Link *link, Packet *rest)
{
    const uint8_t *header = rest->bytes;
    if (!skip(rest, link->header))
        return false;
    if (link->ether_type_at == NO_TYPE)
        return true;
    uint32_t type = big_endian(header + link->ether_type_at, 2);
    while ((type == 0x8100 || type == 0x88A8 || type == 0x9100) && skip(rest, VLAN_TAG))
        type = big_endian(rest->bytes - 2, 2);
    return type == ETHER_IPV4 || type == ETHER_IPV6;
}

static void map_ipv4(Endpoint *endpoint, const uint8_t *address)
{
    memcpy(endpoint->address, ipv4_prefix, sizeof ipv4_prefix);
    memcpy(endpoint->address + sizeof ipv4_prefix, address, 4);
}

/* Fragments are not joined: the first is taken, and the rest of its payload shows as missing. */
static bool skip_ipv4(Packet *rest, Flow *flow)
{
    const uint8_t *header = rest->bytes;
    size_t size = 4 * (size_t)(header[0] & 15);
    if (size < IPV4_HEADER || rest->size < size || big_endian(header + 6, 2) & IPV4_FRAGMENT_OFFSET)
        return false;
    flow->protocol = header[9];
    map_ipv4(&flow->from, header + 12);
    map_ipv4(&flow->to, header + 16);
    set_length(rest, big_endian(header + 2, 2));
    return skip(rest, size);
}

static bool is_extension(unsigned protocol)
{
    return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
           protocol == IPPROTO_DSTOPTS || protocol == IPPROTO_FRAGMENT;
}

static bool skip_ipv6(Packet *rest, Flow *flow)
{
    const uint8_t *header = rest->bytes;
    if (!skip(rest, IPV6_HEADER))
        return false;
    flow->protocol = header[6];
    memcpy(flow->from.address, header + 8, sizeof flow->from.address);
    memcpy(flow->to.address, header + 24, sizeof flow->to.address);
    set_length(rest, big_endian(header + 4, 2));
    while (is_extension(flow->protocol)) {
        bool fragment = flow->protocol == IPPROTO_FRAGMENT;
        header = rest->bytes;
        if (!skip(rest, 8) || (fragment && big_endian(header + 2, 2) & IPV6_FRAGMENT_OFFSET) ||
            !skip(rest, fragment ? 0 : 8 * (size_t)header[1]))
            return false;
        flow->protocol = header[0];
    }
    return true;
}

static bool skip_ip(Packet *rest, Flow *flow)
{
    unsigned version = rest->size ? rest->bytes[0] >> 4 : 0;
    return version == 4 ? skip_ipv4(rest, flow) : version == 6 && skip_ipv6(rest, flow);
}

static bool skip_tcp(Packet *rest, Segment *segment)
{
    const uint8_t *header = rest->bytes;
    if (rest->size < TCP_HEADER)
        return false;
    size_t size = 4 * (size_t)(header[12] >> 4);
    segment->sequence = big_endian(header + 4, 4);
    segment->acknowledged = big_endian(header + 8, 4);
    segment->flags = header[13];
    return size >= TCP_HEADER && skip(rest, size);
}

static bool skip_udp(Packet *rest)
{
    if (rest->size < UDP_HEADER)
        return false;
    set_length(rest, big_endian(rest->bytes + 4, 2));
    return skip(rest, UDP_HEADER);
}

bool segment_parse(int link_type, const Packet *packet, Segment *segment)
{
    const Link *link = find_link(link_type);
    Packet rest = *packet;
    rest.length = MAX(rest.length, rest.size);
    *segment = (Segment){.time = packet->time};
    Flow *flow = &segment->flow;
    if (!link || !skip_link(link, &rest) || !skip_ip(&rest, flow))
        return false;
    const uint8_t *ports = rest.bytes;
    if (flow_is_tcp(flow) ? !skip_tcp(&rest, segment)
                          : flow->protocol != IPPROTO_UDP || !skip_udp(&rest))
        return false;
    flow->from.port = (uint16_t)big_endian(ports, 2);
    flow->to.port = (uint16_t)big_endian(ports + 2, 2);
    segment->payload = rest.bytes;
    segment->size = rest.size;
    segment->missing = rest.length - rest.size;
    return true;
}

bool flow_is_tcp(const Flow *flow)
{
    return flow->protocol == IPPROTO_TCP;
}

bool flow_equal(const Flow *a, const Flow *b)
{
    return !memcmp(a, b, sizeof *a);
}

Flow flow_reversed(const Flow *flow)
{
    return (Flow){flow->to, flow->from, flow->protocol};
}

char *endpoint_name(const Endpoint *endpoint)
{
    char text[INET6_ADDRSTRLEN];
    bool ipv4 = !memcmp(endpoint->address, ipv4_prefix, sizeof ipv4_prefix);
    inet_ntop(ipv4 ? AF_INET : AF_INET6, endpoint->address + (ipv4 ? sizeof ipv4_prefix : 0), text,
              sizeof text);
    return g_strdup_printf(ipv4 ? "%s:%u" : "[%s]:%u", text, endpoint->port);
}
