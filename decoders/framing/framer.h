/* Frames one line's edges into characters and BREAKs. The edges alternate, and are already free
 * of glitches. The caller owns the Framer and its queue; nothing here fails. */
#pragma once

#include "decoders/framing/quality.h"
#include "decoders/queue.h"

/* A stop interval may be this many units short before the character is flagged. */
#define STOP_TOLERANCE 0.2

typedef enum {
    FRAMER_IDLE,
    FRAMER_IN_CHARACTER,
    FRAMER_AT_NEXT_START, /* which ends the character unless it proves false */
    FRAMER_IN_BREAK,
    FRAMER_AWAITING_MARK, /* in a space that needs no report */
} FramerState;

/* Enough for a character of pulses a quarter unit long; shorter ones are glitches. */
enum { FRAMER_EDGES = 4 * (WORD_BITS_LIMIT + 3) };

typedef struct {
    Framing framing;
    EventQueue *queue;
    Quality quality;
    FramerState state;
    Time start; /* of the character or BREAK */
    Time last_edge, next_start;
    Time unsure_until;   /* characters that start before this are flagged EVENT_UNSURE */
    bool start_unseen;   /* of the BREAK */
    bool rests_at_space; /* so that a long space is no BREAK */
    int count;
    float edges[FRAMER_EDGES];
    double stretch; /* the sender's speed error, which the stop interval is measured by */
    double pace;    /* 1 / (1 + stretch) */
    /* Worked out once from the framing. */
    int word_bits;
    double units_per_ps, resolution;
    Time half_unit, stop_sample, interval, settled, shortest_break;
} Framer;

/* Starts idle. `uncertainty` is that of an edge's time. */
void framer_init(Framer *framer, const Framing *framing, Time uncertainty, EventQueue *queue);

/* Starts in a space that began at some time before `time`. */
void framer_start_in_space(Framer *framer, Time time);

void framer_edges(Framer *framer, const Time *times, size_t count);

static inline void framer_edge(Framer *framer, Time time)
{
    framer_edges(framer, &time, 1);
}

/* There is no further edge before `time`. */
void framer_advance(Framer *framer, Time time);

/* Reports a BREAK that has not ended by `time`, so that it holds nothing else up. */
void framer_release_break(Framer *framer, Time time);

/* Nothing is known after `time`. The Framer is then idle. */
void framer_finish(Framer *framer, Time time);

/* The start of what it has yet to report, or TIME_NEVER. */
static inline Time framer_pending(const Framer *framer)
{
    bool busy = framer->state != FRAMER_IDLE && framer->state != FRAMER_AWAITING_MARK;
    return busy ? framer->start : TIME_NEVER;
}
