/* Follows one state of a dialogue: the suite's machines, variables, timers and pages. It gives no
 * verdicts. A player listens to one; the judge keeps one for each state that is still possible.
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
    bool edges, breaks, one_wire, live;
    bool writes_ahead; /* a player may hand its port a whole run of characters at once */
    bool whole;        /* it is meant to hold a dialogue from its beginning */
    uint32_t wired;    /* the sources that it has, as bits */
    bool blurred;      /* its events may have a Doubt */
    uint32_t polled;   /* the leads whose changes are reported up to `poll_period` late, as bits */
    Time poll_period;
    GString *shown; /* where the pages are to be shown, or NULL */
} View;

typedef struct Tracker Tracker;

/* Called for each event and timer once the state has recognised it (world->moments), and before
 * the state changes. */
typedef void Listener(void *context, Tracker *tracker);

/* One way in which the machines can take the event at hand. Sets of machines are bits. */
typedef struct {
    const Step *taken[MACHINE_LIMIT];
    int count;
    uint64_t moments;
    const Step *fault;  /* a step that breaks a rule */
    uint16_t moved;     /* have a step for it, or a pattern that goes on */
    uint16_t goes_on;   /* are inside a pattern after it */
    uint16_t continued; /* were inside that pattern before it */
    uint16_t stuck;     /* judge it, and have no step */
    bool close_call;    /* the uncertainty could have turned one of its conditions */
} Choice;

/* How far a machine is in its steps' patterns. */
typedef struct {
    uint32_t sources; /* that are inside one, as bits */
    bool optional;    /* they may also not be */
    uint64_t next[SEQUENCE_WORDS];
} Sequence;

typedef struct {
    const Step *step;
    double earliest, deadline; /* they differ if it is not known when it was started */
    double fired;              /* each deadline fires once */
    Time put_off;              /* it is supposed not to have fired before this */
    Doubt doubt;               /* of when it was started */
} Timer;

struct Tracker {
    const Suite *suite;
    View view;
    Choice choice;   /* for the event at hand */
    bool forks;      /* what is unknown is followed both ways, and not taken as false */
    bool blind;      /* it follows nothing, since there would be too many states */
    Time known_from; /* when a machine first knew its mode, or TIME_NEVER */
    bool guessing;   /* format 1, on one wire: the state rests on a guess at who sent something */
    Time slack;      /* by how much the next event may be later than the earliest that it can be */
    double next_deadline; /* the earliest that a timer may fire */
    Sequence sequences[MACHINE_LIMIT];
    int speaker; /* the sender of the last message, or -1 */

    /* The rest is its own. */
    Listener *listener;
    void *context;
    bool is_copy; /* and so borrows the guard indexes */
    struct GuardIndex *steps, *page_rows;
    double words[SOURCE_LIMIT + 1], units[SOURCE_LIMIT + 1];
    double entered[MACHINE_LIMIT], entered_earliest[MACHINE_LIMIT];
    Timer *timers;     /* one for each step with `after` */
    uint16_t *running; /* those of the present modes */
    int timer_count, running_count;
    const Step *firing;
    double clock, forgotten_at, earliest_now;
    Event timer_event;
    bool settling;
    World world;
};

/* The state is unknown until tracker_assume_idle. `listener` is for tracker_event and
 * tracker_advance, and may be NULL without them. */
Tracker *tracker_new(const Suite *suite, const View *view, Listener *listener, void *context);
void tracker_free(Tracker *tracker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tracker, tracker_free)

void tracker_assume_idle(Tracker *tracker);
/* What was last seen on the lines and leads. */
void tracker_forget_lines(Tracker *tracker, bool leads_too);
void tracker_forget_messages(Tracker *tracker);
/* Modes, variables and pages. */
void tracker_forget_state(Tracker *tracker);
/* After tracker_forget_state: it is somewhere in these modes, since it is not known when. */
void tracker_suppose(Tracker *tracker, const uint8_t modes[MACHINE_LIMIT]);

/* A copy must be freed before the first Tracker that it comes from. */
Tracker *tracker_copy(const Tracker *tracker);
/* Makes unknown whatever `other`, which is in the same modes, does not agree with. */
void tracker_join(Tracker *tracker, const Tracker *other);

/* A character, BREAK or lead change, after the timers that fall before it. Each takes the first
 * steps that surely fit. */
void tracker_event(Tracker *tracker, const Event *event);
/* Fires the timers that fall before `time`. */
void tracker_advance(Tracker *tracker, Time time);

/* The same in stages, for a caller that chooses among the steps. An event or a timer is presented,
 * and then either withdrawn, or given its choice (engine/choices.h) and completed. */
void tracker_present(Tracker *tracker, const Event *event);
void tracker_withdraw(Tracker *tracker);
void tracker_present_timer(Tracker *tracker, Timer *timer, Time at_latest);
void tracker_complete(Tracker *tracker);
/* Takes the presented character to be some other one, of which `sample` is typical. */
void tracker_substitute(Tracker *tracker, unsigned sample);
/* The level that a lead starts with. */
void tracker_set_level(Tracker *tracker, const Event *event);

static inline void tracker_choose(Tracker *tracker, const Choice *choice)
{
    tracker->choice = *choice;
    tracker->world.moments = choice->moments;
}

/* Timers that set each other off without time passing get this many turns. */
enum { TIMER_TURNS = 64 };

/* The next timer that surely fires before `time`; with `perhaps`, or that may. NULL if none. */
Timer *tracker_due(Tracker *tracker, Time time, bool perhaps, bool *surely);

/* Makes the moves of the event at hand on other pages than its own. */
void tracker_move_pages(Tracker *tracker, Page *pages);

/* The line with that name; -1 if the word is none or unknown. */
int tracker_line(const Tracker *tracker, double word);
/* The role that the machine waits for, or -1. */
int tracker_waits_for(Tracker *tracker, int machine);

/* Format 1, on one wire: says who sent the event, and sets `guessing`. Call it after the timers,
 * just before presenting the event. */
int tracker_attribute(Tracker *tracker, const Event *event);

static inline bool event_is_faulty(const Event *event)
{
    return event->kind == EVENT_CHAR
               ? event->flags & (FAULT_PARITY | FAULT_NO_STOP)
               : event->kind == EVENT_MESSAGE && event_message(event)->damaged;
}

/* The machines judge its message, and not the character itself. */
static inline bool event_is_in_message(const Suite *suite, const Event *event)
{
    return suite->messages.lines && event->kind == EVENT_CHAR &&
           (event->channel == SHARED_WIRE || suite->messages.lines >> event->channel & 1);
}

static inline unsigned event_symbol(const Event *event)
{
    return event->kind == EVENT_CHAR ? event->value
           : event->kind == EVENT_MESSAGE
               ? SYMBOL_MESSAGE + (unsigned)event_message(event)->as_from[event->channel].kind
           : event->kind == EVENT_BREAK ? SYMBOL_BREAK
           : event->value               ? SYMBOL_ON
                                        : SYMBOL_OFF;
}
