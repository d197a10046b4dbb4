#include "capture/live/rfc2217/telnet_link.h"

#include <string.h>

static bool send_verb(TelnetLink *link, Port *port, uint8_t verb, uint8_t option, Error *error)
{
    bool *said = verb == TELNET_WILL || verb == TELNET_WONT ? link->will : link->asked;
    said[option] = verb == TELNET_WILL || verb == TELNET_DO;
    return port_write(port, (const uint8_t[]){TELNET_IAC, verb, option}, 3, error);
}

bool link_offer(TelnetLink *link, Port *port, uint8_t verb, Error *error)
{
    return send_verb(link, port, TELNET_WILL, OPTION_BINARY, error) &&
           send_verb(link, port, TELNET_DO, OPTION_BINARY, error) &&
           send_verb(link, port, TELNET_WILL, OPTION_SUPPRESS_GO_AHEAD, error) &&
           send_verb(link, port, TELNET_DO, OPTION_SUPPRESS_GO_AHEAD, error) &&
           send_verb(link, port, verb, OPTION_COM_PORT, error);
}

/* Confirming what is already agreed would start an endless exchange. */
static void answer(TelnetLink *link, Port *port, uint8_t verb, uint8_t option)
{
    bool ours = verb == TELNET_DO || verb == TELNET_DONT;
    bool wanted = verb == TELNET_DO || verb == TELNET_WILL;
    bool known =
        option == OPTION_BINARY || option == OPTION_SUPPRESS_GO_AHEAD || option == OPTION_COM_PORT;
    link->com_port |= option == OPTION_COM_PORT && wanted;
    if (wanted == (ours ? link->will : link->asked)[option])
        return;
    uint8_t yes = ours ? TELNET_WILL : TELNET_DO, no = ours ? TELNET_WONT : TELNET_DONT;
    Error error;
    if (!port->closed && !send_verb(link, port, wanted && known ? yes : no, option, &error))
        port_hang_up(port, error.text);
}

TelnetToken link_take(TelnetLink *link, Port *port, uint8_t byte)
{
    TelnetToken token = telnet_take(&link->parser, byte);
    if (token.kind == TOKEN_OPTION)
        answer(link, port, token.code, (uint8_t)token.value);
    return token;
}

bool link_send_byte(Port *port, uint8_t byte, Error *error)
{
    return port_write(port, (const uint8_t[]){byte, byte}, byte == TELNET_IAC ? 2 : 1, error);
}

static bool send_suboption(Port *port, unsigned command, const uint8_t *argument, size_t size,
                           Error *error)
{
    g_autoptr(GByteArray) out = g_byte_array_new();
    g_byte_array_append(out, (const uint8_t[]){TELNET_IAC, TELNET_SB, OPTION_COM_PORT, command}, 4);
    for (size_t i = 0; i < size; i++)
        g_byte_array_append(out, (const uint8_t[]){argument[i], argument[i]},
                            argument[i] == TELNET_IAC ? 2 : 1);
    g_byte_array_append(out, (const uint8_t[]){TELNET_IAC, TELNET_SE}, 2);
    return port_write(port, out->data, out->len, error);
}

bool link_send_command(Port *port, unsigned command, uint32_t value, Error *error)
{
    const uint8_t bytes[] = {value >> 24, value >> 16, value >> 8, value};
    size_t size = command % COM_SERVER == COM_BAUD ? sizeof bytes : 1;
    return send_suboption(port, command, bytes + sizeof bytes - size, size, error);
}

bool link_send_text(Port *port, unsigned command, const char *text, Error *error)
{
    return send_suboption(port, command, (const uint8_t *)text, strlen(text), error);
}
