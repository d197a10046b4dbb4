/* Characters that the machines cannot take as they stand: faulty ones, and those of a message. */
#include "conformance/engine/stepping/stepping.h"

static void follow_substitutes(Branches *branches, Branch *branch)
{
    Tracker *tracker = branch->tracker;
    const Suite *suite = tracker->suite;
    Choice choices[CHOICE_LIMIT];
    for (size_t i = 0; i < suite->samples.count && branches->faulty_run <= GARBLED_RUN; i++) {
        tracker_substitute(tracker, suite->samples.items[i]);
        for (int count = step_choices(branches, tracker, choices); count-- > 0;) {
            if (!choice_leads_on(&choices[count]))
                continue;
            Branch *heard = branch_copy(branch);
            tracker_choose(heard->tracker, &choices[count]);
            tracker_complete(heard->tracker);
            set_add(branches, heard);
        }
    }
    tracker_substitute(tracker, SYMBOL_FAULTY);
    tracker_choose(tracker, &(Choice){0});
    tracker_complete(tracker);
    set_add(branches, branch);
}

void take_faulty(Branches *branches, Branch *branch, const Event *event)
{
    Tracker *tracker = branch->tracker;
    Choice choices[CHOICE_LIMIT];
    tracker_present(tracker, event);
    world_set_symbol(&tracker->world, SYMBOL_FAULTY);
    const Choice *choice = &choices[step_choices(branches, tracker, choices) - 1];
    world_set_symbol(&tracker->world, event_symbol(event));
    if (choice_leads_on(choice) && !tracker->blind) {
        step_follow(branches, branch, choice);
        set_add(branches, branch);
        return;
    }
    tracker_choose(tracker, choice);
    step_witness(branches, tracker);
    branch_call_off(branch, event->time);
    branch_judge(branch, SIGNAL_CHECKS);
    branch_excuse_others(branch, event->channel);
    for (int i = 0; i < choice->count; i++)
        execute(choice->taken[i]->actions, &tracker->world);
    if (!tracker->world.message) {
        follow_substitutes(branches, branch);
        return;
    }
    /* It may have been any message, or none. */
    tracker_choose(tracker, &(Choice){0});
    tracker_complete(tracker);
    message_unref(g_steal_pointer(&tracker->world.last_message[event->channel]));
    set_add_everywhere(branches, branch);
}

/* The machines have judged its message. Where no state knows who sent that, each line may have. */
static void take_character_of_message(Branches *branches, Branch *branch, const Event *event)
{
    Tracker *tracker = branch->tracker;
    tracker_present(tracker, event);
    tracker_choose(tracker, &(Choice){0});
    step_witness(branches, tracker);
    branch_judge(branch, event_is_faulty(event) ? SIGNAL_CHECKS : EVERY_CHECK);
    tracker_complete(tracker);
}

void take_in_every_branch(Branches *branches, const Event *event)
{
    if (branches->now->len == 1 && event->channel != SHARED_WIRE) {
        take_character_of_message(branches, sole(branches), event);
        return;
    }
    Event own = *event;
    bool forked = false;
    for (guint i = 0; i < branches->now->len; i++)
        forked |=
            event->channel == SHARED_WIRE && branch_at(branches->now, i)->tracker->speaker < 0;
    branches->shared->divided |= forked;
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        int speaker = event->channel == SHARED_WIRE ? branch->tracker->speaker : event->channel;
        int last = speaker < 0 ? branch->tracker->suite->line_count - 1 : speaker;
        for (int line = MAX(speaker, 0); line <= last; line++) {
            Branch *taker = line < last ? branch_copy(branch) : branch;
            own.channel = (uint16_t)line;
            take_character_of_message(branches, taker, &own);
            if (forked)
                set_add(branches, taker);
        }
    }
    if (forked)
        set_turn(branches);
}

/* A message that the capture cut may have been any, from either side. Its first character is still
 * judged for when it came. */
void take_cut_message(Branches *branches, const Event *event)
{
    for (guint i = 0; i < branches->now->len && !branches->in_cut_message; i++)
        branch_at(branches->now, i)->tracker->speaker = -1;
    take_in_every_branch(branches, event);
    if (branches->in_cut_message)
        return;
    for (guint i = 0; i < branches->now->len; i++) {
        branch_call_off(branch_at(branches->now, i), event->time);
        tracker_forget_messages(branch_at(branches->now, i)->tracker);
    }
    set_suppose_any_state(branches);
    branches->in_cut_message = true;
}
