/* Makes a port's TCP connection. On success the Port has it as `fd`, not blocking and with Nagle's
 * algorithm off. Both honour the options' patience and stop flag. */
#pragma once

#include "capture/live/ports/backend.h"

/* `address` is HOST:PORT, with an IPv6 host in brackets. */
bool socket_connect(Port *port, const char *address, const PortOptions *options, Error *error);

/* `address` is [HOST:]PORT. Takes one connection, and then stops listening. */
bool socket_accept(Port *port, const char *address, const PortOptions *options, Error *error);

/* The longest wait between looks at the stop flag. */
#define STOP_PERIOD (50 * MILLISECOND)

/* Whether the user has given up; if so, `error` says it. */
bool socket_interrupted(const PortOptions *options, Error *error);
