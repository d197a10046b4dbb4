/* What the commands of RFC 2217 say about the serial line behind a terminal server.
 * A zeroed ComPort is ready and holds no resources. Nothing fails. */
#pragma once

#include "capture/live/ports/port.h"
#include "capture/live/rfc2217/telnet.h"

enum {
    COM_SIGNATURE,
    COM_BAUD,
    COM_DATA_SIZE,
    COM_PARITY,
    COM_STOP_SIZE,
    COM_CONTROL,
    COM_LINE_STATE,
    COM_MODEM_STATE,
    COM_LINE_STATE_MASK = 10,
    COM_MODEM_STATE_MASK,
    COM_PURGE,
    COM_SERVER = 100, /* added to the commands that the server sends */
};

/* Arguments of COM_CONTROL. */
enum {
    CONTROL_ASK_FLOW,
    CONTROL_NO_FLOW,
    CONTROL_ASK_BREAK = 4,
    CONTROL_BREAK_ON,
    CONTROL_BREAK_OFF,
    CONTROL_ASK_DTR,
    CONTROL_DTR_ON,
    CONTROL_DTR_OFF,
    CONTROL_ASK_RTS,
    CONTROL_RTS_ON,
    CONTROL_RTS_OFF,
    CONTROL_ASK_INBOUND_FLOW,
    CONTROL_NO_INBOUND_FLOW,
};

enum { LINE_OVERRUN = 2, LINE_PARITY_ERROR = 4, LINE_FRAMING_ERROR = 8, LINE_BREAK = 16 };
enum { PURGE_TRANSMIT = 2 };
enum {
    CLIENT_LEADS = PORT_RTS | PORT_DTR,
    SERVER_LEADS = PORT_CTS | PORT_DSR | PORT_DCD | PORT_RING,
};

/* A UART's BREAK bit does not clear when the BREAK ends, so line states give no length. A server
 * whose line states do mark both ends says so with this word in its signature. */
#define TIMED_BREAK_WORD "timed-break"

/* ser2net and pySerial look at their leads once a second, and then do the rest of their work. */
#define LEAD_POLL_PERIOD (1100 * MILLISECOND)

/* A line error is that of a byte that follows it within this long. */
#define FAULT_PATIENCE (5 * MILLISECOND)

/* What one side of the connection has said so far. */
typedef struct {
    Framing framing; /* members that it has not stated are 0 */
    unsigned leads;  /* which are ON */
    unsigned stated_leads;
    unsigned faults; /* of the next byte, unless the server has dropped that */
    bool drops_bad_bytes;
    bool breaking, times_breaks;
    bool is_markspace;
    bool accepted_break_mask, gave_line_state, gave_break;
} ComPort;

typedef void NewsHandler(void *context, PortInput input);

/* Takes the side's next token, and passes on what it tells of the line. */
void com_port_follow(ComPort *side, const TelnetToken *token, NewsHandler *handler, void *context);

/* FAULT_PATIENCE has passed with no byte: one that a line error spoke of is passed on as lost. */
void com_port_settle(ComPort *side, NewsHandler *handler, void *context);

/* How long after a lead has changed the server may say so. */
static inline Time com_port_lead_delay(const ComPort *server)
{
    return server->is_markspace ? 0 : LEAD_POLL_PERIOD;
}

/* Whether a server has shown that it reports a BREAK that it receives. */
bool com_port_reports_breaks(const ComPort *server);

/* The argument of `command`, COM_BAUD to COM_STOP_SIZE, that stands for `framing`. */
uint32_t com_port_setting(const Framing *framing, unsigned command);

/* The argument of COM_MODEM_STATE for leads that have gone from `before` to `now`. */
uint8_t com_port_modem_state(unsigned before, unsigned now);
