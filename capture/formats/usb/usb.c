/* The serial ports in a USB capture. One pass finds them, and a second learns their settings and
 * leads. The busiest is tx and rx; the others' channels begin with their address. */
#include "capture/formats/pcap/packet_file.h"
#include "capture/formats/usb/describe.h"
#include "capture/formats/usb/device_table.h"
#include "capture/formats/usb/timing.h"

#include <inttypes.h>
#include <stdlib.h>

enum { PORT_LIMIT = 16, BUSES = 256 };

/* usbmon0 shows every bus, so a capture may hold each event on two interfaces. One is followed for
 * as long as it has not been silent for this long. */
#define INTERFACE_PATIENCE (2 * SECOND)

#define UNPLACED "USBPcap could not tell some transfers' endpoints; plug the adapter in anew"

typedef struct {
    bool seen;
    unsigned interface;
    Time latest;
} Bus;

typedef struct {
    PacketFile *file;
    Transfers transfers;
    Bus buses[BUSES];
    bool doubled;
    bool unplaced;   /* some transfers name no endpoint */
    Time clock_step; /* the least time between two of USBPcap's stamps; 0 for usbmon */
    Time last_stamp;
    Adapter adapters[PORT_LIMIT];
    size_t count;
    Time end; /* when the last port was closed, or TIME_NEVER */
} Usb;

static bool is_copy(Usb *usb, const Urb *urb)
{
    Bus *bus = &usb->buses[(urb->device >> 16) % BUSES];
    bool copy = bus->seen && bus->interface != usb->file->interface &&
                urb->time - bus->latest < INTERFACE_PATIENCE;
    if (!copy)
        *bus = (Bus){true, usb->file->interface, urb->time};
    usb->doubled |= copy;
    return copy;
}

static void watch_clock(Usb *usb, Time time)
{
    Time step = usb->clock_step && time > usb->last_stamp ? time - usb->last_stamp : WINDOWS_TICK;
    usb->clock_step = MIN(usb->clock_step ? usb->clock_step : WINDOWS_TICK, step);
    usb->last_stamp = time;
}

static ReadStatus usb_take(void *state, const Packet *packet, Error *error)
{
    Usb *usb = state;
    PacketFile *file = usb->file;
    Urb urb;
    if (packet->time > usb->end) {
        file->latest = usb->end;
        return READ_END;
    }
    if (!urb_parse(file->link_type, file->big_endian, packet, &urb))
        return DAMAGED(error,
                       "%s: packet %" PRIu64 " is too short for a USB header; capture again with a "
                       "longer snap length",
                       file->capture->name, file->number);
    if (file->link_type == DLT_USBPCAP)
        watch_clock(usb, urb.time);
    usb->unplaced |= urb.unplaced;
    if (!is_copy(usb, &urb))
        transfers_take(&usb->transfers, &urb);
    for (size_t i = 0; i < usb->count; i++)
        adapter_advance(&usb->adapters[i], urb.time);
    return READ_MORE;
}

static void begin_pass(Usb *usb, TransferHandler *handler, void *context)
{
    memset(usb->buses, 0, sizeof usb->buses);
    usb->transfers.handler = handler;
    usb->transfers.context = context;
}

/* Damage only ends it, to be found again when the file is read. */
static ReadStatus look_through(Usb *usb, TransferHandler *handler, void *context, Error *error)
{
    begin_pass(usb, handler, context);
    ReadStatus status = packet_file_start(usb->file, error) ? READ_MORE : READ_DAMAGED;
    for (Packet packet; status == READ_MORE;) {
        status = packet_file_next(usb->file, &packet, error);
        if (status == READ_MORE)
            status = usb_take(usb, &packet, error);
    }
    transfers_flush(&usb->transfers);
    usb->transfers.foreseen = true;
    return status;
}

static void take_transfer(void *context, const Transfer *transfer)
{
    Usb *usb = context;
    for (size_t i = 0; i < usb->count; i++)
        adapter_take(&usb->adapters[i], transfer);
}

static int by_address(const UsbPort *a, const UsbPort *b)
{
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return memcmp(a->endpoints, b->endpoints, sizeof a->endpoints);
}

static int by_likelihood(const void *first, const void *second)
{
    const UsbPort *a = first, *b = second;
    if (!a->chip != !b->chip)
        return a->chip ? -1 : 1;
    return a->bytes != b->bytes ? (a->bytes < b->bytes ? 1 : -1) : by_address(a, b);
}

static bool choose_ports(Usb *usb, GArray *ports, Timeline *timeline, Error *error)
{
    Capture *capture = usb->file->capture;
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_array_sort(ports, by_likelihood);
    size_t wanted = 0;
    for (guint i = 0; i < ports->len; i++) {
        const UsbPort *port = &g_array_index(ports, UsbPort, i);
        g_ptr_array_add(names, g_strdup(usb_port_name(port).text));
        if (usb_port_matches(port, capture->options.part) && wanted++ < PORT_LIMIT)
            adapter_init(&usb->adapters[usb->count++], port, timeline);
    }
    if (wanted > PORT_LIMIT)
        capture_note(capture, "%s: USB ports past the limit of %d are left out; --case picks one",
                     capture->name, PORT_LIMIT);
    if (wanted || !names->len)
        return true;
    g_autofree char *list = text_list(names);
    return FAIL(error, "%s: no USB port '%s'; there is %s", capture->name, capture->options.part,
                list);
}

/* Keeps the ports that carried bytes, the likeliest first. One that might be anything is read only
 * if there is no other, or if it was asked for. */
static void keep_lines(Usb *usb)
{
    Capture *capture = usb->file->capture;
    for (size_t i = 0; i < usb->count; i++)
        usb->adapters[i].port.bytes = usb->adapters[i].history.bytes;
    qsort(usb->adapters, usb->count, sizeof(Adapter), by_likelihood);
    size_t kept = 0;
    for (size_t i = 0; i < usb->count; i++) {
        const UsbPort *port = &usb->adapters[i].port;
        if (!port->bytes)
            continue;
        if (port->chip || !kept || !usb->adapters[0].port.chip || capture->options.part)
            usb->adapters[kept++] = usb->adapters[i];
        else
            capture_note(capture, "%s: USB %s is not known to be a serial port; --case %s reads it",
                         capture->name, usb_port_name(port).text, usb_port_name(port).text);
    }
    usb->count = kept;
}

static bool find_lines(Usb *usb, Timeline *timeline, Error *error)
{
    const Capture *capture = usb->file->capture;
    g_autoptr(DeviceTable) table = device_table_new();
    ReadStatus status = look_through(usb, device_table_take, table, error);
    if (device_table_overflowed(table))
        return FAIL(error, "%s: more USB devices than the limit of %d; filter it by address",
                    capture->name, DEVICE_LIMIT);
    g_autoptr(GArray) ports = device_table_ports(table);
    if (!choose_ports(usb, ports, timeline, error))
        return false;
    if (usb->count)
        look_through(usb, take_transfer, usb, error);
    keep_lines(usb);
    return usb->count || (status == READ_END &&
                          FAIL(error, "%s: holds no data of a USB serial port; %s", capture->name,
                               usb->unplaced ? UNPLACED : "check the bus that was captured"));
}

/* Once every port is closed, silence means nothing. */
static Time closing_time(const Usb *usb)
{
    Time end = -TIME_LIMIT;
    for (const Adapter *adapter = usb->adapters; adapter < usb->adapters + usb->count; adapter++)
        end = MAX(end, MAX(adapter->closed_at, adapter->history.last));
    return end;
}

static bool usb_settings(void *state, PacketFile *file, Timeline *timeline, Error *error)
{
    Usb *usb = state;
    Capture *capture = file->capture;
    usb->file = file;
    file->backdated = urb_may_be_backdated;
    usb->end = TIME_NEVER;
    if (!find_lines(usb, timeline, error))
        return false;
    usb->end = closing_time(usb);
    for (size_t i = 0; i < usb->count; i++)
        adapter_end(&usb->adapters[i], MIN(usb->end, file->latest));
    usb_describe(capture, usb->adapters, usb->count, usb->clock_step);
    if (usb->unplaced)
        capture_note(capture, "%s: " UNPLACED, capture->name);
    if (usb->doubled)
        capture_note(capture, "%s: two interfaces show the same bus; one is read", capture->name);
    for (size_t i = 0; i < usb->count; i++) {
        Adapter scanned = usb->adapters[i];
        adapter_init(&usb->adapters[i], &scanned.port, timeline);
        if (!usb_add_channels(capture, &usb->adapters[i], &scanned, error))
            return false;
    }
    begin_pass(usb, take_transfer, usb);
    return true;
}

static ReadStatus usb_finish(void *state, ReadStatus status, Error *error)
{
    (void)error;
    Usb *usb = state;
    transfers_flush(&usb->transfers);
    for (size_t i = 0; i < usb->count; i++)
        adapter_end(&usb->adapters[i], usb->file->latest);
    return status;
}

static void usb_clear(void *state)
{
    transfers_clear(&((Usb *)state)->transfers);
}

const PacketReader usb_reader = {sizeof(Usb), usb_settings, usb_take, usb_finish, usb_clear};
