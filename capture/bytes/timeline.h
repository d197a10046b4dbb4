/* Puts the signals of a byte source in time order, and counts their bursts. They wait here until
 * they are released, so a source may still add one that lies a little in the past.
 * The caller owns the Timeline and clears it. Nothing here fails. */
#pragma once

#include "capture/format.h"

/* When more than this are waiting, the oldest are released however recent they are. */
enum { TIMELINE_LIMIT = 65536, NO_CHANNEL = -1 };

typedef struct {
    const Capture *capture;
    GArray *waiting;
    bool sorted;
    Time released;
    GArray *last_bytes; /* the Signal last released, by channel */
} Timeline;

void timeline_init(Timeline *timeline, const Capture *capture);
void timeline_clear(Timeline *timeline);

/* Does nothing for NO_CHANNEL. A time that is already released becomes the earliest that is not. */
void timeline_add(Timeline *timeline, SignalKind kind, Time time, int channel, unsigned value,
                  unsigned flags);

/* The channel's last waiting byte, if that is no earlier than `since`; valid until the next call.
 */
Signal *timeline_last_byte(Timeline *timeline, int channel, Time since);

/* Moves the signals up to `until` into the batch, and its horizon with them. False if the batch
 * was too small. */
bool timeline_release(Timeline *timeline, Time until, Batch *batch);
