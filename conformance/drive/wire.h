/* The line between a player and its peer: a real port in real time, or the suite's own emulated
 * device on a simulated clock. It keeps a log of both directions, as a capture would show them.
 * A Wire borrows its suites, and owns its port. */
#pragma once

#include "capture/live/ports/port.h"
#include "conformance/drive/player.h"

typedef struct Wire Wire;

/* Intervals of idle line before a player begins, so that its dialogue is seen to open. */
#define LEAD_IN 3.0

typedef struct {
    bool (*send)(Wire *wire, const Emission *emission, Error *error);
    /* Moves `now` on, to `until` at most, and tells the player what came. False if the peer has
     * gone. */
    bool (*listen)(Wire *wire, Player *player, Time until, Error *error);
    void (*close)(Wire *wire);
} WireKind;

struct Wire {
    const WireKind *kind;
    const Suite *suite;
    int role; /* that is played at this end */
    Time now;
    View view; /* what the player can do and hear */

    CaptureInfo info;
    Channel channels[SOURCE_LIMIT];
    int channel_of[SOURCE_LIMIT]; /* -1 for a lead that is not carried */
    GArray *log;                  /* of Signal; NULL if none is kept */

    uint64_t heard;    /* characters and BREAKs from the peer */
    Time peer_since;   /* when its present run of them began */
    Time peer_free_at; /* and when the last ends */
};

typedef enum { UART_USUAL, UART_FAR, UART_HERE } Uart;

typedef struct {
    PortOptions port; /* its framing is the suite's */
    Uart uart;
    bool emulating;
    Time uncertainty; /* 0 for the port's usual */
    ParityBit parity_bit;
    bool logged;
} WireOptions;

Wire *wire_on_port(const Suite *suite, int role, const char *address, const WireOptions *options,
                   Error *error);

/* `peer_suite` is the same suite, loaded with any faults that the peer is to have. */
Wire *wire_simulated(const Suite *suite, int role, const Suite *peer_suite);

void wire_free(Wire *wire);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Wire, wire_free)

/* Lets the player send what it has, and then listens until it wakes, or `until`. */
bool wire_turn(Wire *wire, Player *player, Time until, Error *error);

/* For the two kinds. wire_init needs `view.wired`. */
void wire_init(Wire *wire, ChannelKind lines, bool logged);
void wire_log(Wire *wire, SignalKind kind, Time time, int source, unsigned value, unsigned flags);
void wire_note_peer(Wire *wire, Time start, Time end);
