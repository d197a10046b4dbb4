/* FTDI's chips from the FT8U232AM on, as Linux's ftdi_sio driver has them. */
#include "capture/formats/usb/adapter.h"

#include <math.h>

enum {
    MODEM_CONTROL = REQUEST(0x40, 0x01),
    SET_FLOW_CONTROL = REQUEST(0x40, 0x02),
    SET_BAUD_RATE = REQUEST(0x40, 0x03),
    SET_DATA = REQUEST(0x40, 0x04),
    GET_MODEM_STATUS = REQUEST(0xC0, 0x05),
    SET_LATENCY = REQUEST(0x40, 0x09),
    GET_LATENCY = REQUEST(0xC0, 0x0A),
    SET_BIT_MODE = REQUEST(0x40, 0x0B),
};
enum {
    DATA_BREAK = 0x4000,
    HANDSHAKES = 0x300,
    XON_XOFF = 0x400,
    CBUS_MODE = 0x20,
    HIGH_SPEED = 2
};

#define USUAL_LATENCY (16 * MILLISECOND)
#define LONGEST_LATENCY (255 * MILLISECOND)

static bool ftdi_has_ids(unsigned vendor, unsigned product)
{
    (void)product;
    return vendor == 0x0403;
}

static bool ftdi_is_telling(const Setup *setup)
{
    unsigned bits = setup->value & 0xFF;
    return request_of(setup) == SET_DATA && !setup->length && (bits == 7 || bits == 8) &&
           (setup->value >> 8 & 7) <= 4 && setup->index <= 4;
}

/* Ports count from 1, and a chip with only one also takes 0. */
static unsigned ftdi_addressee(const Setup *setup)
{
    return MAX(setup->index & 0xFFU, 1) - 1;
}

/* 14 bits of a divisor, 3 that code its eighths, and one for the faster clock of the H series. */
static double divided_baud(uint32_t code)
{
    static const int eighths[] = {0, 4, 2, 1, 3, 5, 6, 7};
    double divisor = (code & 0x3FFF) + eighths[code >> 14 & 7] / 8.0;
    if ((code & 0x1FFFF) <= 1)
        divisor = code & 1 ? 1.5 : 1;
    return (code & 0x20000 ? 12e6 : 3e6) / divisor;
}

/* The top of the code is the index's high byte, but on the older chips with one port its low byte.
 * So an index of 1 is that, or the first port. */
static void set_baud(Adapter *adapter, const Setup *setup)
{
    double baud = divided_baud(setup->value | (uint32_t)(setup->index >> 8) << 16);
    double older = divided_baud(setup->value | 0x10000U);
    unsigned release = adapter->port.release;
    bool is_older = release ? release == 0x400 || release == 0x600 || release == 0x1000
                            : usual_baud_near(older) > 0 && usual_baud_near(baud) == 0;
    adapter_set_divided_baud(adapter, setup->index == 1 && is_older ? older : baud);
}

static void set_latency(Adapter *adapter, unsigned milliseconds)
{
    adapter->ftdi.timer = MAX(milliseconds, 1) * MILLISECOND;
}

static void ftdi_request(Adapter *adapter, const Setup *setup, Span data)
{
    unsigned value = setup->value;
    switch (request_of(setup)) {
    case MODEM_CONTROL: adapter_modem_control(adapter, value); break;
    case SET_FLOW_CONTROL:
        adapter->flow_control = setup->index & HANDSHAKES;
        adapter->obeys_xoff = setup->index & XON_XOFF;
        break;
    case SET_BAUD_RATE: set_baud(adapter, setup); break;
    case SET_DATA:
        adapter_set_frame(adapter, value & 0xFF, value >> 8 & 7, value >> 11 & 7);
        adapter_set_break(adapter, value & DATA_BREAK);
        break;
    case SET_LATENCY: set_latency(adapter, value & 0xFF); break;
    case SET_BIT_MODE: adapter->not_serial = value >> 8 && value >> 8 != CBUS_MODE; break;
    default: break;
    }
    if (request_of(setup) == GET_LATENCY && data.size)
        set_latency(adapter, byte_at(data, 0));
    else if (request_of(setup) == GET_MODEM_STATUS && data.size)
        adapter_modem_status(adapter, byte_at(data, 0));
}

/* An idle chip sends its status each time that the latency timer runs out. */
static void watch_latency(Adapter *adapter, bool idle)
{
    Time gap = adapter->ftdi.idle_at ? adapter->now - adapter->ftdi.idle_at : 0;
    if (idle && gap && gap <= LONGEST_LATENCY + MILLISECOND)
        adapter->ftdi.idle_gap = adapter->ftdi.idle_gap ? MIN(adapter->ftdi.idle_gap, gap) : gap;
    adapter->ftdi.idle_at = idle ? adapter->now : 0;
}

/* A packet goes when the timer runs out or it is full; but a read goes on past a full one. */
static Time latency_of_read(const Adapter *adapter, size_t size, size_t packet_size)
{
    Time timer =
        adapter->ftdi.timer ? adapter->ftdi.timer : MAX(adapter->ftdi.idle_gap, USUAL_LATENCY);
    double filling = (double)(packet_size - FTDI_STATUS_SIZE) * adapter_interval(adapter);
    size_t full = size / packet_size;
    Time pauses = (Time)fmin((double)full * fmax((double)timer - filling, 0), (double)DAY);
    if (adapter->last_read != TIME_NEVER)
        pauses = CLAMP(adapter->now - adapter->last_read - timer, 0, pauses);
    return timer + pauses;
}

/* An error stands for all of its packet, and a BREAK for a NUL that ends it. A packet with no data
 * only repeats them. */
static void take_packet(Adapter *adapter, Span packet)
{
    unsigned status = byte_at(packet, 1);
    adapter_modem_status(adapter, byte_at(packet, 0));
    if (packet.size == FTDI_STATUS_SIZE)
        return;
    bool broken = status & LINE_BREAK && !packet.data[packet.size - 1];
    if (status & LINE_OVERRUN)
        adapter_lose_input(adapter);
    for (size_t i = FTDI_STATUS_SIZE; i < packet.size - broken; i++)
        adapter_receive(adapter, byte_at(packet, i), broken ? 0 : line_status_flags(status));
    if (broken)
        adapter_hear_break(adapter);
}

static void ftdi_receive(Adapter *adapter, Span data)
{
    size_t size = adapter->port.packet_size;
    if (size <= FTDI_STATUS_SIZE)
        size = data.size && byte_at(data, 0) & HIGH_SPEED ? HIGH_SPEED_PACKET : FULL_SPEED_PACKET;
    watch_latency(adapter, data.size == FTDI_STATUS_SIZE);
    adapter->latency = latency_of_read(adapter, data.size, size);
    for (size_t at = 0; at + FTDI_STATUS_SIZE <= data.size; at += size)
        take_packet(adapter, (Span){data.data + at, MIN(size, data.size - at)});
}

const Chip ftdi_chip = {.name = "FTDI",
                        .has_ids = ftdi_has_ids,
                        .is_telling = ftdi_is_telling,
                        .addressee = ftdi_addressee,
                        .request = ftdi_request,
                        .receive = ftdi_receive,
                        .reports_breaks = true,
                        .states_latency = true};
