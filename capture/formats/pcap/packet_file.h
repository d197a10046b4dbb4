/* The packets of a pcap or pcapng file, in time order, as often as they are wanted; and what reads
 * a serial line out of them. The caller owns the PacketFile and closes it. Messages name the file.
 */
#pragma once

#include "capture/bytes/timeline.h"
#include "capture/formats/pcap/libpcap.h"

typedef struct {
    Capture *capture;
    pcap_t *handle;
    int link_type;
    Time origin;    /* the time to give the first packet */
    Stamp first;    /* and its timestamp */
    uint64_t count; /* packets given in this pass */
    Time latest;
} PacketFile;

/* Opens the capture's input, or goes back to its first packet. */
bool packet_file_start(PacketFile *file, Error *error);
void packet_file_close(PacketFile *file);

/* READ_MORE with a packet; otherwise there is none. */
ReadStatus packet_file_next(PacketFile *file, Packet *packet, Error *error);

/* How long signals wait in the Timeline, and so how far back a reader can place one. */
#define FILE_HINDSIGHT (60 * SECOND)

typedef struct {
    size_t state_size; /* the state starts zeroed */
    /* Looks through the file, fills in the capture's `info` and adds its channels. */
    bool (*settings)(void *state, PacketFile *file, Timeline *timeline, Error *error);
    /* Then takes the packets from the first on; READ_END if the line is seen no longer. */
    ReadStatus (*take)(void *state, const Packet *packet, Error *error);
    /* Adds the last signals, and returns `status` or a worse one. */
    ReadStatus (*finish)(void *state, ReadStatus status, Error *error);
    void (*clear)(void *state); /* may be NULL */
} PacketReader;

extern const PacketReader network_reader, rtac_reader;
