/* Finds the glitches that a mechanical sender makes in a character: the bounce of its contacts, or
 * the chatter of an edge, and the gaps between the segments of its commutator. They are in the
 * Framer's queue by the time that the character ends. Nothing here allocates or fails. */
#pragma once

#include "decoders/framing/quality.h"
#include "decoders/queue.h"

/* A character that is about to be queued. */
typedef struct {
    Time start, limit; /* later glitches are not its own */
    float *edges;      /* in units after `start` */
    int count;
    double unit;
} Contacts;

/* Whether any glitch is queued that could be the character's. */
static inline bool contacts_suspect(const EventQueue *queue, Time earliest)
{
    return queue->head < queue->tail && queue->events[queue->tail - 1].time >= earliest;
}

/* Tallies them, gives them their cause if the line has such glitches as a rule, and moves each
 * bouncing edge to its first touch. `start` may become earlier, by half a unit at most. */
void contacts_measure(Contacts *character, EventQueue *queue, Quality *quality);

/* `time`, or the start of a glitch just before it that may prove to begin a start edge. */
Time contacts_pending(const EventQueue *queue, Time time, Time half_unit);
