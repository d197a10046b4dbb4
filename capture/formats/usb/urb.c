#include "capture/formats/usb/urb.h"

enum { SETUP_SIZE = 8 };

/* Linux's Documentation/usb/usbmon.rst, "Raw binary format and API". */
enum { USBMON_FIXED = 40, USBMON_HEADER = 48, USBMON_LONG_HEADER = 64, SHORT_READ = -121 };

/* USBPcap's capture format specification. A control transfer's header adds its stage. */
enum { USBPCAP_HEADER = 27, STAGE_SETUP = 0, STAGE_DATA = 1, UNKNOWN_PIPE = 0xFF };

bool link_carries_usb(int link_type)
{
    return link_type == DLT_USB_LINUX || link_type == DLT_USB_LINUX_MMAPPED ||
           link_type == DLT_USBPCAP;
}

static Span rest_of(const Packet *packet, size_t offset, size_t most)
{
    offset = MIN(offset, packet->size);
    return (Span){(const char *)packet->bytes + offset, MIN(packet->size - offset, most)};
}

static Setup parse_setup(Span bytes)
{
    if (bytes.size < SETUP_SIZE)
        return (Setup){0};
    return (Setup){(uint8_t)byte_at(bytes, 0), (uint8_t)byte_at(bytes, 1),
                   (uint16_t)little_at(bytes, 2, 2), (uint16_t)little_at(bytes, 4, 2),
                   (uint16_t)little_at(bytes, 6, 2)};
}

static bool parse_usbmon(const Packet *packet, size_t header, bool big, Urb *urb)
{
    const uint8_t *bytes = packet->bytes;
    if (packet->size < USBMON_FIXED)
        return false;
    int32_t status = (int32_t)ordered_value(bytes + 28, 4, big);
    size_t length = ordered_value(bytes + 32, 4, big);
    urb->event = bytes[8] == 'S' ? URB_SUBMITTED : URB_COMPLETED;
    urb->id = ordered_value(bytes, 8, big);
    urb->type = MIN(bytes[9], USB_OTHER);
    urb->endpoint = bytes[10];
    urb->device = (unsigned)ordered_value(bytes + 12, 2, big) << 16 | bytes[11];
    urb->setup = parse_setup(rest_of(packet, USBMON_FIXED, bytes[14] ? 0 : SETUP_SIZE));
    urb->failed = urb->event == URB_COMPLETED && status && status != SHORT_READ;
    urb->moved_none = bytes[8] == 'E' || !length;
    urb->data = rest_of(packet, header, ordered_value(bytes + 36, 4, big));
    bool bears_data = bytes[8] == (urb->endpoint & USB_IN ? 'C' : 'S');
    urb->cut = bears_data && urb->data.size < length;
    return true;
}

static void take_stage(unsigned stage, Urb *urb)
{
    if (stage == STAGE_SETUP) {
        size_t size = MIN(urb->data.size, SETUP_SIZE);
        urb->event = URB_SUBMITTED;
        urb->setup = parse_setup(urb->data);
        urb->data = (Span){urb->data.data + size, urb->data.size - size};
    } else {
        urb->event = stage == STAGE_DATA ? URB_DATA_STAGE : URB_COMPLETED;
    }
}

static bool parse_usbpcap(const Packet *packet, Urb *urb)
{
    Span all = rest_of(packet, 0, SIZE_MAX);
    size_t header = all.size >= USBPCAP_HEADER ? little_at(all, 0, 2) : 0;
    if (header < USBPCAP_HEADER)
        return false;
    size_t length = little_at(all, 23, 4);
    urb->event = byte_at(all, 16) & 1 ? URB_COMPLETED : URB_SUBMITTED;
    urb->id = ordered_value(packet->bytes + 2, 8, false);
    urb->device = little_at(all, 17, 2) << 16 | little_at(all, 19, 2);
    urb->endpoint = byte_at(all, 21);
    urb->unplaced = urb->endpoint == UNKNOWN_PIPE && byte_at(all, 22) == USB_BULK;
    urb->type = urb->unplaced ? USB_OTHER : MIN(byte_at(all, 22), USB_OTHER);
    urb->failed = urb->event == URB_COMPLETED && little_at(all, 10, 4) >> 31;
    urb->data = rest_of(packet, header, length);
    urb->cut = urb->data.size < length;
    if (urb->type == USB_CONTROL && MIN(header, all.size) > USBPCAP_HEADER)
        take_stage(byte_at(all, USBPCAP_HEADER), urb);
    return true;
}

bool urb_parse(int link_type, bool big_endian, const Packet *packet, Urb *urb)
{
    *urb = (Urb){.time = packet->time};
    if (link_type == DLT_USBPCAP)
        return parse_usbpcap(packet, urb);
    size_t header = link_type == DLT_USB_LINUX ? USBMON_HEADER : USBMON_LONG_HEADER;
    return parse_usbmon(packet, header, big_endian, urb);
}

bool urb_may_be_backdated(int link_type, const Packet *packet)
{
    Urb urb = {0};
    return link_type == DLT_USBPCAP && parse_usbpcap(packet, &urb) && urb.event != URB_COMPLETED &&
           (urb.type == USB_OTHER || urb.type == USB_CONTROL);
}
