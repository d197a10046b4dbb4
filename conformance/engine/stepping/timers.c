/* Firing timers in every branch, and forking where it is not sure that one has fired. */
#include "conformance/engine/stepping/stepping.h"

static void take_timer_choice(Branches *branches, Branch *branch, const Choice *choice,
                              GPtrArray *waiting)
{
    if (!choice_leads_on(choice)) {
        branch->far_fetched |= branches->now->len > 1;
        step_astray(branch, choice, true);
        set_add_everywhere(branches, branch);
        return;
    }
    if (choice->count)
        step_follow(branches, branch, choice);
    else
        tracker_withdraw(branch->tracker);
    g_ptr_array_add(waiting, branch);
}

/* The branch, and any that it forks into, go back to `waiting` for their next timer. */
static void fire(Branches *branches, Branch *branch, Timer *timer, Time time, GPtrArray *waiting)
{
    Choice choices[CHOICE_LIMIT];
    tracker_present_timer(branch->tracker, timer, time);
    branch_pass_deadlines(branch, branch->tracker->world.event->time);
    int count = step_choices(branches, branch->tracker, choices);
    branches->shared->divided |= count > 1;
    for (int i = count; i-- > 0;) {
        branches->witnessed = i > 0 || branches->next->len > 0;
        take_timer_choice(branches, i ? branch_copy(branch) : branch, &choices[i], waiting);
    }
}

static void run_timers(Branches *branches, Branch *branch, Time time, bool event_follows)
{
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    g_ptr_array_add(waiting, branch);
    for (int turns = 0; waiting->len; turns++) {
        branch = g_ptr_array_steal_index(waiting, waiting->len - 1);
        Tracker *tracker = branch->tracker;
        bool surely;
        Timer *timer = tracker_due(tracker, time, event_follows && tracker->forks, &surely);
        turns = timer && surely && timer->deadline > tracker->clock ? 0 : turns;
        if (!timer || turns >= TIMER_TURNS * (tracker->forks ? MACHINE_LIMIT : 1)) {
            branch_pass_deadlines(branch, time);
            set_add(branches, branch);
            continue;
        }
        if (!surely && timer->step->breaks && timer->earliest != timer->deadline) {
            timer->put_off = time;
            g_ptr_array_add(waiting, branch);
            continue;
        }
        if (!surely) {
            branch->pending.close_call |=
                !branches->shared->divided && timer->earliest == timer->deadline;
            branches->shared->divided = true;
            timer->put_off = time;
            g_ptr_array_add(waiting, branch_copy(branch));
        }
        fire(branches, branch, timer, time, waiting);
    }
}

static bool has_timer_due(const Branches *branches, Time time, bool event_follows)
{
    for (guint i = 0; i < branches->now->len; i++) {
        Tracker *tracker = branch_at(branches->now, i)->tracker;
        bool surely;
        if (tracker->next_deadline < (double)(time + tracker->view.uncertainty + tracker->slack) &&
            tracker_due(tracker, time, event_follows && tracker->forks, &surely))
            return true;
    }
    return false;
}

void pass_timers(Branches *branches, Time time, bool event_follows)
{
    bool has_timer = has_timer_due(branches, time, event_follows);
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        if (has_timer)
            run_timers(branches, branch, time, event_follows);
        else if (branch->next_deadline < (double)time)
            branch_pass_deadlines(branch, time);
    }
    if (has_timer)
        set_turn(branches);
}
