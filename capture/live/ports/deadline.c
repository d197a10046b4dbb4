#include "capture/live/ports/deadline.h"

#include <glib.h>

Deadline deadline_in(Time span)
{
    return (Deadline){g_get_monotonic_time() + span / MICROSECOND + (span % MICROSECOND > 0)};
}

Time deadline_left(Deadline deadline)
{
    int64_t left = deadline.microseconds - g_get_monotonic_time();
    return CLAMP(left, 0, TIME_LIMIT / MICROSECOND) * MICROSECOND;
}

Time time_since(Deadline moment)
{
    int64_t passed = g_get_monotonic_time() - moment.microseconds;
    return CLAMP(passed, 0, TIME_LIMIT / MICROSECOND) * MICROSECOND;
}

int wait_for_any(struct pollfd *descriptors, unsigned count, Time timeout)
{
    struct timespec span = {timeout / SECOND, timeout % SECOND / NANOSECOND};
    return ppoll(descriptors, count, &span, NULL);
}

int wait_for(int fd, short events, Time timeout)
{
    return wait_for_any(&(struct pollfd){.fd = fd, .events = events}, 1, timeout);
}

void wait_a_while(Time span)
{
    wait_for_any(NULL, 0, span);
}
