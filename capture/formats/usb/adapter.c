#include "capture/formats/usb/adapter.h"

#include <math.h>

/* A read that comes back this soon found its bytes waiting. */
#define AT_ONCE (2 * MILLISECOND)
/* Drivers cancel their reads to flush a port or to time out, and soon submit others. */
#define READ_PAUSE (100 * MILLISECOND)

void adapter_init(Adapter *adapter, const UsbPort *port, Timeline *timeline)
{
    *adapter = (Adapter){.port = *port,
                         .history = {.first = TIME_NEVER, .last = -TIME_LIMIT},
                         .expected = timeline->capture->options.framing,
                         .sent_until = -DAY,
                         .closed_at = TIME_NEVER,
                         .last_read = TIME_NEVER,
                         .unread_from = TIME_NEVER,
                         .polled_at = TIME_NEVER};
    for (size_t i = 0; i < DIRECTIONS; i++)
        direction_init(&adapter->sides[i], timeline);
}

static void report(Adapter *adapter, int side, PortNews news, unsigned value, unsigned flags)
{
    direction_take(&adapter->sides[side], adapter->now, (PortInput){news, value, flags}, 0);
    adapter->lost[side] = false;
}

/* The leads have ways of their own, and stay known. */
static void lose(Adapter *adapter, int side, Time time)
{
    const Direction *direction = &adapter->sides[side];
    if (!adapter->lost[side])
        timeline_add(direction->timeline, SIGNAL_LOST, time, direction->channel, 0, 0);
    adapter->lost[side] = true;
}

static void count_byte(Adapter *adapter)
{
    History *history = &adapter->history;
    const Framing *now = &adapter->framing, *before = &adapter->counted;
    history->bytes++;
    if (now->baud == 0 && !now->bits)
        return;
    if (now->baud != before->baud || now->bits != before->bits || now->parity != before->parity) {
        history->framing_changed |= adapter->counted_bytes > 0;
        adapter->counted = *now;
        adapter->counted_bytes = 0;
    }
    if (++adapter->counted_bytes > history->framing_bytes) {
        history->framing = *now;
        history->framing_bytes = adapter->counted_bytes;
    }
}

void adapter_receive(Adapter *adapter, unsigned byte, unsigned flags)
{
    enum { XOFF = 0x13 };
    count_byte(adapter);
    adapter->history.held_up |= adapter->obeys_xoff && (byte & 0x7F) == XOFF;
    report(adapter, RX, PORT_BYTE, byte, flags);
}

void adapter_hear_break(Adapter *adapter)
{
    adapter->history.heard_break = true;
    report(adapter, RX, PORT_BREAK, 0, 0);
}

void adapter_lose_input(Adapter *adapter)
{
    lose(adapter, RX, adapter->now);
}

bool adapter_shows_breaks(const Adapter *adapter)
{
    const Chip *chip = adapter->port.chip;
    return adapter->history.heard_break || (chip && chip->reports_breaks);
}

/* The chip obeyed at some time between the request and its answer. */
static void time_request(Adapter *adapter)
{
    adapter->history.request_time = MAX(adapter->history.request_time, adapter->request_time);
}

void adapter_set_break(Adapter *adapter, bool on)
{
    if (on == adapter->breaking)
        return;
    report(adapter, TX, on ? PORT_BREAK_ON : PORT_BREAK_OFF, 0, 0);
    time_request(adapter);
    adapter->breaking = on;
}

void adapter_set_leads(Adapter *adapter, unsigned on, unsigned stated)
{
    Direction *side = &adapter->sides[stated & HOST_LEADS ? TX : RX];
    PortInput leads = {PORT_LEADS, (side->on & ~stated) | (on & stated), 0};
    direction_take(side, adapter->now, leads, stated);
    bool sending = adapter->now <= adapter->sent_until || adapter_interval(adapter) == 0;
    if (stated & ~on & PORT_CTS && adapter->flow_control && sending)
        adapter->history.held_up |= adapter->history.flow_controlled;
}

void adapter_modem_status(Adapter *adapter, unsigned status)
{
    adapter_set_leads(adapter,
                      (status & 0x10 ? PORT_CTS : 0U) | (status & 0x20 ? PORT_DSR : 0U) |
                          (status & 0x40 ? PORT_RING : 0U) | (status & 0x80 ? PORT_DCD : 0U),
                      MODEM_LEADS);
}

static unsigned host_leads(unsigned bits)
{
    return (bits & 1 ? PORT_DTR : 0U) | (bits & 2 ? PORT_RTS : 0U);
}

void adapter_modem_control(Adapter *adapter, unsigned value)
{
    adapter_set_leads(adapter, host_leads(value), host_leads(value >> 8));
    time_request(adapter);
}

void adapter_set_frame(Adapter *adapter, unsigned bits, unsigned parity, unsigned stop)
{
    if (bits < 5 || bits > 8 || parity > 4 || stop > 2)
        return;
    adapter->framing.bits = (int)bits;
    adapter->framing.parity = "NOEMS"[parity];
    adapter->framing.stop = 1 + 0.5 * stop;
}

double usual_baud_near(double baud)
{
    for (size_t i = 0; i < USUAL_BAUDS; i++)
        if (fabs(baud / usual_bauds[i] - 1) < 0.01)
            return usual_bauds[i];
    return 0;
}

void adapter_set_divided_baud(Adapter *adapter, double baud)
{
    double usual = usual_baud_near(baud);
    adapter->framing.baud = usual > 0 ? usual : round(baud * 100) / 100;
}

double adapter_interval(const Adapter *adapter)
{
    Framing framing = adapter->framing.bits ? adapter->framing : adapter->expected;
    framing.baud = adapter->framing.baud > 0 ? adapter->framing.baud : adapter->expected.baud;
    return framing.baud > 0 && framing.bits ? framing_interval(&framing) : 0;
}

static Time after_characters(const Adapter *adapter, Time time, size_t count)
{
    return time + (Time)fmin((double)count * adapter_interval(adapter), (double)DAY);
}

/* A chip takes a packet as soon as it has room, at the latest when it has sent all before it. */
static void time_write(Adapter *adapter, const Transfer *transfer)
{
    History *history = &adapter->history;
    size_t size = transfer->urb.data.size,
           last_packet = size ? (size - 1) % FULL_SPEED_PACKET + 1 : 0;
    Time begun = MAX(adapter->sent_until, transfer->submitted);
    Time due = after_characters(adapter, begun, size - last_packet);
    history->write_delay = MAX(history->write_delay, transfer->pending_until - due);
    adapter->sent_until = MIN(after_characters(adapter, begun, size), TIME_LIMIT);
    history->flow_controlled |= adapter->flow_control;
    history->held_up |= adapter->flow_control && !(adapter->sides[RX].on & PORT_CTS);
}

static void take_write(Adapter *adapter, const Transfer *transfer)
{
    const Urb *urb = &transfer->urb;
    adapter->now = urb->time;
    adapter->history.failed_writes += urb->failed;
    /* Host controllers differ in what they count as sent of a write that failed. */
    if (urb->failed && !urb->moved_none)
        lose(adapter, TX, urb->time);
    if (urb->failed || transfer->submitted == TIME_NEVER)
        return;
    for (size_t i = 0; i < urb->data.size; i++) {
        count_byte(adapter);
        report(adapter, TX, PORT_BYTE, byte_at(urb->data, i), 0);
    }
    time_write(adapter, transfer);
    adapter->unread_from = MIN(adapter->unread_from, urb->time);
    if (urb->cut)
        lose(adapter, TX, urb->time);
}

/* Nobody saw the line while the port was closed. */
static void stay_closed(Adapter *adapter, Time until)
{
    if (adapter->closed_at >= until - READ_PAUSE || adapter->last_read == TIME_NEVER)
        return;
    adapter->last_read = TIME_NEVER;
    if (adapter->unread_from <= adapter->closed_at)
        adapter->unread_from = TIME_NEVER;
    if (adapter->history.bytes)
        direction_take(&adapter->sides[RX], adapter->closed_at, (PortInput){.news = PORT_LOST}, 0);
}

void adapter_advance(Adapter *adapter, Time now)
{
    stay_closed(adapter, now - TRANSFER_PATIENCE);
}

static void take_bytes(Adapter *adapter, const Transfer *transfer)
{
    History *history = &adapter->history;
    Span data = transfer->urb.data;
    uint64_t before = history->bytes;
    if (adapter->port.chip && adapter->port.chip->receive)
        adapter->port.chip->receive(adapter, data);
    else
        for (size_t i = 0; i < data.size; i++)
            adapter_receive(adapter, byte_at(data, i), 0);
    history->latency = MAX(history->latency, adapter->latency);
    if (history->bytes == before)
        return;
    handovers_add(&history->handovers, adapter->now, history->bytes - before);
    /* Bytes wait in the chip for as long as the host has no read pending. */
    if (transfer->submitted != TIME_NEVER && adapter->unread_from < transfer->submitted &&
        adapter->now - transfer->submitted <= AT_ONCE + adapter->latency)
        history->read_delay = MAX(history->read_delay, transfer->submitted - adapter->unread_from);
}

static void take_read(Adapter *adapter, const Transfer *transfer)
{
    const Urb *urb = &transfer->urb;
    if (!urb->failed || (transfer->submitted != TIME_NEVER && urb->time >= adapter->closed_at)) {
        stay_closed(adapter, urb->time);
        adapter->closed_at = TIME_NEVER;
    }
    if (transfer->overtaken)
        lose(adapter, RX, adapter->last_read == TIME_NEVER ? urb->time : adapter->last_read);
    if (transfer->completed == TIME_NEVER)
        return;
    take_bytes(adapter, transfer);
    if (urb->cut)
        adapter_lose_input(adapter);
    adapter->last_read = adapter->unread_from = adapter->now;
    if (urb->failed)
        adapter->closed_at = adapter->now;
}

static void take_request(Adapter *adapter, const Transfer *transfer)
{
    if (transfer->urb.failed)
        return;
    adapter->request_time = adapter->now - transfer->submitted;
    adapter->port.chip->request(adapter, &transfer->urb.setup, transfer->urb.data);
}

static bool concerns(const UsbPort *port, const Urb *urb)
{
    enum { CLASS_OR_VENDOR = 0x60 };
    if (urb->device != port->device)
        return false;
    if (urb->type == USB_BULK)
        return urb->endpoint && urb->endpoint == port->endpoints[urb_is_read(urb) ? RX : TX];
    if (!port->chip)
        return false;
    if (urb->type == USB_INTERRUPT)
        return port->chip->notify && urb_is_read(urb) && !urb->failed;
    return urb->setup.type & CLASS_OR_VENDOR &&
           (int)port->chip->addressee(&urb->setup) == port->interface;
}

void adapter_take(Adapter *adapter, const Transfer *transfer)
{
    const Urb *urb = &transfer->urb;
    History *history = &adapter->history;
    if (!concerns(&adapter->port, urb) || (adapter->not_serial && urb->type == USB_BULK))
        return;
    adapter->now = transfer->completed == TIME_NEVER ? transfer->submitted : transfer->completed;
    history->first = MIN(history->first, urb->time);
    history->last = MAX(history->last, adapter->now);
    history->cut_transfers += urb->cut && urb->type == USB_BULK;
    if (urb->type == USB_CONTROL)
        take_request(adapter, transfer);
    else if (urb->type == USB_INTERRUPT)
        adapter->port.chip->notify(adapter, urb->data);
    else if (urb_is_read(urb))
        take_read(adapter, transfer);
    else
        take_write(adapter, transfer);
}

void adapter_end(Adapter *adapter, Time end)
{
    History *history = &adapter->history;
    stay_closed(adapter, end);
    handovers_end(&history->handovers);
    if (adapter->polled_at != TIME_NEVER)
        history->poll_gap = MAX(history->poll_gap, end - adapter->polled_at);
}
