/* One branch takes one choice. */
#include "conformance/engine/stepping/stepping.h"

void set_suppose_any_state(Branches *branches)
{
    set_settle(branches);
    branches->shared->divided = true;
    for (guint i = 1; i < branches->now->len; i++)
        branch_free(branch_at(branches->now, i));
    if (sole(branches)->tracker->blind)
        set_add(branches, sole(branches));
    else
        set_add_everywhere(branches, sole(branches));
    set_turn(branches);
    branches->opening = OPENING_EVENTS;
}

void step_witness(Branches *branches, Tracker *tracker)
{
    if (!tracker->firing)
        branches->senders |= 1U << tracker->world.source;
    if (!branches->witnessed)
        branches->witness(branches->context, tracker);
    branches->witnessed = true;
}

bool is_at_rest(Tracker *tracker)
{
    for (int machine = 0; machine < tracker->suite->machine_count; machine++)
        if (tracker_waits_for(tracker, machine) >= 0)
            return false;
    return true;
}

/* Judges the presented event or timer with a choice that leads on, and completes it. */
void step_follow(Branches *branches, Branch *branch, const Choice *choice)
{
    Tracker *tracker = branch->tracker;
    tracker_choose(tracker, choice);
    step_witness(branches, tracker);
    bool was_excused = branch->excused;
    if (choice->fault)
        branch_charge(branch, choice, BROKEN);
    branch_judge(branch, EVERY_CHECK);
    bool may_end = was_excused && !tracker->firing && !branches->in_message && !choice->fault &&
                   !branches->shared->ledger.at_fault;
    tracker_complete(tracker);
    if (may_end && is_at_rest(tracker))
        branch->excused = 0;
}

int step_choices(Branches *branches, Tracker *tracker, Choice choices[CHOICE_LIMIT])
{
    int count = find_choices(tracker, choices, CHOICE_LIMIT);
    branches->overflowed |= count > CHOICE_LIMIT;
    return MIN(count, CHOICE_LIMIT);
}

/* The presented event or timer is a fault, after which the line may be in any state. */
void step_astray(Branch *branch, const Choice *choice, bool charged)
{
    Tracker *tracker = branch->tracker;
    const Check *check = branch_charged_check(branch, choice);
    if (charged)
        branch_charge(branch, choice, BROKEN);
    branch_excuse_others(branch, tracker->suite->requirements.items[check->requirement].line);
    branch_call_off(branch, tracker->world.event->time);
    tracker_choose(tracker, &(Choice){0});
    if (!tracker->firing)
        branch_judge(branch, STATELESS_CHECKS);
    tracker_complete(tracker);
}
