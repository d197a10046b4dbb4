#include "decoders/queue.h"

#include <math.h>
#include <string.h>

static void make_room(EventQueue *queue)
{
    size_t count = queue->tail - queue->head;
    if (queue->head)
        memmove(queue->events, queue->events + queue->head, count * sizeof(Event));
    queue->head = 0;
    queue->tail = count;
    if (2 * count >= queue->capacity) {
        queue->capacity = MAX(16, 2 * queue->capacity);
        queue->events = g_renew(Event, queue->events, queue->capacity);
    }
}

Event *event_queue_add(EventQueue *queue, EventKind kind, Time time, Time end)
{
    if (queue->head == queue->tail)
        queue->head = queue->tail = 0;
    if (queue->tail == queue->capacity)
        make_room(queue);
    /* A character is complete only after the glitches inside it. */
    size_t place = queue->tail++;
    for (; place > queue->head && queue->events[place - 1].time > time; place--)
        queue->events[place] = queue->events[place - 1];
    Event *event = &queue->events[place];
    /* In two parts, since GCC would clear the whole with a string instruction, slow to start. */
    memset(event, 0, offsetof(Event, edges));
    memset(event->edges, 0, sizeof event->edges);
    event->time = time;
    event->end = end;
    event->channel = queue->channel;
    event->kind = kind;
    event->earliest = event->latest = event->distortion = event->stop = NAN;
    return event;
}

void event_queue_clear(EventQueue *queue)
{
    g_free(queue->events);
    *queue = (EventQueue){0};
}
