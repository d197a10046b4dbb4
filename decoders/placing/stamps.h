/* When the events of one channel can have been on the line, given its Stamping: the arithmetic of
 * a transmit queue and of a receive FIFO. Plain data; nothing here fails. */
#pragma once

#include "decoders/event.h"

typedef struct {
    Stamping stamping;
    Time uncertainty;
    double interval; /* of a character; 0 on a lead */
    double hold;     /* how long a FIFO waits for the next one; 0 if there is none */
    double reach;    /* no event is moved back further than this */
    /* When a transmitter will have sent all that was written. */
    double free_earliest, free_likeliest, free_latest;
    double last_stamp, last_time; /* of the last event that was received */
} Stamps;

void stamps_init(Stamps *stamps, const CaptureInfo *info, const Channel *channel,
                 const Framing *framing);

/* Whether `next` was handed over together with `last`. */
bool stamps_are_one_batch(const Stamps *stamps, const Event *last, const Event *next);

/* Gives the events of the next batch their times and their Doubt. */
void stamps_place(Stamps *stamps, Event *batch, size_t count);

/* How long before a capture's end something may have begun that it does not show. */
double stamps_unseen_at_end(const Stamps *stamps);
