/* One event of a USB capture, from Linux's usbmon or from USBPcap: the host submits a request block
 * (URB), or gets it back. Plain values that point into the packet; any input is safe. */
#pragma once

#include "capture/formats/pcap/libpcap.h"
#include "support/text.h"

typedef enum { USB_ISOCHRONOUS, USB_INTERRUPT, USB_CONTROL, USB_BULK, USB_OTHER } TransferType;

/* Of an endpoint's address, and of a request's type. */
enum { USB_IN = 0x80, ENDPOINT_NUMBER = 0x0F };

typedef enum {
    URB_SUBMITTED,
    URB_DATA_STAGE, /* of a control transfer, as older versions of USBPcap record it */
    URB_COMPLETED,
} UrbEvent;

/* A control request (USB 2.0, 9.3). */
typedef struct {
    uint8_t type, request;
    uint16_t value, index, length;
} Setup;

typedef struct {
    UrbEvent event;
    Time time;
    uint64_t id;     /* pairs a completion with its submission, and is then used again */
    unsigned device; /* the bus, times 65536, and the address */
    unsigned endpoint;
    TransferType type;
    Setup setup;
    bool failed;     /* or was cancelled */
    bool moved_none; /* it is known that no byte got through */
    Span data;
    bool cut;      /* more data was not captured */
    bool unplaced; /* its endpoint and direction are not known, so it is of type USB_OTHER */
} Urb;

bool link_carries_usb(int link_type);

/* False if the packet is too short for its header. */
bool urb_parse(int link_type, bool big_endian, const Packet *packet, Urb *urb);

/* USBPcap records a request that it does not know only on its return, but with its first time. */
bool urb_may_be_backdated(int link_type, const Packet *packet);

static inline unsigned byte_at(Span data, size_t at)
{
    return (uint8_t)data.data[at];
}

static inline uint32_t little_at(Span data, size_t at, size_t size)
{
    return (uint32_t)ordered_value((const uint8_t *)data.data + at, size, false);
}
