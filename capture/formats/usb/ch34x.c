/* WCH's CH340 and CH341, as Linux's ch341 driver has them. They report no errors and no BREAK. */
#include "capture/formats/usb/adapter.h"

#include <math.h>

enum {
    READ_REGISTERS = REQUEST(0xC0, 0x95),
    WRITE_REGISTERS = REQUEST(0x40, 0x9A),
    SERIAL_INIT = REQUEST(0x40, 0xA1),
    MODEM_CONTROL = REQUEST(0x40, 0xA4),
};

/* A request's value names two registers, and its index gives them a byte each. */
enum { SPEED = 0x1312, LINE = 0x2518, BREAK = 0x1805, STATUS = 0x0706, FLOW = 0x2727 };
enum { LINE_ENABLED = 0xC0, INIT_WITH_SETTINGS = 0x9C };

static bool ch34x_has_ids(unsigned vendor, unsigned product)
{
    return (vendor == 0x1A86 || vendor == 0x4348) &&
           (product == 0x5523 || product == 0x7522 || product == 0x7523);
}

static bool ch34x_is_telling(const Setup *setup)
{
    switch (request_of(setup)) {
    case WRITE_REGISTERS:
    case MODEM_CONTROL: return !setup->length;
    case READ_REGISTERS: return setup->value == STATUS;
    default: return false;
    }
}

static unsigned ch34x_addressee(const Setup *setup)
{
    (void)setup;
    return 0;
}

/* A divisor that counts down from 256, over a prescaler of 48 MHz. */
static void set_speed(Adapter *adapter, unsigned code)
{
    int shift = 12 - 3 * (int)(code & 3) - (int)(code >> 2 & 1);
    adapter_set_divided_baud(adapter, ldexp(48e6, -shift) / (256 - (code >> 8)));
}

/* Laid out as a 16550's line control. Old drivers write a constant that enables nothing. */
static void set_line(Adapter *adapter, unsigned line)
{
    if ((line & LINE_ENABLED) == LINE_ENABLED)
        adapter_set_frame(adapter, 5 + (line & 3), line & 8 ? 1 + (line >> 4 & 3) : 0,
                          line & 4 ? 2 : 0);
}

/* All leads are ON when their bit is clear. */
static void take_status(Adapter *adapter, unsigned status)
{
    adapter_modem_status(adapter, ~status << 4);
}

static void write_registers(Adapter *adapter, const Setup *setup)
{
    switch (setup->value) {
    case SPEED: set_speed(adapter, setup->index); break;
    case LINE: set_line(adapter, setup->index); break;
    case BREAK: adapter_set_break(adapter, !(setup->index & 1)); break;
    case FLOW: adapter->flow_control = setup->index & 1; break;
    default: break;
    }
}

static void ch34x_request(Adapter *adapter, const Setup *setup, Span data)
{
    unsigned request = request_of(setup);
    if (request == WRITE_REGISTERS) {
        write_registers(adapter, setup);
    } else if (request == MODEM_CONTROL) {
        adapter_modem_control(adapter, (~(unsigned)setup->value >> 5 & 3) | 0x300);
    } else if (request == READ_REGISTERS && setup->value == STATUS && data.size) {
        take_status(adapter, byte_at(data, 0));
    } else if (request == SERIAL_INIT && (setup->value & 0xFF) == INIT_WITH_SETTINGS) {
        set_line(adapter, setup->value >> 8U);
        set_speed(adapter, setup->index);
    }
}

static void ch34x_notify(Adapter *adapter, Span data)
{
    if (data.size >= 4)
        take_status(adapter, byte_at(data, 2));
}

const Chip ch34x_chip = {.name = "CH34x",
                         .has_ids = ch34x_has_ids,
                         .is_telling = ch34x_is_telling,
                         .addressee = ch34x_addressee,
                         .request = ch34x_request,
                         .notify = ch34x_notify};
