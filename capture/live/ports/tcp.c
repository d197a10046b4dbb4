/* Raw TCP: bytes and nothing else. Whether a UART lies beyond cannot be known. */
#include "capture/live/ports/socket.h"

static void tcp_take(Port *port, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        port_report(port, (PortInput){.news = PORT_BYTE, .value = bytes[i]});
}

const PortKind tcp_client = {.open = socket_connect, .take = tcp_take};
const PortKind tcp_listener = {.open = socket_accept, .take = tcp_take};
