/* Puts one direction of a TCP connection back in order, with each byte once.
 * The caller owns the Reassembly and clears it. Memory is bounded; nothing fails. */
#pragma once

#include "capture/formats/pcap/segment.h"

typedef struct {
    void (*bytes)(void *context, Time time, const uint8_t *bytes, size_t size);
    /* Bytes that will never come were sent at some time after `time`. */
    void (*hole)(void *context, Time time);
    /* The network held bytes up by `delay`, so their time is not the line's. */
    void (*delay)(void *context, Time time, Time delay);
} StreamHandlers;

typedef struct {
    const StreamHandlers *handlers;
    void *context;
    bool started, has_fin, has_reply;
    uint32_t first, next; /* sequence numbers: the stream's first, and the one that is due */
    uint32_t sent;        /* the end of what is known to have been sent */
    uint32_t received;    /* and of what the peer has acknowledged */
    uint32_t fin;
    Time whole_at;   /* when nothing was last known to be missing */
    Time hole_since; /* while `sent` is ahead of `next` */
    Time last_bytes_at;
    GQueue early; /* segments beyond the hole, in order */
    size_t early_size;
} Reassembly;

void reassembly_init(Reassembly *stream, const StreamHandlers *handlers, void *context);
void reassembly_clear(Reassembly *stream);

void reassembly_take(Reassembly *stream, const Segment *segment);

/* Takes a segment of the other direction, for what it acknowledges. */
void reassembly_take_reply(Reassembly *stream, const Segment *reply);

/* Gives up on the holes that have been open since before `time`. */
void reassembly_expire(Reassembly *stream, Time time);

/* Whether the sender has closed the stream, and all of it has been given. */
bool reassembly_complete(const Reassembly *stream);

/* Whether the segment opens another connection between the same ports. */
bool reassembly_is_restart(const Reassembly *stream, const Segment *segment);
