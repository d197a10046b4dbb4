/* A two-way connection to equipment, for playing one side of a line.
 *
 *     serial:DEVICE    tcp:HOST:PORT             rfc2217:HOST:PORT
 *                      listen:tcp:[HOST:]PORT    listen:rfc2217:[HOST:]PORT
 *
 * A port moves bytes at once and keeps no time; its user paces and stamps them. Messages name the
 * port. port_close always ends a BREAK and puts the device's settings and leads back. */
#pragma once

#include "capture/signals.h"

#include <signal.h>

typedef struct Port Port;

/* Leads by their RS-232 names, as bits. */
enum { PORT_RTS = 1, PORT_DTR = 2, PORT_CTS = 4, PORT_DSR = 8, PORT_DCD = 16, PORT_RING = 32 };

typedef struct {
    bool uart;        /* a UART lies beyond: a written byte then takes a character time to send */
    bool sends_break; /* port_break reaches the far side */
    bool hears_break; /* the far side's BREAK is reported */
    bool hides_break; /* if it is not, it may come as a NUL or as a bad character */
    bool holds_bytes; /* a receive FIFO may keep what has come until the line falls idle */
    Time lead_delay;  /* a change of reads_leads may be reported this late */
    unsigned sets_leads, reads_leads;
    ParityBit parity_bit;
} PortAbilities;

typedef struct {
    /* 7 bits and parity are carried as 8 bits, so that the parity bit passes both ways. */
    Framing framing;
    Time patience;                     /* for a connection to be made; 0 waits for ever */
    const volatile sig_atomic_t *stop; /* gives up waiting once it is set; may be NULL */
    /* Called when a listener is ready, with the address that it has ("127.0.0.1:4001"). */
    void (*listening)(const char *address);
} PortOptions;

typedef enum {
    PORT_BYTE,     /* value; flags are BYTE_PARITY_ERROR and BYTE_FRAMING_ERROR */
    PORT_BREAK,    /* one of unknown length */
    PORT_BREAK_ON, /* one whose end will be reported too */
    PORT_BREAK_OFF,
    PORT_LEADS,  /* value: which of reads_leads are ON; sent at the start and on each change */
    PORT_LOST,   /* an overrun; or with the value PORT_ONE_BYTE, a bad byte that was dropped */
    PORT_QUIET,  /* nothing came in time, or a signal interrupted the wait */
    PORT_CLOSED, /* the far side hung up or the device went away; `error` says which */
} PortNews;

enum { PORT_ONE_BYTE = 1 };

typedef struct {
    PortNews news;
    unsigned value, flags;
} PortInput;

/* Returns once the far side is connected. RTS and DTR start ON, and a listener's own leads OFF. */
Port *port_open(const char *address, const PortOptions *options, Error *error);
void port_close(Port *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Port, port_close)

/* Over RFC 2217 these are what the far side has shown so far, and may grow. */
const PortAbilities *port_abilities(const Port *port);

/* The next thing that came, waiting at most `timeout`. This also answers the far side's RFC 2217
 * requests, so call it often. */
PortInput port_receive(Port *port, Time timeout, Error *error);

/* None of these waits for more than a second, even if the far side has stopped reading. */
bool port_send(Port *port, uint8_t byte, Error *error);
/* Starting one fails unless the port sends_break. */
bool port_break(Port *port, bool on, Error *error);
/* Turns those of sets_leads ON that are in `on`, and the others OFF. */
bool port_set_leads(Port *port, unsigned on, Error *error);
