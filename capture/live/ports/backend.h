/* What a kind of port implements, and what port.c does for all of them.
 *
 * The Port owns `fd` and the inbox; the kind owns `state`. A kind's messages leave out the port's
 * name, which port.c puts in front. */
#pragma once

#include "capture/live/ports/deadline.h"
#include "capture/live/ports/port.h"

/* The longest that sending waits. */
#define SEND_PATIENCE SECOND

/* Only `open` and `take` are required. */
typedef struct {
    /* Sets `fd`, which does not block, and the abilities. */
    bool (*open)(Port *port, const char *address, const PortOptions *options, Error *error);
    /* Reports what bytes from `fd` mean. */
    void (*take)(Port *port, const uint8_t *bytes, size_t size);
    /* Reports what does not make `fd` readable. Called every `inspection_period`, if that is set.
     */
    void (*inspect)(Port *port);
    bool (*send)(Port *port, uint8_t byte, Error *error);
    bool (*set_break)(Port *port, bool on, Error *error);
    bool (*set_leads)(Port *port, unsigned on, Error *error);
    /* Called if `state` was set, also when open has failed. */
    void (*close)(Port *port);
} PortKind;

struct Port {
    /* For the kind. */
    int fd;
    bool is_socket;
    PortAbilities abilities;
    Time inspection_period;
    void *state;

    /* For port.c. */
    const PortKind *kind;
    char *name;
    GArray *inbox; /* of PortInput */
    guint taken;
    int leads; /* as last reported, or -1 */
    bool breaking, closed;
    Error why_closed;
};

extern const PortKind serial_port, tapped_port, tcp_client, tcp_listener, rfc2217_client,
    rfc2217_listener;

/* port_open, for a kind that the caller chose. */
Port *port_open_kind(const PortKind *kind, const char *name, const char *address,
                     const PortOptions *options, Error *error);

/* Adds to the inbox; leads that have not changed are left out. */
void port_report(Port *port, PortInput input);

/* Ends the port, after what is in its inbox. The first reason stands. */
void port_hang_up(Port *port, const char *reason);

/* Waits at most `timeout` for input, and reads once. False if a signal came. */
bool port_collect(Port *port, Time timeout);

/* The next from the inbox, without reading: PORT_QUIET or PORT_CLOSED if it is empty. */
PortInput port_next(Port *port, Error *error);

bool port_write(Port *port, const uint8_t *bytes, size_t size, Error *error);

/* How to set a UART for a line: the parity bit as one more data bit where it fits, and a stop
 * interval that is no shorter than the line's. */
bool uart_framing(const Framing *line, Framing *uart, Error *error);

/* Whether a UART that was asked for `wanted` and has `actual` can read the line. */
bool uart_check(const Framing *wanted, const Framing *actual, Error *error);

ParityBit uart_parity_bit(const Framing *uart);
