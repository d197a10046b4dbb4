/* Decodes one data line from its levels: takes out the glitches, locks on, and frames the rest.
 * The caller owns the Receiver and its queue, and ends with receiver_clear. Nothing here fails. */
#pragma once

#include "capture/signals.h"
#include "decoders/framing/start_search.h"

typedef struct {
    Framer framer;
    StartSearch search;
    int level; /* 1 is mark; -1 before the first, and after a loss */
    Time shortest_pulse;
    int held_count;
    Time held[2]; /* edges that may yet turn out to bound a glitch */
} Receiver;

void receiver_init(Receiver *receiver, const Framing *framing, Time uncertainty, EventQueue *queue);
void receiver_clear(Receiver *receiver);

/* `level` is as captured; the framing says which is mark. */
void receiver_level(Receiver *receiver, Time time, int level);

/* Takes a level signal, and perhaps those of its channel that come next. Returns how many. */
size_t receiver_levels(Receiver *receiver, const Signal *signals, size_t count);

/* The level holds until `time`. */
void receiver_advance(Receiver *receiver, Time time);

/* Nothing is known from `time` until the next level. */
void receiver_finish(Receiver *receiver, Time time);

/* No event that it has yet to queue starts before this. */
Time receiver_pending(const Receiver *receiver);
