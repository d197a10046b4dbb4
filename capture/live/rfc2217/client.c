/* The client of a terminal server. It claims only the abilities that the server has shown. */
#include "capture/live/rfc2217/telnet_link.h"

#define ANSWER_PATIENCE (5 * SECOND)
/* For the answers that a server need not give, once the others have come. */
#define GRACE (300 * MILLISECOND)

/* A server that floods the line before it answers must not fill the memory. */
enum { OPENING_INBOX_LIMIT = 1 << 20 };

typedef struct {
    TelnetLink link;
    ComPort server;
    unsigned confirmed_leads;
    bool confirmed_break;
    unsigned leads; /* ours */
    Deadline bad_byte_due;
} Client;

static void report(void *port, PortInput input)
{
    port_report(port, input);
}

static void note_confirmation(Client *client, uint32_t control)
{
    client->confirmed_break |= control == CONTROL_BREAK_OFF;
    client->confirmed_leads |= control == CONTROL_DTR_ON   ? PORT_DTR
                               : control == CONTROL_RTS_ON ? PORT_RTS
                                                           : 0;
}

static void client_inspect(Port *port)
{
    Client *client = port->state;
    if (!deadline_left(client->bad_byte_due))
        com_port_settle(&client->server, report, port);
    port->inspection_period = client->server.faults ? FAULT_PATIENCE : 0;
}

static void client_take(Port *port, const uint8_t *bytes, size_t size)
{
    Client *client = port->state;
    for (size_t i = 0; i < size; i++) {
        TelnetToken token = link_take(&client->link, port, bytes[i]);
        if (token.kind == TOKEN_COM_PORT && token.code == COM_SERVER + COM_CONTROL)
            note_confirmation(client, token.value);
        com_port_follow(&client->server, &token, report, port);
    }
    client->bad_byte_due = deadline_in(FAULT_PATIENCE);
    port->inspection_period = client->server.faults ? FAULT_PATIENCE : 0;
    port->abilities.lead_delay = com_port_lead_delay(&client->server);
    port->abilities.sends_break = client->confirmed_break;
    port->abilities.hears_break = com_port_reports_breaks(&client->server);
    port->abilities.sets_leads = client->confirmed_leads;
    port->abilities.reads_leads = client->server.stated_leads & SERVER_LEADS;
}

static bool has_agreed(const Client *client)
{
    return client->link.com_port;
}

static bool has_settings(const Client *client)
{
    const Framing *framing = &client->server.framing;
    return framing->baud > 0 && framing->bits && framing->parity && framing->stop > 0;
}

static bool has_controls(const Client *client)
{
    return client->confirmed_break && client->confirmed_leads == CLIENT_LEADS &&
           client->server.stated_leads;
}

/* Reads until `done` or the time is up; false only if the connection or the user has ended. */
static bool await(Port *port, bool (*done)(const Client *), Time patience,
                  const PortOptions *options, Error *error)
{
    Deadline deadline = deadline_in(patience);
    while (!done(port->state) && deadline_left(deadline) &&
           port->inbox->len < OPENING_INBOX_LIMIT) {
        if (port->closed)
            return FAIL(error, "%s", port->why_closed.text);
        if (socket_interrupted(options, error))
            return false;
        port_collect(port, STOP_PERIOD);
    }
    return true;
}

/* The settings go late, so that once they are confirmed the rest has been answered too. The purge
 * drops what an earlier client left unsent, and tells our own listener that this is all. */
static bool send_requests(Port *port, const Framing *uart, Error *error)
{
    static const uint8_t requests[][2] = {
        {COM_LINE_STATE_MASK, LINE_BREAK | LINE_FRAMING_ERROR | LINE_PARITY_ERROR | LINE_OVERRUN},
        {COM_MODEM_STATE_MASK, UINT8_MAX},
        {COM_CONTROL, CONTROL_NO_FLOW},
        {COM_CONTROL, CONTROL_BREAK_OFF},
        {COM_CONTROL, CONTROL_DTR_ON},
        {COM_CONTROL, CONTROL_RTS_ON},
    };
    bool sent = link_send_text(port, COM_SIGNATURE, "", error);
    for (size_t i = 0; sent && i < G_N_ELEMENTS(requests); i++)
        sent = link_send_command(port, requests[i][0], requests[i][1], error);
    for (unsigned command = COM_BAUD; sent && command <= COM_STOP_SIZE; command++)
        sent = link_send_command(port, command, com_port_setting(uart, command), error);
    return sent && link_send_command(port, COM_PURGE, PURGE_TRANSMIT, error);
}

static bool client_open(Port *port, const char *address, const PortOptions *options, Error *error)
{
    Client *client = port->state = g_new0(Client, 1);
    client->leads = CLIENT_LEADS;
    Framing uart;
    if (!uart_framing(&options->framing, &uart, error) ||
        !socket_connect(port, address, options, error) ||
        !link_offer(&client->link, port, TELNET_WILL, error) ||
        !await(port, has_agreed, ANSWER_PATIENCE, options, error))
        return false;
    if (!has_agreed(client))
        return FAIL(error, "the server does not speak RFC 2217; turn that on, or use tcp:");
    if (!send_requests(port, &uart, error) ||
        !await(port, has_settings, ANSWER_PATIENCE, options, error))
        return false;
    if (!has_settings(client))
        return FAIL(error, "the server did not confirm the speed and the frame");
    port->abilities.uart = true;
    port->abilities.parity_bit = uart_parity_bit(&uart);
    return uart_check(&uart, &client->server.framing, error) &&
           await(port, has_controls, GRACE, options, error);
}

static bool client_set_break(Port *port, bool on, Error *error)
{
    return link_send_command(port, COM_CONTROL, on ? CONTROL_BREAK_ON : CONTROL_BREAK_OFF, error);
}

static bool client_set_leads(Port *port, unsigned on, Error *error)
{
    Client *client = port->state;
    unsigned changed = (client->leads ^ on) & port->abilities.sets_leads;
    unsigned dtr = on & PORT_DTR ? CONTROL_DTR_ON : CONTROL_DTR_OFF;
    unsigned rts = on & PORT_RTS ? CONTROL_RTS_ON : CONTROL_RTS_OFF;
    client->leads = on;
    return (!(changed & PORT_DTR) || link_send_command(port, COM_CONTROL, dtr, error)) &&
           (!(changed & PORT_RTS) || link_send_command(port, COM_CONTROL, rts, error));
}

/* The server itself resets its port when the connection ends. */
static void client_close(Port *port)
{
    g_free(port->state);
}

const PortKind rfc2217_client = {.open = client_open,
                                 .take = client_take,
                                 .inspect = client_inspect,
                                 .send = link_send_byte,
                                 .set_break = client_set_break,
                                 .set_leads = client_set_leads,
                                 .close = client_close};
