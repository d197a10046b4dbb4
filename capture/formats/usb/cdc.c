/* The Abstract Control Model (USB CDC PSTN 1.2, 6.3 and 6.5), and Prolific's PL2303, which takes
 * the same requests. What is the PL2303's own is as Linux's pl2303 driver has it. */
#include "capture/formats/usb/adapter.h"

#include <math.h>

enum {
    SET_LINE_CODING = REQUEST(0x21, 0x20),
    GET_LINE_CODING = REQUEST(0xA1, 0x21),
    SET_CONTROL_LINE_STATE = REQUEST(0x21, 0x22),
    SEND_BREAK = REQUEST(0x21, 0x23),
    PL2303_WRITE = REQUEST(0x40, 0x01),
    PL2303_READ = REQUEST(0xC0, 0x01),
    PL2303N_WRITE = REQUEST(0x40, 0x80),
};
enum { LINE_CODING_SIZE = 7, UNTIL_TOLD = 0xFFFF, STATE_AT = 8 };
enum { STATE_DCD = 1, STATE_DSR = 2, STATE_BREAK = 4, STATE_RING = 8 };
enum { STATE_FRAMING = 16, STATE_PARITY = 32, STATE_OVERRUN = 64, STATE_PL2303_CTS = 128 };

static bool cdc_is_telling(const Setup *setup)
{
    unsigned request = request_of(setup);
    if (request == SET_LINE_CODING || request == GET_LINE_CODING)
        return setup->length >= LINE_CODING_SIZE;
    return (request == SET_CONTROL_LINE_STATE || request == SEND_BREAK) && !setup->length;
}

static unsigned cdc_addressee(const Setup *setup)
{
    return setup->index & 0xFF;
}

static void send_break(Adapter *adapter, unsigned milliseconds)
{
    adapter_set_break(adapter, milliseconds);
    if (!milliseconds || milliseconds == UNTIL_TOLD)
        return;
    Time now = adapter->now;
    adapter->now += milliseconds * MILLISECOND;
    adapter_set_break(adapter, false);
    adapter->now = now;
}

static void cdc_request(Adapter *adapter, const Setup *setup, Span data)
{
    unsigned request = request_of(setup);
    /* Some devices answer with a constant, whatever they were set to. */
    bool coding =
        request == SET_LINE_CODING || (request == GET_LINE_CODING && adapter->framing.baud == 0);
    if (coding && data.size >= LINE_CODING_SIZE) {
        adapter->framing.baud = little_at(data, 0, 4);
        adapter_set_frame(adapter, byte_at(data, 6), byte_at(data, 5), byte_at(data, 4));
    } else if (request == SET_CONTROL_LINE_STATE) {
        adapter_modem_control(adapter, setup->value | 0x300U);
    } else if (request == SEND_BREAK) {
        send_break(adapter, setup->value);
    }
}

static void take_state(Adapter *adapter, unsigned state, unsigned leads)
{
    adapter_set_leads(adapter,
                      (state & STATE_DCD ? PORT_DCD : 0U) | (state & STATE_DSR ? PORT_DSR : 0U) |
                          (state & STATE_RING ? PORT_RING : 0U) |
                          (state & STATE_PL2303_CTS ? PORT_CTS : 0U),
                      leads);
    if (state & STATE_OVERRUN)
        adapter_lose_input(adapter);
    if (state & STATE_BREAK)
        adapter_hear_break(adapter);
}

static unsigned fault_flags(unsigned state)
{
    if (state & STATE_BREAK)
        return 0;
    return (state & STATE_PARITY ? BYTE_PARITY_ERROR : 0U) |
           (state & STATE_FRAMING ? BYTE_FRAMING_ERROR : 0U);
}

static void cdc_notify(Adapter *adapter, Span data)
{
    /* With 8-byte packets, the state may come by itself after its header. */
    bool follows = adapter->cdc_state_follows && data.size == 2;
    bool headed = data.size >= STATE_AT && span_starts_with(data, CDC_SERIAL_STATE) &&
                  (int)byte_at(data, 4) == adapter->port.interface;
    adapter->cdc_state_follows = headed && data.size == STATE_AT;
    if (!follows && !(headed && data.size > STATE_AT))
        return;
    unsigned state = byte_at(data, follows ? 0 : STATE_AT);
    take_state(adapter, state, MODEM_LEADS & ~PORT_CTS);
    /* Nothing tells which byte it was, or whether that was passed on. */
    if (fault_flags(state)) {
        adapter->history.stray_faults++;
        adapter_lose_input(adapter);
    }
}

const Chip cdc_chip = {.name = "CDC ACM",
                       .is_telling = cdc_is_telling,
                       .addressee = cdc_addressee,
                       .request = cdc_request,
                       .notify = cdc_notify};

static bool pl2303_has_ids(unsigned vendor, unsigned product)
{
    return vendor == 0x067B && (product & 0xFF0F) == 0x2303;
}

/* The driver's first read, and the resets of the pipes as it opens a port. */
static bool pl2303_is_telling(const Setup *setup)
{
    switch (request_of(setup)) {
    case PL2303_READ: return setup->value == 0x8484 && setup->length == 1;
    case PL2303_WRITE: return (setup->value == 8 || setup->value == 9) && !setup->length;
    case PL2303N_WRITE: return setup->value == 7 && setup->index == 3 && !setup->length;
    default: return false;
    }
}

static unsigned pl2303_addressee(const Setup *setup)
{
    (void)setup;
    return 0;
}

/* The TA and TB have a longer mantissa, and an exponent of two in place of four. */
static double pl2303_divided_baud(uint32_t code)
{
    bool longer = code & 0x1F000;
    unsigned mantissa = code & (longer ? 0x7FF : 0x1FF);
    unsigned exponent = longer ? (code >> 12 & 0xE) | (code >> 16 & 1) : 2 * (code >> 9 & 7);
    return mantissa ? ldexp(12e6 * 32 / mantissa, -(int)exponent) : 0;
}

static void pl2303_request(Adapter *adapter, const Setup *setup, Span data)
{
    cdc_request(adapter, setup, data);
    if (adapter->framing.baud >= 0x80000000)
        adapter_set_divided_baud(adapter, pl2303_divided_baud((uint32_t)adapter->framing.baud));
    if (request_of(setup) == PL2303_WRITE && setup->value == 0) {
        adapter->flow_control = (setup->index & 0xC0) == 0x40;
        adapter->obeys_xoff = (setup->index & 0xC0) == 0xC0;
    } else if (request_of(setup) == PL2303N_WRITE && setup->value == 0x0A) {
        adapter->flow_control = (setup->index & 0x1C) == 0x18;
        adapter->obeys_xoff = (setup->index & 0x1C) == 0x0C;
    }
}

static void pl2303_notify(Adapter *adapter, Span data)
{
    if (data.size <= STATE_AT)
        return;
    unsigned state = byte_at(data, STATE_AT);
    take_state(adapter, state, MODEM_LEADS);
    adapter->faults |= fault_flags(state);
    adapter->pl2303_break |= state & STATE_BREAK;
}

/* An error stands for all of the next read, and a BREAK comes again as a NUL. */
static void pl2303_receive(Adapter *adapter, Span data)
{
    if (!data.size)
        return;
    for (size_t i = adapter->pl2303_break && !data.data[0]; i < data.size; i++)
        adapter_receive(adapter, byte_at(data, i), adapter->faults);
    adapter->faults = 0;
    adapter->pl2303_break = false;
}

const Chip pl2303_chip = {.name = "PL2303",
                          .has_ids = pl2303_has_ids,
                          .is_telling = pl2303_is_telling,
                          .addressee = pl2303_addressee,
                          .request = pl2303_request,
                          .receive = pl2303_receive,
                          .notify = pl2303_notify,
                          .reports_breaks = true};
