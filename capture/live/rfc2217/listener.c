/* Plays a terminal server, with the port's user as the equipment behind it. */
#include "capture/live/rfc2217/telnet_link.h"

/* A client sets the port up before it listens, and pySerial's discards what comes meanwhile. It is
 * ready when it purges the transmit buffer, uses the line, or has been quiet for a while. */
#define OPENING_QUIET SECOND
#define OPENING_LIMIT (10 * SECOND)

typedef struct {
    TelnetLink link;
    ComPort client;
    Framing line;
    bool ready;
    Deadline quiet;
    unsigned leads; /* ours */
    uint8_t line_mask, modem_mask;
} Server;

/* The client's settings, and 9600 8N1 where it has given none. */
static Framing settings(const Server *server)
{
    const Framing *given = &server->client.framing;
    return (Framing){.baud = given->baud > 0 ? given->baud : 9600,
                     .bits = given->bits ? given->bits : 8,
                     .parity = given->parity ? given->parity : 'N',
                     .stop = given->stop > 0 ? given->stop : 1};
}

/* As a UART would, passes only the data bits. */
static uint8_t data_bits(const Server *server, unsigned byte)
{
    return (uint8_t)(byte & ((1U << settings(server).bits) - 1));
}

static void become_ready(Port *port)
{
    Server *server = port->state;
    if (!server->ready && server->link.com_port)
        port_report(port, (PortInput){.news = PORT_LEADS, .value = server->client.leads});
    server->ready = true;
}

static void report(void *context, PortInput input)
{
    Port *port = context;
    const Server *server = port->state;
    if (input.news == PORT_LEADS && !server->ready)
        return;
    become_ready(port);
    if (input.news == PORT_BYTE)
        input.value = data_bits(server, input.value);
    port_report(port, input);
}

static bool reply(Port *port, unsigned command, uint32_t value, Error *error)
{
    return link_send_command(port, COM_SERVER + command, value, error);
}

static bool send_modem_state(Port *port, unsigned before, Error *error)
{
    const Server *server = port->state;
    uint8_t state = com_port_modem_state(before, server->leads);
    return reply(port, COM_MODEM_STATE, state & server->modem_mask, error);
}

static bool server_set_break(Port *port, bool on, Error *error)
{
    return reply(port, COM_LINE_STATE, on ? LINE_BREAK : 0, error);
}

static uint32_t control_answer(const ComPort *client, uint32_t control)
{
    switch (control) {
    case CONTROL_ASK_FLOW: return CONTROL_NO_FLOW;
    case CONTROL_ASK_INBOUND_FLOW: return CONTROL_NO_INBOUND_FLOW;
    case CONTROL_ASK_BREAK: return client->breaking ? CONTROL_BREAK_ON : CONTROL_BREAK_OFF;
    case CONTROL_ASK_DTR: return client->leads & PORT_DTR ? CONTROL_DTR_ON : CONTROL_DTR_OFF;
    case CONTROL_ASK_RTS: return client->leads & PORT_RTS ? CONTROL_RTS_ON : CONTROL_RTS_OFF;
    default: return control;
    }
}

static bool answer(Port *port, const TelnetToken *token, Error *error)
{
    Server *server = port->state;
    Framing framing = settings(server);
    unsigned command = token->code;
    switch (command) {
    case COM_SIGNATURE:
        return *token->text ||
               link_send_text(port, COM_SERVER + command,
                              "markspace " MARKSPACE_VERSION " " TIMED_BREAK_WORD, error);
    case COM_BAUD:
    case COM_DATA_SIZE:
    case COM_PARITY:
    case COM_STOP_SIZE: return reply(port, command, com_port_setting(&framing, command), error);
    case COM_CONTROL:
        return reply(port, command, control_answer(&server->client, token->value), error);
    case COM_LINE_STATE: return server_set_break(port, port->breaking, error);
    case COM_MODEM_STATE: return send_modem_state(port, server->leads, error);
    case COM_LINE_STATE_MASK:
        server->line_mask = (uint8_t)token->value;
        return reply(port, command, token->value, error) &&
               server_set_break(port, port->breaking, error);
    case COM_MODEM_STATE_MASK:
        server->modem_mask = (uint8_t)token->value;
        return reply(port, command, token->value, error);
    case COM_PURGE:
        if (token->value & PURGE_TRANSMIT)
            become_ready(port);
        return reply(port, command, token->value, error);
    default: return true;
    }
}

static ParityBit parity_bit(const Server *server)
{
    const Framing *uart = &server->client.framing;
    bool sized_for_line = uart->bits == framing_word_bits(&server->line);
    return !uart->parity || (uart->parity == 'N' && !sized_for_line) ? PARITY_BIT_UNKNOWN
                                                                     : uart_parity_bit(uart);
}

static void update_abilities(Port *port)
{
    const Server *server = port->state;
    bool agreed = server->link.com_port;
    port->abilities = (PortAbilities){.sends_break = server->line_mask & LINE_BREAK,
                                      .hears_break = agreed,
                                      .sets_leads = agreed ? SERVER_LEADS : 0,
                                      .reads_leads = agreed ? CLIENT_LEADS : 0,
                                      .parity_bit = parity_bit(server)};
}

static void server_take(Port *port, const uint8_t *bytes, size_t size)
{
    Server *server = port->state;
    server->quiet = deadline_in(OPENING_QUIET);
    Error error;
    for (size_t i = 0; i < size; i++) {
        bool had_agreed = server->link.com_port;
        TelnetToken token = link_take(&server->link, port, bytes[i]);
        if (token.kind == TOKEN_COM_PORT && token.code >= COM_SERVER)
            continue;
        com_port_follow(&server->client, &token, report, port);
        if (port->closed)
            continue;
        bool answered = server->link.com_port && !had_agreed
                            ? send_modem_state(port, server->leads, &error)
                            : token.kind != TOKEN_COM_PORT || answer(port, &token, &error);
        if (!answered)
            port_hang_up(port, error.text);
    }
    update_abilities(port);
}

static bool server_open(Port *port, const char *address, const PortOptions *options, Error *error)
{
    Server *server = port->state = g_new(Server, 1);
    /* A terminal server raises DTR and RTS when a client connects. */
    *server =
        (Server){.client.leads = CLIENT_LEADS, .line = options->framing, .modem_mask = UINT8_MAX};
    if (!socket_accept(port, address, options, error) ||
        !link_offer(&server->link, port, TELNET_DO, error))
        return false;
    server->quiet = deadline_in(OPENING_QUIET);
    Deadline limit = deadline_in(OPENING_LIMIT);
    while (!server->ready && !port->closed && deadline_left(server->quiet) &&
           deadline_left(limit)) {
        if (socket_interrupted(options, error))
            return false;
        port_collect(port, STOP_PERIOD);
    }
    become_ready(port);
    return true;
}

static bool server_send(Port *port, uint8_t byte, Error *error)
{
    return link_send_byte(port, data_bits(port->state, byte), error);
}

static bool server_set_leads(Port *port, unsigned on, Error *error)
{
    Server *server = port->state;
    unsigned before = server->leads;
    server->leads = on;
    return on == before || send_modem_state(port, before, error);
}

static void server_close(Port *port)
{
    g_free(port->state);
}

const PortKind rfc2217_listener = {.open = server_open,
                                   .take = server_take,
                                   .send = server_send,
                                   .set_break = server_set_break,
                                   .set_leads = server_set_leads,
                                   .close = server_close};
