/* One direction of a byte source, with the leads that come with it: turns what a port or a
 * terminal server reports into signals. Plain data; the Timeline must outlive it. */
#pragma once

#include "capture/bytes/timeline.h"
#include "capture/live/ports/port.h"

enum { TX, RX, DIRECTIONS, LEAD_COUNT = 6 };

/* What a serial adapter is assumed to add to the time of a byte. */
#define TAP_UNCERTAINTY (20 * MILLISECOND)

extern const char *const direction_names[DIRECTIONS];

typedef struct {
    unsigned bit; /* PORT_CTS and so on */
    const char *name;
} LeadName;

/* In the order of the bits of an RTAC record. */
extern const LeadName lead_names[LEAD_COUNT];

typedef struct {
    Timeline *timeline;
    int channel, lead_channels[LEAD_COUNT]; /* NO_CHANNEL until added */
    unsigned known, on;                     /* leads */
    unsigned ever_on;
} Direction;

void direction_init(Direction *direction, Timeline *timeline);

/* These fail as capture_add_channel does. A lead's channel is `prefix` and its name. */
Channel *direction_add_channel(Direction *direction, Capture *capture, int which, Error *error);
bool direction_add_leads(Direction *direction, Capture *capture, unsigned leads, const char *prefix,
                         Error *error);

/* Says that its leads are polled, so that a change may have come that long before its time. */
void direction_delay_leads(const Direction *direction, Capture *capture, Time delay);

/* For PORT_LEADS, `stated` tells which leads the value speaks of. PORT_LOST takes in the leads. */
void direction_take(Direction *direction, Time time, PortInput input, unsigned stated);

/* Says that the capture holds timed bytes, and no edges or BREAKs. */
void describe_byte_source(Capture *capture, Time uncertainty);

/* What the user stated, or else the source's own. */
Time byte_uncertainty(const Capture *capture);
