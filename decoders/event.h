/* What happened on a line. Plain data: whoever is handed an Event copies what it wants to keep. */
#pragma once

#include "capture/signals.h"

typedef enum {
    EVENT_CHAR,
    EVENT_BREAK,
    EVENT_GLITCH,
    EVENT_LEAD, /* `value` is 1 for ON */
    EVENT_LOST, /* samples are missing from here */
} EventKind;

enum {
    FAULT_PARITY = 1 << 0,
    FAULT_NO_STOP = 1 << 1,    /* space where the stop interval should be */
    FAULT_SHORT_STOP = 1 << 2, /* the next character came too soon */
    FAULT_FRAMING = FAULT_NO_STOP | FAULT_SHORT_STOP,
    EVENT_CUT = 1 << 3,    /* a BREAK or the capture's end fell into this character */
    EVENT_UNSURE = 1 << 4, /* the capture began too near for this to be surely a character */
    EVENT_OPEN = 1 << 5,   /* a BREAK of which one end was not seen: it lasted at least this long */
    EVENT_UNTIMED = 1 << 6,     /* a BREAK that the source gave no length for */
    EVENT_INITIAL = 1 << 7,     /* the level that a lead starts with */
    EVENT_NO_PARITY = 1 << 8,   /* the parity bit may have been stripped */
    EVENT_PARITY_LOST = 1 << 9, /* and if it was not, it was wrong */
    EVENT_UNORDERED = 1 << 10,  /* it may have come on the other side of another channel's */
    EVENT_PERHAPS_BREAK =
        1 << 11, /* it may be all that the source shows of one, or may follow one */
};

enum { EVENT_EDGES = 12 };

typedef struct {
    Time time;      /* the start edge */
    Time end;       /* of a character's nominal stop interval, or of a BREAK or glitch */
    Doubt doubt;    /* of both times; zero until a Placer has had the event */
    uint16_t value; /* without the parity bit */
    uint16_t flags;
    uint16_t channel; /* index into the decoder's plans */
    uint16_t burst;   /* see Signal */
    uint8_t kind;
    uint8_t edge_count;
    bool five_bit; /* a teleprinter's character, for which `letter` is what baudot_read gave */
    uint8_t letter;
    /* The rest is for characters with edges, and NaN for those without. */
    float earliest, latest;   /* displacement of edges, in percent of a unit; late is positive */
    float distortion;         /* gross start-stop distortion: the greater of the two */
    float stop;               /* in units, up to one more than nominal; NaN if it is not known */
    float edges[EVENT_EDGES]; /* in units after the start edge; the first is to mark */
} Event;

/* The longest space in a character, in units; NaN without edges. */
static inline double event_longest_space(const Event *event)
{
    double longest = event->edge_count ? event->edges[0] : __builtin_nan("");
    for (int i = 2; i < event->edge_count; i += 2)
        longest = MAX(longest, event->edges[i] - event->edges[i - 1]);
    return longest;
}
