/* Follows a dialogue with a suite's state: its machines, variables, timers and pages. It gives no
 * verdicts; the judge, the narrator and the players each listen to one.
 *
 * An event's `channel` is an index into Suite.sources here. The Tracker borrows the Suite, and
 * cannot fail. */
#pragma once

#include "conformance/suite.h"

/* What a capture can show. */
typedef struct {
    Time start, uncertainty;
    bool opens_busy; /* a line moves, or is at space, before a character could have been told apart
                      */
    bool edges, breaks, one_wire;
    uint32_t wired; /* the sources that it has, as bits */
    GString *shown; /* where the pages are to be shown, or NULL */
} View;

typedef struct Tracker Tracker;

/* Called for each event and timer once the state has recognised it (world->moments), and before
 * the state changes. */
typedef void Listener(void *context, Tracker *tracker);

struct Tracker {
    World world;
    const Suite *suite;
    const Step *taken[MACHINE_LIMIT]; /* for the event at hand */
    int taken_count;
    Time known_from; /* when a machine first knew its mode, or TIME_NEVER */
    bool guessing;   /* on one wire: the state rests on a guess at who sent something */
    Time slack;      /* by how much the event at hand may be later than its time says */

    /* The rest is its own. */
    View view;
    Listener *listener;
    void *context;
    struct Shortlist *steps, *page_rows;
    double words[SOURCE_LIMIT + 1], units[SOURCE_LIMIT + 1];
    double entered[MACHINE_LIMIT];
    GArray *timers, *running; /* all steps with `after`, and those of the present modes */
    double next_deadline, clock;
    Time last_slack;
    Event timer_event;
    bool settling;
};

/* The state is unknown until tracker_assume_idle. */
Tracker *tracker_new(const Suite *suite, const View *view, Listener *listener, void *context);
void tracker_free(Tracker *tracker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tracker, tracker_free)

void tracker_assume_idle(Tracker *tracker);
void tracker_forget(Tracker *tracker);

/* A character, BREAK or lead change, after the timers that fall before it. */
void tracker_event(Tracker *tracker, const Event *event);

/* Fires the timers that fall before `time`. */
void tracker_advance(Tracker *tracker, Time time);

/* On one wire: says who sent the event, and sets `guessing`. Call it just before tracker_event. */
int tracker_attribute(Tracker *tracker, const Event *event);

static inline unsigned event_symbol(const Event *event)
{
    return event->kind == EVENT_CHAR    ? event->value
           : event->kind == EVENT_BREAK ? SYMBOL_BREAK
           : event->value               ? SYMBOL_ON
                                        : SYMBOL_OFF;
}
