/* Finds the TCP segment or UDP datagram in a packet. Checksums are not looked at, since a network
 * card often fills them in after the capture. Plain values; any input is safe. */
#pragma once

#include "capture/formats/pcap/libpcap.h"

/* Endpoints and flows have no padding, so that they can be compared and hashed as bytes. */
typedef struct {
    uint8_t address[16]; /* IPv4 is mapped into IPv6 */
    uint16_t port;
} Endpoint;

/* One direction of a conversation. */
typedef struct {
    Endpoint from, to;
    uint16_t protocol; /* IPPROTO_TCP or IPPROTO_UDP */
} Flow;

enum { TCP_FLAG_FIN = 1, TCP_FLAG_SYN = 2, TCP_FLAG_RST = 4, TCP_FLAG_ACK = 16 };

typedef struct {
    Time time;
    Flow flow;
    uint32_t sequence, acknowledged;
    unsigned flags;
    const uint8_t *payload; /* within the packet */
    size_t size;
    size_t missing; /* bytes after those, which were sent but not captured */
} Segment;

bool link_carries_ip(int link_type);

/* False for any other packet, and for one that is cut off inside its headers. */
bool segment_parse(int link_type, const Packet *packet, Segment *segment);

bool flow_is_tcp(const Flow *flow);
bool flow_equal(const Flow *a, const Flow *b);
Flow flow_reversed(const Flow *flow);

/* "10.0.0.2:4001" or "[::1]:4001", to g_free. */
char *endpoint_name(const Endpoint *endpoint);
