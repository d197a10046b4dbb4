/* Writes a USB capture into the working directory, as a host that drives a serial adapter would,
 * and reads it back. The caller clears each Playback. A failure fails the test. */
#pragma once

#include "harness/files.h"
#include "harness/packets.h"
#include "harness/playback.h"

#define PATH "usb.pcap"
#define NONE BYTES("")

#define CODING_110_7E2 BYTES("\x6E\0\0\0\2\2\7")
#define CODING_9600_8N1 BYTES("\x80\x25\0\0\0\0\x08")
#define STATE(interface, bits) BYTES("\xA1\x20\0\0" interface "\0\2\0" bits "\0")
#define FIFTY "01234567890123456789012345678901234567890123456789"
#define INTERFACE(number, class) "\x09\4" number "\0\2" class "\0"
#define ENDPOINTS(in, out) "\7\5" in "\2\x40\0\0\7\5" out "\2\x40\0\0"

static const unsigned links[] = {USBMON, OLD_USBMON, USBPCAP};

/* Everything is for `device`, a millisecond after what went before. */
typedef struct {
    PacketWriter writer;
    unsigned device;
    double now;
} Host;

Host host_begin(unsigned link);
Playback host_finish(Host *host, const char *part);
void host_transfer(Host *host, UsbEvent event, Span data);
void host_bulk(Host *host, unsigned endpoint, Span data);
void host_notify(Host *host, Span data);
/* `request` has its type in the high byte. */
void host_control(Host *host, unsigned request, unsigned value, unsigned index, Span data);
void host_describe_device(Host *host, unsigned vendor, unsigned product, unsigned release);
void expect_port(const Playback *playback, const char *name, double baud, const char *frame);
void expect_note(const Playback *playback, const char *part);
