/* The table of ports, by how their addresses begin. */
#include "capture/live/ports/backend.h"

#include <string.h>

static const struct {
    const char *scheme;
    const PortKind *kind;
} schemes[] = {
    {"serial:", &serial_port},
    {"tcp:", &tcp_client},
    {"rfc2217:", &rfc2217_client},
    {"listen:tcp:", &tcp_listener},
    {"listen:rfc2217:", &rfc2217_listener},
};

Port *port_open(const char *address, const PortOptions *options, Error *error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(schemes); i++)
        if (g_str_has_prefix(address, schemes[i].scheme))
            return port_open_kind(schemes[i].kind, address, address + strlen(schemes[i].scheme),
                                  options, error);
    error_set(error,
              "'%s' is not a port; write serial:DEVICE, tcp:HOST:PORT, rfc2217:HOST:PORT, "
              "listen:tcp:PORT or listen:rfc2217:PORT",
              address);
    return NULL;
}
