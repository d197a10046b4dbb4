/* Writes pcap files packet by packet, from the protocols' layouts and with none of the product's
 * code. Times are milliseconds after PACKETS_EPOCH. */
#pragma once

#include "harness/harness.h"
#include "support/text.h"

#include <stdio.h>

enum { PACKETS_EPOCH = 1700000000 };
enum { FIN = 1, SYN = 2, RST = 4, ACK = 16 };

/* A string literal, which may hold NULs. */
#define BYTES(literal) ((Span){literal, sizeof(literal) - 1})

typedef struct {
    FILE *stream;
    unsigned link_type;
    Span link_header;
    bool ipv6;
    size_t padding; /* after each IP packet */
    size_t cut;     /* left off the end of each packet, as by a snap length */
} PacketWriter;

/* The ends are 10.0.0.N or fd00::N, where N is the port's last two digits. */
typedef struct {
    int from, to;
    uint32_t sequence, acknowledged;
    unsigned flags;
} TcpHeader;

PacketWriter packets_begin(const char *path, unsigned link_type, Span link_header);
void packets_end(PacketWriter *writer);

void put_packet(PacketWriter *writer, double time, Span packet);
void put_tcp(PacketWriter *writer, double time, TcpHeader header, Span payload);
void put_udp(PacketWriter *writer, double time, int from, int to, Span payload);
void put_rtac(PacketWriter *writer, double time, unsigned event, unsigned lines, Span payload);

/* USB, on bus 1. The writer's link type is one of these three. */
enum { USBMON = 220, OLD_USBMON = 189, USBPCAP = 249 };
enum { INTERRUPT = 1, CONTROL = 2, BULK = 3 };

typedef struct {
    unsigned device, type, endpoint, id;
    bool completion, failed;
    Span setup;    /* of a control transfer's submission */
    size_t length; /* asked for by a read, or taken of a write */
    bool staged;   /* it is a data stage, as older versions of USBPcap record one */
} UsbEvent;

void put_urb(PacketWriter *writer, double time, UsbEvent event, Span data);

/* A submission and its completion, at one time. */
void put_transfer(PacketWriter *writer, double time, UsbEvent event, Span data);
