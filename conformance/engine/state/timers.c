#include "conformance/engine/state/timers.h"

void timers_init(Tracker *tracker)
{
    const Suite *suite = tracker->suite;
    for (size_t i = 0; i < suite->steps.count; i++)
        tracker->timer_count += suite->steps.items[i].after != NULL;
    tracker->running = g_new(uint16_t, tracker->timer_count);
    Timer *timer = tracker->timers = g_new(Timer, tracker->timer_count);
    for (size_t i = 0; i < suite->steps.count; i++)
        if (suite->steps.items[i].after)
            *timer++ = (Timer){&suite->steps.items[i], INFINITY, INFINITY, NAN, INT64_MIN};
}

void timers_choose(Tracker *tracker)
{
    tracker->running_count = 0;
    for (int i = 0; i < tracker->timer_count && !tracker->blind; i++)
        if (guard_modes_allow(&tracker->timers[i].step->guard, &tracker->world))
            tracker->running[tracker->running_count++] = (uint16_t)i;
}

static void set_timer(Tracker *tracker, Timer *timer)
{
    const Step *step = timer->step;
    double since =
        step->since ? evaluate(step->since, &tracker->world) : tracker->entered[step->machine];
    double since_earliest = step->since ? since : tracker->entered_earliest[step->machine];
    if (isnan(since) && tracker->forks) {
        since = tracker->forgotten_at;
        since_earliest = -INFINITY;
    }
    /* Not shorter than a unit, so that a timer that sets itself cannot stall the clock. */
    double after = evaluate(step->after, &tracker->world);
    timer->deadline = since + MAX(after, tracker->units[0]);
    timer->earliest =
        tracker->forks ? since_earliest + MAX(after, tracker->units[0]) : timer->deadline;
    if (!isfinite(after + timer->deadline) || timer->deadline == timer->fired)
        timer->earliest = timer->deadline = INFINITY;
}

void timers_set(Tracker *tracker)
{
    tracker->next_deadline = INFINITY;
    for (int i = 0; i < tracker->running_count; i++) {
        Timer *timer = &tracker->timers[tracker->running[i]];
        set_timer(tracker, timer);
        tracker->next_deadline = MIN(tracker->next_deadline, timer->earliest);
    }
}

Timer *tracker_due(Tracker *tracker, Time time, bool perhaps, bool *surely)
{
    double doubt = tracker->forks ? (double)(tracker->view.uncertainty + tracker->last_slack) : 0;
    Timer *first = NULL;
    for (int i = 0; i < tracker->running_count; i++) {
        Timer *timer = &tracker->timers[tracker->running[i]];
        bool due = timer->deadline + doubt < (double)time ||
                   (perhaps && timer->earliest - doubt < (double)time && timer->put_off < time);
        if (due && (!first || timer->deadline < first->deadline))
            first = timer;
    }
    *surely = first && first->deadline + doubt < (double)time;
    return first;
}
