#include "capture/formats/usb/device_table.h"

/* A PL2303 also gets CDC's requests, so it comes before. */
static const Chip *const chips[] = {&pl2303_chip, &cdc_chip, &ftdi_chip, &cp210x_chip, &ch34x_chip};

enum { CHIPS = G_N_ELEMENTS(chips), CDC = 1, NUMBERS = ENDPOINT_NUMBER + 1 };

/* USB 2.0, 9.4 to 9.6, and the class codes. */
enum { GET_DESCRIPTOR = REQUEST(0x80, 6), DEVICE = 1, CONFIGURATION = 2, INTERFACE = 4, ENDPOINT };
enum { COMMUNICATIONS = 2, ACM = 2, CDC_DATA = 10, MISCELLANEOUS = 0xEF, VENDORS = 0xFF };

typedef enum { UNDESCRIBED, OF_ACM, OF_VENDOR, FOREIGN } Purpose;

typedef struct {
    Purpose purpose;
    int interface; /* that requests for it name */
    unsigned packet_size;
    unsigned interval; /* as an interrupt endpoint states it, or 0 */
    bool seen;
    uint64_t bytes;
    /* Transfers with data; those that begin as an FTDI chip's do, and with no error or with its
     * transmitter idle. */
    uint64_t filled, ftdi_like, ftdi_plain, ftdi_idle;
} Pipe;

typedef struct {
    unsigned number;
    bool foreign;
    const Chip *named; /* by its descriptor */
    unsigned release;
    uint32_t addressed[CHIPS]; /* interfaces that got a chip's telling requests, as bits */
    Pipe pipes[DIRECTIONS][NUMBERS];
} Device;

struct DeviceTable {
    GHashTable *devices; /* by number */
    bool overflowed;
};

DeviceTable *device_table_new(void)
{
    DeviceTable *table = g_new0(DeviceTable, 1);
    table->devices = g_hash_table_new_full(g_int_hash, g_int_equal, NULL, g_free);
    return table;
}

void device_table_free(DeviceTable *table)
{
    g_hash_table_unref(table->devices);
    g_free(table);
}

bool device_table_overflowed(const DeviceTable *table)
{
    return table->overflowed;
}

static Pipe *pipe_of(Device *device, unsigned endpoint)
{
    return &device->pipes[endpoint & USB_IN ? RX : TX][endpoint & ENDPOINT_NUMBER];
}

static void take_device_descriptor(Device *device, Span data)
{
    if (data.size < 14)
        return;
    unsigned class = byte_at(data, 4);
    device->foreign =
        class && class != COMMUNICATIONS && class != MISCELLANEOUS && class != VENDORS;
    device->release = little_at(data, 12, 2);
    for (size_t i = 0; i < CHIPS; i++)
        if (chips[i]->has_ids && chips[i]->has_ids(little_at(data, 8, 2), little_at(data, 10, 2)))
            device->named = chips[i];
}

/* A data interface belongs to the communications interface before it. An ACM with the vendor's
 * protocol is RNDIS. */
static void take_interface(Span descriptor, Pipe *pipe, Pipe *controller)
{
    unsigned class = byte_at(descriptor, 5);
    *pipe = (Pipe){.purpose = class == VENDORS || class == CDC_DATA ? OF_VENDOR : FOREIGN,
                   .interface = (int)byte_at(descriptor, 2)};
    if (class == COMMUNICATIONS && byte_at(descriptor, 6) == ACM &&
        byte_at(descriptor, 7) != VENDORS)
        pipe->purpose = OF_ACM;
    if (class == CDC_DATA && controller->purpose)
        *pipe = *controller;
    else if (class != CDC_DATA)
        *controller = *pipe;
}

static void take_configuration(Device *device, Span data)
{
    Pipe interface = {0}, controller = {0};
    for (size_t at = 0, size; at + 2 <= data.size; at += size) {
        size = byte_at(data, at);
        if (size < 2 || at + size > data.size)
            return;
        Span descriptor = {data.data + at, size};
        if (byte_at(descriptor, 1) == INTERFACE && size >= 8) {
            take_interface(descriptor, &interface, &controller);
        } else if (byte_at(descriptor, 1) == ENDPOINT && size >= 7) {
            Pipe *pipe = pipe_of(device, byte_at(descriptor, 2));
            pipe->purpose = interface.purpose;
            pipe->interface = interface.interface;
            pipe->packet_size = little_at(descriptor, 4, 2) & 0x7FF;
            pipe->interval = (byte_at(descriptor, 3) & 3) == 3 ? byte_at(descriptor, 6) : 0;
        }
    }
}

static void take_control(Device *device, const Urb *urb)
{
    const Setup *setup = &urb->setup;
    if (request_of(setup) == GET_DESCRIPTOR && setup->value >> 8 == DEVICE)
        take_device_descriptor(device, urb->data);
    else if (request_of(setup) == GET_DESCRIPTOR && setup->value >> 8 == CONFIGURATION)
        take_configuration(device, urb->data);
    for (size_t i = 0; i < CHIPS; i++)
        if (chips[i]->is_telling(setup) && chips[i]->addressee(setup) < 32)
            device->addressed[i] |= 1U << chips[i]->addressee(setup);
}

/* The command and status wrappers of Mass Storage Bulk-Only Transport 1.0, 5; the transfer blocks
 * of CDC NCM 1.0, 3.2; and RNDIS packets, which state their own length. */
static bool is_other_protocol(Span data)
{
    return (data.size == 31 && span_starts_with(data, "USBC")) ||
           (data.size == 13 && span_starts_with(data, "USBS")) ||
           (data.size > 12 && span_starts_with(data, "NCMH\x0C")) ||
           (data.size > 44 && little_at(data, 0, 4) == 1 && little_at(data, 8, 4) == 36);
}

static void take_bulk(Pipe *pipe, Span data)
{
    enum { TRANSMITTER_IDLE = 0x60 };
    pipe->seen = true;
    pipe->bytes += data.size;
    pipe->filled += data.size > 0;
    if (pipe->purpose == UNDESCRIBED && is_other_protocol(data))
        pipe->purpose = FOREIGN;
    if (data.size < FTDI_STATUS_SIZE || (byte_at(data, 0) & 15) > 2)
        return;
    pipe->ftdi_like++;
    pipe->ftdi_plain += !(byte_at(data, 1) & ~TRANSMITTER_IDLE);
    pipe->ftdi_idle += byte_at(data, 1) == TRANSMITTER_IDLE && !g_ascii_isalpha(data.data[0]);
}

void device_table_take(void *context, const Transfer *transfer)
{
    DeviceTable *table = context;
    const Urb *urb = &transfer->urb;
    Device *device = g_hash_table_lookup(table->devices, &urb->device);
    if (!device && g_hash_table_size(table->devices) == DEVICE_LIMIT) {
        table->overflowed = true;
        return;
    }
    if (!device) {
        device = g_new0(Device, 1);
        device->number = urb->device;
        g_hash_table_insert(table->devices, &device->number, device);
    }
    if (urb->type == USB_CONTROL)
        take_control(device, urb);
    else if (urb->type == USB_BULK)
        take_bulk(pipe_of(device, urb->endpoint), urb->data);
    else if (urb->data.size >= 8 && span_starts_with(urb->data, CDC_SERIAL_STATE) &&
             byte_at(urb->data, 4) < 32)
        device->addressed[CDC] |= 1U << byte_at(urb->data, 4);
}

static bool reads_like_ftdi(const Device *device)
{
    bool some = false;
    for (const Pipe *pipe = device->pipes[RX]; pipe < device->pipes[RX] + NUMBERS; pipe++) {
        if (pipe->ftdi_like < pipe->filled || 2 * pipe->ftdi_plain < pipe->filled)
            return false;
        some |= pipe->ftdi_idle;
    }
    return some;
}

static const Chip *identify(const Device *device, uint32_t *addressed)
{
    for (size_t i = 0; i < CHIPS; i++) {
        *addressed = device->addressed[i];
        if (device->named ? device->named == chips[i] : *addressed != 0)
            return chips[i];
    }
    return reads_like_ftdi(device) ? &ftdi_chip : NULL;
}

static uint32_t open_pipes(const Device *device, int side)
{
    uint32_t numbers = 0;
    for (unsigned i = 1; i < NUMBERS; i++)
        if (device->pipes[side][i].seen && device->pipes[side][i].purpose != FOREIGN)
            numbers |= 1U << i;
    return numbers;
}

/* Which of the endpoints `outs` goes with IN endpoint `in`; 0 if none. Where nothing else tells,
 * they pair by number, or with `in_order` from the lowest. */
static unsigned find_partner(const Device *device, const Chip *chip, unsigned in, uint32_t outs,
                             bool in_order)
{
    const Pipe *own = &device->pipes[RX][in];
    for (unsigned out = 1; out < NUMBERS; out++) {
        bool fits = own->purpose         ? device->pipes[TX][out].interface == own->interface
                    : chip == &ftdi_chip ? out == in + 1
                                         : in_order || out == in;
        if (outs >> out & 1 && fits)
            return out;
    }
    return 0;
}

static void add_port(const Device *device, unsigned out, unsigned in, GArray *ports)
{
    const Pipe *reads = &device->pipes[RX][in], *writes = &device->pipes[TX][out];
    UsbPort port = {.device = device->number,
                    .endpoints = {[TX] = out, [RX] = in ? in | USB_IN : 0},
                    .packet_size = reads->packet_size,
                    .release = device->release,
                    .bytes = reads->bytes + writes->bytes};
    g_array_append_val(ports, port);
}

static void pair_endpoints(const Device *device, const Chip *chip, GArray *ports)
{
    uint32_t ins = open_pipes(device, RX), outs = open_pipes(device, TX);
    bool as_many = __builtin_popcount(ins) == __builtin_popcount(outs);
    for (int last = 0; last < 2; last++) {
        for (unsigned in = 1; in < NUMBERS; in++) {
            unsigned out = find_partner(device, chip, in, outs, as_many || last);
            if (!(ins >> in & 1) || !(out || last))
                continue;
            add_port(device, out, in, ports);
            ins &= ~(1U << in);
            outs &= ~(1U << out);
        }
    }
    for (unsigned out = 1; out < NUMBERS; out++)
        if (outs >> out & 1)
            add_port(device, out, 0, ports);
}

/* Without descriptors, a device's ports are taken to be in the order of their interfaces. */
static int guess_interface(uint32_t addressed, guint place, guint count)
{
    if (count == 1 && !addressed)
        return 0;
    if ((guint)__builtin_popcount(addressed) != count)
        return NO_INTERFACE;
    while (place--)
        addressed &= addressed - 1;
    return __builtin_ctz(addressed);
}

/* USB 2.0, 9.6.6: frames, or at high speed a power of two of microframes. */
static Time notify_period(const Device *device, const Pipe *data)
{
    for (const Pipe *pipe = device->pipes[RX]; pipe < device->pipes[RX] + NUMBERS; pipe++)
        if (data->purpose && pipe->interval && pipe->interface == data->interface)
            return data->packet_size < HIGH_SPEED_PACKET
                       ? pipe->interval * MILLISECOND
                       : (125 * MICROSECOND) << (MIN(pipe->interval, 16) - 1);
    return 0;
}

static void add_ports(const Device *device, GArray *all)
{
    g_autoptr(GArray) ports = g_array_new(FALSE, FALSE, sizeof(UsbPort));
    uint32_t addressed;
    const Chip *chip = identify(device, &addressed);
    pair_endpoints(device, chip, ports);
    for (guint i = 0; i < ports->len; i++) {
        UsbPort *port = &g_array_index(ports, UsbPort, i);
        int side = port->endpoints[RX] ? RX : TX;
        unsigned number = port->endpoints[side] & ENDPOINT_NUMBER;
        const Pipe *pipe = &device->pipes[side][number];
        port->interface = pipe->purpose        ? pipe->interface
                          : chip == &ftdi_chip ? (int)(number - 1) / 2
                                               : guess_interface(addressed, i, ports->len);
        port->notify_period = notify_period(device, pipe);
        /* A debug probe has an interface of its own beside its serial port. */
        bool beside = chip == &cdc_chip && pipe->purpose == OF_VENDOR &&
                      !(pipe->interface < 32 && addressed >> pipe->interface & 1);
        port->chip = pipe->purpose == OF_ACM ? &cdc_chip : beside ? NULL : chip;
    }
    g_array_append_vals(all, ports->data, ports->len);
}

GArray *device_table_ports(const DeviceTable *table)
{
    GArray *ports = g_array_new(FALSE, FALSE, sizeof(UsbPort));
    GHashTableIter each;
    g_hash_table_iter_init(&each, table->devices);
    for (void *device; g_hash_table_iter_next(&each, NULL, &device);)
        if (!((const Device *)device)->foreign)
            add_ports(device, ports);
    return ports;
}
