/* The packets of a pcap or pcapng file, each interface's in time order, as often as they are
 * wanted; and what reads a serial line out of them. The caller owns the PacketFile and closes it.
 * Messages name the file. */
#pragma once

#include "capture/bytes/timeline.h"
#include "capture/formats/pcap/pcapng.h"

typedef struct {
    Capture *capture;
    bool (*wanted)(int link_type); /* packets of other links are passed over */
    /* Whether one may bear a time long past, and is then given the latest. May be NULL. */
    bool (*backdated)(int link_type, const Packet *packet);
    Time origin;    /* the time to give the first packet */
    Stamp first;    /* and its timestamp */
    uint64_t count; /* packets given in this pass */
    Time latest;

    /* Of the packet last given. */
    uint64_t number; /* in the file, as Wireshark counts */
    int link_type;
    unsigned interface;
    bool big_endian;

    /* For packet_file.c. */
    pcap_t *handle;
    Pcapng *pcapng;
    uint64_t section;
    Time reached[INTERFACE_LIMIT];
} PacketFile;

/* Opens the capture's input, or goes back to its first packet. */
bool packet_file_start(PacketFile *file, Error *error);
void packet_file_close(PacketFile *file);

/* Appends the link types (int) that the file has packets of. Needs no packet_file_start. */
bool packet_file_link_types(PacketFile *file, GArray *types, Error *error);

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

extern const PacketReader network_reader, rtac_reader, usb_reader;
