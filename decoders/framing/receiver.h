/* Decodes one data line from its levels: takes out the glitches, locks on, and frames the rest.
 * The caller owns the Receiver and its queue, and ends with receiver_clear. Nothing here fails. */
#pragma once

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

void receiver_any_level(Receiver *receiver, Time time, int level);

/* `level` is as captured; the framing says which is mark. The usual edge, which shows that the one
 * before it bounded no glitch, is taken without a call. */
static inline void receiver_level(Receiver *receiver, Time time, int level)
{
    Time held = receiver->held[0];
    if (receiver->held_count != 1 || receiver->search.searching ||
        time - held < receiver->shortest_pulse ||
        (level ^ receiver->framer.framing.inverted) == receiver->level) {
        receiver_any_level(receiver, time, level);
        return;
    }
    receiver->level ^= 1;
    receiver->held[0] = time;
    framer_edge(&receiver->framer, held);
}

/* The level holds until `time`. */
void receiver_advance(Receiver *receiver, Time time);

/* Nothing is known from `time` until the next level. */
void receiver_finish(Receiver *receiver, Time time);

/* No event that it has yet to queue starts before this. */
Time receiver_pending(const Receiver *receiver);
