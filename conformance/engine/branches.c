#include "conformance/engine/branches.h"

#include "conformance/engine/stepping/stepping.h"

void branches_init(Branches *branches, BranchContext *shared, const Suite *suite, const View *view,
                   Listener *witness, void *context)
{
    *branches = (Branches){.shared = shared,
                           .first = tracker_new(suite, view, NULL, NULL),
                           .now = g_ptr_array_new(),
                           .next = g_ptr_array_new(),
                           .witness = witness,
                           .context = context,
                           .known_from = TIME_NEVER,
                           .straying = -1};
    branches->first->forks = suite->format > 1;
    for (int source = 0; source <= SHARED_WIRE; source++)
        branches->message_until[source] = INT64_MIN;
    g_ptr_array_add(branches->now, branch_new(shared, tracker_copy(branches->first)));
}

void branches_clear(Branches *branches)
{
    for (guint i = 0; i < branches->now->len; i++)
        branch_free(branch_at(branches->now, i));
    g_ptr_array_unref(branches->now);
    g_ptr_array_unref(branches->next);
    unseen_breaks_clear(&branches->unseen_breaks);
    tracker_free(branches->first);
}

void branches_begin(Branches *branches, bool idle)
{
    if (idle) {
        tracker_assume_idle(sole(branches)->tracker);
        branches->known_from = branches->first->view.start;
    } else if (branches->first->forks) {
        set_suppose_any_state(branches);
    }
}

void branches_advance(Branches *branches, Time time)
{
    pass_timers(branches, time, false);
    /* On a quiet line nothing more will tell the states apart, and a finding should not wait. */
    double quiet = (double)time - sole(branches)->tracker->world.slots[FACT_LAST_END];
    if (branches->all_wrong && branches->first->view.live && quiet > (double)SECOND)
        set_settle(branches);
}

/* Nearly every event has one sender, one state and one way to go, and needs no copies. */
static bool take_plain_event(Branches *branches, const Event *event)
{
    Branch *branch = sole(branches);
    Tracker *tracker = branch->tracker;
    if (branches->shared->divided || event->channel == SHARED_WIRE ||
        (tracker->forks && event_is_faulty(event)))
        return false;
    Choice choice;
    tracker_present(tracker, event);
    if (find_choices(tracker, &choice, 1) > 1 || !choice_leads_on(&choice)) {
        tracker_withdraw(tracker);
        return false;
    }
    step_follow(branches, branch, &choice);
    return true;
}

/* One fault is one finding, however many characters it runs to. */
static void end_run_of_strays(Branches *branches, const Event *event)
{
    bool paused = (double)(event->time - branches->strayed_until) >
                  RUN_PAUSE * branches->first->suite->interval;
    bool other = event->channel != SHARED_WIRE && event->channel != branches->straying;
    if (paused || other || event->kind == EVENT_MESSAGE ||
        (!branches->shared->divided && is_at_rest(sole(branches)->tracker)))
        branches->straying = -1;
}

/* After events whose order or kind is not sure, the line may be in any state. */
static void allow_for_doubt(Branches *branches, const Event *event)
{
    bool unsure = event->flags & (EVENT_UNORDERED | EVENT_PERHAPS_BREAK) ||
                  branches->faulty_run > GARBLED_RUN;
    Ledger *ledger = &branches->shared->ledger;
    ledger->unsure_at = ledger->unsure ? ledger->unsure_at : event->time;
    ledger->unsure |= event->flags & (EVENT_UNORDERED | EVENT_PERHAPS_BREAK);
    if (unsure != branches->unsure) {
        Time time =
            unsure ? event->time - event->doubt.early : llround(sole(branches)->tracker->clock);
        pass_timers(branches, time, false);
        sole(branches)->tracker->blind = unsure || branches->overflowed;
        branches_lose(branches, time, false);
        if (unsure)
            tracker_forget_state(sole(branches)->tracker);
    }
    branches->unsure = unsure;
    for (guint i = 0; i < branches->now->len; i++)
        branch_at(branches->now, i)->tracker->slack = event->doubt.early + event->doubt.late;
}

/* Whether the event is wrong only if no BREAK came, which the source could not have shown. */
static bool may_follow_unseen_break(Branches *branches, const Event *event)
{
    Tracker *likeliest = sole(branches)->tracker;
    if (likeliest->view.breaks || !likeliest->forks || likeliest->blind ||
        event->flags & EVENT_INITIAL || event_is_faulty(event) ||
        event_is_in_message(likeliest->suite, event) ||
        !unseen_breaks_take(&branches->unseen_breaks, likeliest, event))
        return false;
    for (guint i = 0; i < branches->now->len; i++)
        if (tracker_allows(branch_at(branches->now, i)->tracker, event))
            return false;
    return true;
}

void branches_event(Branches *branches, const Event *event)
{
    bool faulty = branches->first->forks && event_is_faulty(event) &&
                  !event_is_in_message(branches->first->suite, event);
    branches->faulty_run = faulty ? MIN(branches->faulty_run + 1, GARBLED_RUN + 1) : 0;
    if (branches->first->world.doubts || branches->unsure || branches->faulty_run > GARBLED_RUN)
        allow_for_doubt(branches, event);
    pass_timers(branches, event->time - event->doubt.early, true);
    MessageEvent doubted;
    if (may_follow_unseen_break(branches, event)) {
        doubted = (MessageEvent){*event, event_message(event)};
        doubted.event.flags |= EVENT_PERHAPS_BREAK;
        event = &doubted.event;
        allow_for_doubt(branches, event);
    }
    if (event->flags & EVENT_INITIAL) {
        for (guint i = 0; i < branches->now->len; i++)
            tracker_set_level(branch_at(branches->now, i)->tracker, event);
        return;
    }
    Event attributed;
    if (event->channel == SHARED_WIRE && !branches->first->forks) {
        attributed = *event;
        attributed.channel = (uint16_t)tracker_attribute(sole(branches)->tracker, event);
        event = &attributed;
    }
    branches->in_message = event_is_in_message(branches->first->suite, event);
    if (branches->straying >= 0 && !branches->in_message)
        end_run_of_strays(branches, event);
    branches->witnessed = false;
    branches->senders = 0;
    if (event->kind == EVENT_MESSAGE)
        branches->message_until[event->channel] = event->end;
    branches->in_cut_message &= branches->in_message;
    if (branches->in_message && event->time >= branches->message_until[event->channel])
        take_cut_message(branches, event);
    else if (branches->in_message)
        take_in_every_branch(branches, event);
    else if (!take_plain_event(branches, event))
        take_event(branches, event);
    if (branches->senders & (branches->senders - 1) && branches->sender_doubted)
        branches->sender_doubted(branches->doubt_context);
    branches->strayed_until = event->end;
}

void branches_lose(Branches *branches, Time time, bool leads_too)
{
    pass_timers(branches, time, false);
    unseen_breaks_clear(&branches->unseen_breaks);
    bool forks = branches->first->forks;
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        if (leads_too || forks)
            branch_call_off(branch, time);
        tracker_forget_lines(branch->tracker, leads_too || !forks);
    }
    Tracker *tracker = sole(branches)->tracker;
    if (forks) {
        tracker->clock = MAX(tracker->clock, (double)time);
        set_suppose_any_state(branches);
    } else {
        tracker_forget_state(tracker);
    }
}

void branches_finish(Branches *branches, Time end)
{
    pass_timers(branches, end, false);
    for (guint i = 0; i < branches->now->len; i++)
        branch_finish(branch_at(branches->now, i), end);
    set_settle(branches);
    if (!branches->first->forks)
        branches->known_from = sole(branches)->tracker->known_from;
}
