/* One serial port of a USB device, followed through its transfers; and what a family of chips
 * implements for that. A new family is a file that defines a Chip, and a row in device_table.c.
 *
 * The caller owns the Adapter, which is plain data. The Timeline must outlive it. Nothing here
 * fails. */
#pragma once

#include "capture/bytes/direction.h"
#include "capture/bytes/handovers.h"
#include "capture/formats/usb/transfers.h"

typedef struct Adapter Adapter;

enum { NO_INTERFACE = -1, FULL_SPEED_PACKET = 64, HIGH_SPEED_PACKET = 512 };

typedef struct {
    const char *name;
    /* What shows that a device is one: its descriptor, or a request that no other would get. */
    bool (*has_ids)(unsigned vendor, unsigned product);
    bool (*is_telling)(const Setup *setup);
    /* The interface that a request is for. */
    unsigned (*addressee)(const Setup *setup);
    /* Each takes what went well. `receive` may be NULL for bare bytes, and `notify` for none. */
    void (*request)(Adapter *adapter, const Setup *setup, Span data);
    void (*receive)(Adapter *adapter, Span data);
    void (*notify)(Adapter *adapter, Span data);
    bool reports_breaks; /* all of its kind do */
    bool states_latency; /* `receive` sets the Adapter's */
} Chip;

extern const Chip cdc_chip, pl2303_chip, ftdi_chip, cp210x_chip, ch34x_chip;

typedef struct {
    const Chip *chip; /* NULL if nothing shows that it is a serial port */
    unsigned device;
    unsigned endpoints[DIRECTIONS]; /* 0 for one that the capture does not show */
    int interface;
    unsigned packet_size, release; /* from the descriptors, or 0 */
    Time notify_period;            /* at which it is asked for notifications; likewise */
    uint64_t bytes;                /* in its transfers */
} UsbPort;

/* What the whole capture shows of a port. */
typedef struct {
    Time first, last; /* transfer */
    uint64_t bytes;
    Framing framing; /* that most bytes passed with */
    uint64_t framing_bytes;
    bool framing_changed, heard_break;
    bool flow_controlled, held_up; /* writes were subject to CTS; and may have been stopped */
    unsigned failed_writes, cut_transfers, stray_faults;
    Handovers handovers; /* of received bytes */
    /* The longest of each. */
    Time request_time; /* from asking for a lead or a BREAK to the answer */
    Time latency;      /* that the chip kept bytes back, if that is known */
    Time read_delay;   /* that bytes waited for the host to ask */
    Time write_delay;  /* that the chip let a write wait, beyond sending earlier ones */
    Time poll_gap;     /* between two questions for the leads */
} History;

struct Adapter {
    UsbPort port; /* first, so that Adapters sort as their ports do */
    Direction sides[DIRECTIONS];
    History history;
    Time now;
    Time request_time; /* of the request in hand */
    Time closed_at;    /* when the host stopped reading, or TIME_NEVER */
    Time last_read;    /* when one was last completed, or TIME_NEVER */
    Time unread_from;  /* that, or the first write if there was no read; or TIME_NEVER */
    Time polled_at;    /* when it last had to ask for the leads, or TIME_NEVER */
    Time sent_until;   /* when the bytes written so far can have left */
    Framing expected;  /* by the user, for as long as the capture shows none */
    Framing counted;   /* the last that bytes passed with, and how many */
    uint64_t counted_bytes;
    bool breaking;
    bool lost[DIRECTIONS]; /* and nothing has come since */

    /* For the chip. */
    Framing framing;
    bool flow_control; /* the chip drives RTS and obeys CTS */
    bool obeys_xoff;
    bool not_serial; /* the pins are in some other use */
    Time latency;    /* how long it may have kept the bytes in hand back, or 0 */
    unsigned faults; /* that are reported ahead of their bytes */
    union {
        struct {
            Time timer; /* the latency timer, if it was stated */
            Time idle_at, idle_gap;
        } ftdi;
        struct {
            unsigned escape, stage;
        } cp210x;
        bool cdc_state_follows, pl2303_break;
    };
};

void adapter_init(Adapter *adapter, const UsbPort *port, Timeline *timeline);

/* Passes over those of other ports. */
void adapter_take(Adapter *adapter, const Transfer *transfer);

/* Call it after the Transfers have taken each event. */
void adapter_advance(Adapter *adapter, Time now);

/* Completes the history, for a capture that ends at `end`. */
void adapter_end(Adapter *adapter, Time end);

/* Whether a BREAK that it received would have shown. */
bool adapter_shows_breaks(const Adapter *adapter);

/* Of one character, or 0 while the settings are not known. */
double adapter_interval(const Adapter *adapter);

/* For the chips: what happens at `now`. */
void adapter_receive(Adapter *adapter, unsigned byte, unsigned flags);
void adapter_hear_break(Adapter *adapter);
void adapter_lose_input(Adapter *adapter);
void adapter_set_break(Adapter *adapter, bool on);
/* Those of `stated` are ON if they are in `on`. */
void adapter_set_leads(Adapter *adapter, unsigned on, unsigned stated);
/* A modem status as a 16550 has it: CTS, DSR, RI and DCD from bit 4 up. */
void adapter_modem_status(Adapter *adapter, unsigned status);
/* DTR and RTS in bits 0 and 1, each only if bit 8 or 9 is set. */
void adapter_modem_control(Adapter *adapter, unsigned value);
/* Parity and stop are coded as in CDC PSTN 1.2, table 17, which the other chips follow. */
void adapter_set_frame(Adapter *adapter, unsigned bits, unsigned parity, unsigned stop);
/* A divisor's rate is taken for the usual speed that it is near. */
void adapter_set_divided_baud(Adapter *adapter, double baud);
double usual_baud_near(double baud); /* or 0 */

/* How a SerialState notification begins, and the bytes before the data in each FTDI packet. */
#define CDC_SERIAL_STATE "\xA1\x20"
enum { FTDI_STATUS_SIZE = 2 };

enum { HOST_LEADS = PORT_DTR | PORT_RTS, MODEM_LEADS = PORT_CTS | PORT_DSR | PORT_DCD | PORT_RING };

/* Bits of a 16550's line status. */
enum { LINE_OVERRUN = 2, LINE_PARITY = 4, LINE_FRAMING = 8, LINE_BREAK = 16 };

static inline unsigned line_status_flags(unsigned status)
{
    return (status & LINE_PARITY ? BYTE_PARITY_ERROR : 0U) |
           (status & LINE_FRAMING ? BYTE_FRAMING_ERROR : 0U);
}

/* A request's type and number, to switch on. */
#define REQUEST(type, number) ((type) << 8 | (number))

static inline unsigned request_of(const Setup *setup)
{
    return REQUEST((unsigned)setup->type, setup->request);
}
