/* The packets of a pcapng file (IETF draft-ietf-opsawg-pcapng). libpcap reads one only if all its
 * interfaces are alike, and does not tell them apart.
 *
 * The Pcapng borrows the Input, which is at its first byte. Messages give the place, but do not
 * name the file. */
#pragma once

#include "capture/capture.h"
#include "capture/formats/pcap/libpcap.h"
#include "support/input.h"

enum { PCAPNG_MAGIC = 0x0A0D0D0A, INTERFACE_LIMIT = 256 };

/* A packet as it is stored. */
typedef struct {
    Packet packet; /* without its time */
    Stamp stamp;
    int link_type; /* as libpcap numbers them */
    unsigned interface;
    uint64_t section; /* interfaces are numbered anew in each */
    bool big_endian;  /* of a header that the capturing host wrote in its own order */
} Frame;

typedef struct Pcapng Pcapng;

Pcapng *pcapng_new(Input *input);
void pcapng_free(Pcapng *file);

/* READ_MORE with a frame, whose bytes last until the next call; otherwise there is none. */
ReadStatus pcapng_next(Pcapng *file, Frame *frame, Error *error);
