/* libpcap, opened on first use, and a packet as the readers take it. */
#pragma once

#include "support/lazy.h"
#include "support/units.h"

#include <pcap/pcap.h>

/* clang-format off */
#define PCAP_FUNCTIONS(F)                                                                          \
    F(pcap_fopen_offline_with_tstamp_precision) F(pcap_create) F(pcap_set_immediate_mode)          \
    F(pcap_set_promisc) F(pcap_set_snaplen) F(pcap_set_buffer_size) F(pcap_set_tstamp_precision)   \
    F(pcap_get_tstamp_precision) F(pcap_activate) F(pcap_compile) F(pcap_setfilter)                \
    F(pcap_freecode) F(pcap_setnonblock) F(pcap_get_selectable_fd) F(pcap_stats) F(pcap_datalink)  \
    F(pcap_next_ex) F(pcap_geterr) F(pcap_statustostr) F(pcap_close)
/* clang-format on */
LAZY_DECLARE(libpcap, PCAP_FUNCTIONS)

/* The latency of a terminal server and its network, unless the user states it. */
#define PACKET_UNCERTAINTY (10 * MILLISECOND)

/* The bytes are libpcap's, until its next packet. */
typedef struct {
    Time time;
    const uint8_t *bytes;
    size_t size;
    size_t length; /* on the wire; more than `size` if the capture kept only the front */
} Packet;

/* Unix time in nanoseconds, wide enough for whatever a file claims. */
__extension__ typedef __int128 Stamp;

Stamp packet_stamp(pcap_t *handle, const struct pcap_pkthdr *header);

static inline uint64_t ordered_value(const uint8_t *bytes, size_t size, bool highest_first)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[highest_first ? i : size - 1 - i];
    return value;
}

static inline uint32_t big_endian(const uint8_t *bytes, size_t size)
{
    return (uint32_t)ordered_value(bytes, size, true);
}
