/* Waiting, by the monotonic clock. Plain values; nothing fails. */
#pragma once

#include "support/units.h"

#include <poll.h>

/* In microseconds, since picoseconds would overflow after 106 days of uptime. */
typedef struct {
    int64_t microseconds;
} Deadline;

Deadline deadline_in(Time span);

/* Both give 0 to TIME_LIMIT. */
Time deadline_left(Deadline deadline);
Time time_since(Deadline moment);

/* ppoll: how many descriptors are ready, 0 after the timeout, -1 if a signal came. */
int wait_for_any(struct pollfd *descriptors, unsigned count, Time timeout);
int wait_for(int fd, short events, Time timeout);
void wait_a_while(Time span);
