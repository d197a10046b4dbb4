/* How events and timers move the Branches, for branches.c. A Branch that is handed to a `take_`
 * function goes into the next set, which then owns it. Nothing here fails. */
#pragma once

#include "conformance/engine/branch_set.h"
#include "conformance/engine/state/choices.h"

/* After an unknown start, a state that meets an illegal event is still followed, as one fault, for
 * this many events. By then the states have met or parted for good. */
enum { OPENING_EVENTS = 64, CHOICE_LIMIT = 64 };

/* After this many faulty characters in a row the line may be in any state, and trying each
 * character in each state for the rest of them would cost a thousand times as much. */
enum { GARBLED_RUN = 32 };

/* The likeliest. */
static inline Branch *sole(const Branches *branches)
{
    return branch_at(branches->now, 0);
}

void set_suppose_any_state(Branches *branches);
bool is_at_rest(Tracker *tracker);

/* These are for a Tracker that has been presented with an event or a timer. */
int step_choices(Branches *branches, Tracker *tracker, Choice choices[CHOICE_LIMIT]);
void step_witness(Branches *branches, Tracker *tracker);
void step_follow(Branches *branches, Branch *branch, const Choice *choice);
void step_astray(Branch *branch, const Choice *choice, bool charged);

void pass_timers(Branches *branches, Time time, bool event_follows);

void take_faulty(Branches *branches, Branch *branch, const Event *event);
void take_in_every_branch(Branches *branches, const Event *event);
void take_cut_message(Branches *branches, const Event *event);
void take_event(Branches *branches, const Event *event);
