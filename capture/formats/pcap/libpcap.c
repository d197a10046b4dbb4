#include "capture/formats/pcap/libpcap.h"

LAZY_DEFINE(libpcap, "libpcap.so.0.8 libpcap.so.1", PCAP_FUNCTIONS)

Stamp packet_stamp(pcap_t *handle, const struct pcap_pkthdr *header)
{
    bool nano = libpcap.pcap_get_tstamp_precision(handle) == PCAP_TSTAMP_PRECISION_NANO;
    return (Stamp)header->ts.tv_sec * (SECOND / NANOSECOND) +
           (Stamp)header->ts.tv_usec * (nano ? 1 : MICROSECOND / NANOSECOND);
}
