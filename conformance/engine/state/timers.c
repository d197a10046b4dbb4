#include "conformance/engine/state/timers.h"

#include "conformance/language/doubt.h"

void timers_init(Tracker *tracker)
{
    const Suite *suite = tracker->suite;
    for (size_t i = 0; i < suite->steps.count; i++)
        tracker->timer_count += suite->steps.items[i].after != NULL;
    tracker->running = g_new(uint16_t, tracker->timer_count);
    Timer *timer = tracker->timers = g_new(Timer, tracker->timer_count);
    for (size_t i = 0; i < suite->steps.count; i++)
        if (suite->steps.items[i].after)
            *timer++ = (Timer){&suite->steps.items[i], INFINITY, INFINITY, NAN, INT64_MIN, {0}};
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
    timer->doubt = doubt_log_find(tracker->world.doubts, since);
    if (step->since && isfinite(since_earliest))
        timer->doubt = expression_doubt(tracker->world.doubts, step->since, &tracker->world);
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
        tracker->next_deadline =
            MIN(tracker->next_deadline, timer->earliest - (double)timer->doubt.early);
    }
}

static bool is_surely_due(const Tracker *tracker, const Timer *timer, Time time)
{
    Time doubt = tracker->forks ? tracker->view.uncertainty + timer->doubt.late : 0;
    return timer->deadline + (double)doubt < (double)time;
}

static bool may_be_due(const Tracker *tracker, const Timer *timer, Time time)
{
    Time doubt = tracker->view.uncertainty + timer->doubt.early + tracker->slack;
    return timer->earliest - (double)doubt < (double)time && timer->put_off < time;
}

Timer *tracker_due(Tracker *tracker, Time time, bool perhaps, bool *surely)
{
    Timer *first = NULL;
    for (int i = 0; i < tracker->running_count; i++) {
        Timer *timer = &tracker->timers[tracker->running[i]];
        bool due =
            is_surely_due(tracker, timer, time) || (perhaps && may_be_due(tracker, timer, time));
        if (due && (!first || timer->deadline < first->deadline))
            first = timer;
    }
    *surely = first && is_surely_due(tracker, first, time);
    return first;
}
