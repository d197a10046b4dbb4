/* Silicon Labs' CP210x, as Linux's cp210x driver has them. */
#include "capture/formats/usb/adapter.h"

enum {
    ENABLE = REQUEST(0x41, 0x00),
    SET_BAUD_DIVISOR = REQUEST(0x41, 0x01),
    SET_LINE_CONTROL = REQUEST(0x41, 0x03),
    SET_BREAK = REQUEST(0x41, 0x05),
    SET_MODEM_CONTROL = REQUEST(0x41, 0x07),
    GET_MODEM_STATUS = REQUEST(0xC1, 0x08),
    GET_COMM_STATUS = REQUEST(0xC1, 0x10),
    SET_FLOW = REQUEST(0x41, 0x13),
    EMBED_EVENTS = REQUEST(0x41, 0x15),
    SET_BAUD_RATE = REQUEST(0x41, 0x1E),
};
enum { DIVIDED_CLOCK = 3686400, COMM_STATUS_SIZE = 19, HANDSHAKES = 0x38, COMM_ERRORS = 0x1F };

/* What follows the escape byte, and the places in an event. */
enum { ESCAPE_ITSELF, STATUS_AND_BYTE, LINE_STATUS, MODEM_STATUS, FLAGGED_BYTE, KIND, DATA };

static bool cp210x_has_ids(unsigned vendor, unsigned product)
{
    return vendor == 0x10C4 && product >= 0xEA60 && product <= 0xEA7F;
}

static bool cp210x_is_telling(const Setup *setup)
{
    switch (request_of(setup)) {
    case SET_BAUD_RATE: return setup->length == 4;
    case GET_COMM_STATUS: return setup->length == COMM_STATUS_SIZE;
    case SET_LINE_CONTROL:
        return !setup->length && setup->value >> 8 >= 5 && setup->value >> 8 <= 8;
    case SET_MODEM_CONTROL: return !setup->length && setup->value >> 8 && !(setup->value & ~0x303);
    default: return false;
    }
}

static unsigned cp210x_addressee(const Setup *setup)
{
    return setup->index & 0xFF;
}

/* Without embedded events, the leads are known only when they are asked for. */
static void take_poll(Adapter *adapter, unsigned status)
{
    History *history = &adapter->history;
    if (adapter->polled_at != TIME_NEVER)
        history->poll_gap = MAX(history->poll_gap, adapter->now - adapter->polled_at);
    adapter->polled_at = adapter->cp210x.escape ? TIME_NEVER : adapter->now;
    adapter_modem_status(adapter, status);
}

/* A BREAK, an overrun or a bad character came at some time since the host last asked. */
static void take_errors(Adapter *adapter, unsigned errors)
{
    if (!(errors & COMM_ERRORS) || adapter->cp210x.escape || !adapter->history.bytes)
        return;
    adapter->history.stray_faults++;
    adapter_lose_input(adapter);
}

static void take_flow(Adapter *adapter, Span data)
{
    adapter->flow_control = byte_at(data, 0) & HANDSHAKES;
    adapter->obeys_xoff = byte_at(data, 4) & 1;
}

static void take_data(Adapter *adapter, unsigned request, Span data)
{
    if (request == SET_BAUD_RATE && data.size >= 4)
        adapter->framing.baud = little_at(data, 0, 4);
    else if (request == SET_FLOW && data.size > 4)
        take_flow(adapter, data);
    else if (request == GET_MODEM_STATUS && data.size)
        take_poll(adapter, byte_at(data, 0));
    else if (request == GET_COMM_STATUS && data.size)
        take_errors(adapter, byte_at(data, 0));
}

static void embed_events(Adapter *adapter, unsigned escape)
{
    adapter->cp210x.escape = escape;
    adapter->cp210x.stage = DATA;
}

static void cp210x_request(Adapter *adapter, const Setup *setup, Span data)
{
    unsigned value = setup->value;
    switch (request_of(setup)) {
    case ENABLE: embed_events(adapter, value ? adapter->cp210x.escape : 0); break;
    case EMBED_EVENTS: embed_events(adapter, value & 0xFF); break;
    case SET_BAUD_DIVISOR:
        adapter_set_divided_baud(adapter, value ? (double)DIVIDED_CLOCK / value : 0);
        break;
    case SET_LINE_CONTROL:
        adapter_set_frame(adapter, value >> 8, value >> 4 & 15, value & 15);
        break;
    case SET_BREAK: adapter_set_break(adapter, value); break;
    case SET_MODEM_CONTROL: adapter_modem_control(adapter, value); break;
    default: take_data(adapter, request_of(setup), data); break;
    }
}

static void take_line_status(Adapter *adapter, unsigned status, const uint8_t *byte)
{
    bool stray = !byte && !(status & LINE_BREAK) && line_status_flags(status);
    adapter->history.stray_faults += stray;
    if (status & LINE_OVERRUN || stray)
        adapter_lose_input(adapter);
    if (status & LINE_BREAK)
        adapter_hear_break(adapter);
    else if (byte)
        adapter_receive(adapter, *byte, line_status_flags(status));
}

/* Some CP2102s accept the request and embed nothing, so what is no event is data. */
static unsigned take_kind(Adapter *adapter, uint8_t byte)
{
    if (byte != ESCAPE_ITSELF && byte <= MODEM_STATUS)
        return byte;
    adapter_receive(adapter, adapter->cp210x.escape, 0);
    if (byte == adapter->cp210x.escape)
        return KIND;
    if (byte != ESCAPE_ITSELF)
        adapter_receive(adapter, byte, 0);
    return DATA;
}

/* Returns the next stage. */
static unsigned take_escaped(Adapter *adapter, uint8_t byte)
{
    switch (adapter->cp210x.stage) {
    case KIND: return take_kind(adapter, byte);
    case STATUS_AND_BYTE: adapter->faults = byte; return FLAGGED_BYTE;
    case FLAGGED_BYTE: take_line_status(adapter, adapter->faults, &byte); return DATA;
    case LINE_STATUS: take_line_status(adapter, byte, NULL); return DATA;
    case MODEM_STATUS: adapter_modem_status(adapter, byte); return DATA;
    default: return KIND;
    }
}

static void cp210x_receive(Adapter *adapter, Span data)
{
    for (size_t i = 0; i < data.size; i++) {
        unsigned byte = byte_at(data, i), escape = adapter->cp210x.escape;
        if (escape && (byte == escape || adapter->cp210x.stage != DATA))
            adapter->cp210x.stage = take_escaped(adapter, (uint8_t)byte);
        else
            adapter_receive(adapter, byte, 0);
    }
}

const Chip cp210x_chip = {.name = "CP210x",
                          .has_ids = cp210x_has_ids,
                          .is_telling = cp210x_is_telling,
                          .addressee = cp210x_addressee,
                          .request = cp210x_request,
                          .receive = cp210x_receive};
