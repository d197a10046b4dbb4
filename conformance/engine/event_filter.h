/* Prepares a decoder's events for the branches. It drops echoes, glitches and what is not surely a
 * character, and decides from the capture's opening whether the line was idle. It borrows the
 * Branches, and cannot fail. */
#pragma once

#include "conformance/engine/branches.h"

typedef struct EventFilter EventFilter;

typedef struct {
    int source_of_plan[SOURCE_LIMIT];
    int echoed; /* the line whose characters also come back on the other, or -1 */
} FilterSetup;

/* What the capture's opening looked like. */
typedef struct {
    bool decided;
    bool quiet;     /* it could have been idle */
    bool plausible; /* and it went on as a dialogue opens */
    bool idle;      /* so it was taken to be */
    bool lost_samples;
} StartSeen;

EventFilter *filter_new(Branches *branches, const FilterSetup *setup, Start start);
void filter_free(EventFilter *filter);

void filter_event(void *filter, const Event *event); /* an EventHandler */

/* No event starts before `time` any more. Returns how far the branches have been brought. */
Time filter_advance(EventFilter *filter, Time time);
void filter_finish(EventFilter *filter, Time end);

const StartSeen *filter_start(const EventFilter *filter);
