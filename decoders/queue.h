/* One channel's events, in time order, waiting for the other channels to catch up. A zeroed
 * EventQueue is empty; event_queue_clear frees it. */
#pragma once

#include "decoders/event.h"

typedef struct {
    Event *events;
    size_t head, tail, capacity;
    uint16_t channel;
} EventQueue;

/* Makes room for an event, with no faults and no edges, for the caller to fill in. The pointer
 * lasts until the next call. */
Event *event_queue_add(EventQueue *queue, EventKind kind, Time time, Time end);

void event_queue_clear(EventQueue *queue);
