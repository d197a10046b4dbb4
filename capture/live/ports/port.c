#include "capture/live/ports/backend.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { READ_SIZE = 1024, DRAIN_READS = 64 };

static bool named_failure(const Port *port, Error *error)
{
    error_prefix(error, "%s: ", port->name);
    return false;
}

Port *port_open_kind(const PortKind *kind, const char *name, const char *address,
                     const PortOptions *options, Error *error)
{
    g_autoptr(Port) port = g_new(Port, 1);
    *port = (Port){.fd = -1,
                   .kind = kind,
                   .name = g_strdup(name),
                   .inbox = g_array_new(FALSE, FALSE, sizeof(PortInput)),
                   .leads = -1};
    if (kind->open(port, address, options, error))
        return g_steal_pointer(&port);
    named_failure(port, error);
    return NULL;
}

/* Closing a socket with unread input resets the connection, and drops what is not yet sent. */
static void discard_input(int fd)
{
    uint8_t bytes[READ_SIZE];
    for (int i = 0; i < DRAIN_READS && read(fd, bytes, sizeof bytes) > 0; i++)
        continue;
}

void port_close(Port *port)
{
    if (!port)
        return;
    Error ignored;
    if (port->breaking)
        port_break(port, false, &ignored);
    if (port->state)
        port->kind->close(port);
    if (port->fd >= 0 && port->is_socket)
        discard_input(port->fd);
    if (port->fd >= 0)
        close(port->fd);
    g_array_unref(port->inbox);
    g_free(port->name);
    g_free(port);
}

const PortAbilities *port_abilities(const Port *port)
{
    return &port->abilities;
}

void port_report(Port *port, PortInput input)
{
    if (input.news == PORT_LEADS) {
        if ((int)input.value == port->leads)
            return;
        port->leads = (int)input.value;
    }
    g_array_append_val(port->inbox, input);
}

void port_hang_up(Port *port, const char *reason)
{
    if (!port->closed)
        error_set(&port->why_closed, "%s", reason);
    port->closed = true;
}

static void read_once(Port *port)
{
    uint8_t bytes[READ_SIZE];
    ssize_t size = read(port->fd, bytes, sizeof bytes);
    if (size > 0)
        port->kind->take(port, bytes, (size_t)size);
    else if (size == 0 || errno == EIO || errno == ECONNRESET)
        port_hang_up(port, port->is_socket ? "the far side hung up"
                                           : "the device hung up or was unplugged");
    else if (errno != EAGAIN && errno != EINTR)
        port_hang_up(port, g_strerror(errno));
}

bool port_collect(Port *port, Time timeout)
{
    if (port->closed)
        return true;
    Time period = port->inspection_period;
    int ready = wait_for(port->fd, POLLIN, period ? MIN(timeout, period) : timeout);
    if (ready > 0)
        read_once(port);
    if (period && !port->closed)
        port->kind->inspect(port);
    return ready >= 0;
}

PortInput port_next(Port *port, Error *error)
{
    if (port->taken < port->inbox->len)
        return g_array_index(port->inbox, PortInput, port->taken++);
    g_array_set_size(port->inbox, port->taken = 0);
    if (!port->closed)
        return (PortInput){.news = PORT_QUIET};
    error_set(error, "%s: %s", port->name, port->why_closed.text);
    return (PortInput){.news = PORT_CLOSED};
}

PortInput port_receive(Port *port, Time timeout, Error *error)
{
    Deadline deadline = deadline_in(timeout);
    PortInput input = port_next(port, error);
    for (bool waiting = true; input.news == PORT_QUIET && waiting;) {
        waiting = port_collect(port, deadline_left(deadline)) && deadline_left(deadline);
        input = port_next(port, error);
    }
    return input;
}

bool port_write(Port *port, const uint8_t *bytes, size_t size, Error *error)
{
    Deadline deadline = deadline_in(SEND_PATIENCE);
    while (size) {
        ssize_t written = port->is_socket ? send(port->fd, bytes, size, MSG_NOSIGNAL)
                                          : write(port->fd, bytes, size);
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EPIPE || errno == ECONNRESET) {
            return FAIL(error, "the far side hung up");
        } else if (errno != EAGAIN && errno != EINTR) {
            return FAIL(error, "cannot send: %s", g_strerror(errno));
        } else if (!deadline_left(deadline)) {
            return FAIL(error, "the far side has stopped reading");
        } else {
            wait_for(port->fd, POLLOUT, deadline_left(deadline));
        }
    }
    return true;
}

bool port_send(Port *port, uint8_t byte, Error *error)
{
    bool sent =
        port->kind->send ? port->kind->send(port, byte, error) : port_write(port, &byte, 1, error);
    return sent || named_failure(port, error);
}

bool port_break(Port *port, bool on, Error *error)
{
    if (!port->abilities.sends_break)
        return !on || FAIL(error, "%s: this port cannot send a BREAK", port->name);
    port->breaking = on;
    return port->kind->set_break(port, on, error) || named_failure(port, error);
}

bool port_set_leads(Port *port, unsigned on, Error *error)
{
    unsigned own = port->abilities.sets_leads;
    return !own || port->kind->set_leads(port, on & own, error) || named_failure(port, error);
}
