/* A message: a run of characters that is judged as one event, with its fields as each line that may
 * have sent it would mean them. It is a counted reference (g_rc_box), and never changes once made.
 */
#pragma once

#include "conformance/language/value.h"
#include "decoders/event.h"

enum { FIELD_LIMIT = 48, MESSAGE_SIZE_LIMIT = 4096 };

typedef struct {
    int kind;                   /* -1 if this line sends no messages */
    bool well_formed;           /* its fields take up exactly its characters */
    bool valid;                 /* none of them is faulty, and it meets its kind's `valid` */
    double values[FIELD_LIMIT]; /* a run's is its length; `none` for a field that it lacks */
    uint16_t places[FIELD_LIMIT];
} Fields;

typedef struct {
    Time start, end;
    Time longest_gap;
    double speed_error, speed_doubt; /* in percent; NaN without edges that tell */
    bool damaged;                    /* a character has bad parity or no stop interval */
    bool cut;                        /* the capture may have cut its end off */
    bool opens_late;                 /* or its front, so that its fields are only a guess */
    size_t size;
    const uint16_t *characters;
    Fields as_from[]; /* each line */
} Message;

/* The event that stands before a message's characters, and spans them. Its `value` is not used. */
enum { EVENT_MESSAGE = 0x40 };

typedef struct {
    Event event;
    const Message *message;
} MessageEvent;

const Message *whole_message(const Event *event);

/* NULL for any other event. */
static inline const Message *event_message(const Event *event)
{
    return event->kind == EVENT_MESSAGE ? whole_message(event) : NULL;
}

static inline const Message *message_ref(const Message *message)
{
    return message ? g_rc_box_acquire((void *)message) : NULL;
}

static inline void message_unref(const Message *message)
{
    if (message)
        g_rc_box_release((void *)message);
}
