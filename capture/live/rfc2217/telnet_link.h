/* What both ends of an RFC 2217 connection do alike: agree on options, and escape what they send.
 * A zeroed TelnetLink is ready and holds no resources. Functions fail as port_write does. */
#pragma once

#include "capture/live/ports/socket.h"
#include "capture/live/rfc2217/com_port.h"

typedef struct {
    TelnetParser parser;
    bool will[UINT8_MAX + 1], asked[UINT8_MAX + 1]; /* by option: our last word was WILL, or DO */
    bool com_port;                                  /* the far side has agreed to RFC 2217 */
} TelnetLink;

/* Offers the options that a serial line needs; `verb` is the one for RFC 2217 itself, which the
 * client offers (TELNET_WILL) and the server asks for (TELNET_DO). */
bool link_offer(TelnetLink *link, Port *port, uint8_t verb, Error *error);

/* Parses a byte, and answers it if it completes an offer. */
TelnetToken link_take(TelnetLink *link, Port *port, uint8_t byte);

bool link_send_byte(Port *port, uint8_t byte, Error *error);
bool link_send_command(Port *port, unsigned command, uint32_t value, Error *error);
bool link_send_text(Port *port, unsigned command, const char *text, Error *error);
