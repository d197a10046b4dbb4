#include "conformance/engine/event_filter.h"

/* In intervals: the quiet that an idle capture opens with, the silence that ends an opening, and
 * the longest that an echo takes. */
#define OPENING_QUIET 2.0
#define OPENING_PATIENCE 10.0
#define ECHO_DELAY 2.5

enum { OPENING_EVENTS = 48, ECHOES = 8 };

struct Intake {
    Branches *branches;
    const Tracker *tracker; /* for what they all have in common */
    IntakeSetup setup;
    Outset outset;
    GArray *opening; /* the events that wait for that decision */
    Matcher matchers[SOURCE_LIMIT + 1];
    uint32_t alive; /* which openers still fit */
    int opening_line;
    Time opening_end;
    Event sent[ECHOES]; /* whose echoes have not come; kind EVENT_LOST if free */
    unsigned sent_count;
    Event held; /* may be an echo that came out just ahead of its original */
    bool holding;
};

Intake *intake_new(Branches *branches, const IntakeSetup *setup, Start start)
{
    Intake *intake = g_new0(Intake, 1);
    intake->branches = branches;
    intake->tracker = branches->first;
    intake->setup = *setup;
    intake->outset = (Outset){.decided = start != START_AUTO, .idle = start == START_IDLE};
    intake->opening = g_array_new(FALSE, FALSE, sizeof(Event));
    intake->opening_line = -1;
    for (int i = 0; i < ECHOES; i++)
        intake->sent[i].kind = EVENT_LOST;
    if (intake->outset.decided)
        branches_begin(branches, intake->outset.idle);
    return intake;
}

void intake_free(Intake *intake)
{
    if (intake)
        g_array_unref(intake->opening);
    g_free(intake);
}

const Outset *intake_outset(const Intake *intake)
{
    return &intake->outset;
}

static void track(Intake *intake, const Event *event)
{
    intake->outset.lost_samples |= event->kind == EVENT_LOST;
    if (event->kind == EVENT_LOST || event->flags & EVENT_UNSURE)
        branches_lose(intake->branches, event->time, event->kind == EVENT_LOST);
    else if (!(event->flags & EVENT_CUT))
        branches_event(intake->branches, event);
}

/* A pause of any length may lie inside a dialogue, so format 2 does not go by the opening alone. */
static void decide(Intake *intake, bool plausible)
{
    intake->outset.decided = true;
    intake->outset.plausible = plausible;
    intake->outset.quiet |= plausible;
    intake->outset.idle =
        plausible && (intake->tracker->suite->format == 1 || intake->tracker->view.whole);
    branches_begin(intake->branches, intake->outset.idle);
    for (guint i = 0; i < intake->opening->len; i++)
        track(intake, &g_array_index(intake->opening, Event, i));
}

static void begin_opening(Intake *intake, const Event *event)
{
    const Suite *suite = intake->tracker->suite;
    intake->opening_line = event->channel;
    for (size_t i = 0; i < suite->openers.count; i++) {
        const Opener *opener = &suite->openers.items[i];
        matcher_begin(&intake->matchers[i], opener->pattern, NULL);
        if (event->channel == SHARED_WIRE || opener->lines >> event->channel & 1)
            intake->alive |= 1U << i;
    }
}

/* MATCH_PARTLY while it is too soon to say. An opening that the other side cuts short, or that
 * stops, could still have been one. */
static Match follow_opening(Intake *intake, const Event *event)
{
    const Suite *suite = intake->tracker->suite;
    if (event->kind == EVENT_LOST || event->flags & EVENT_UNSURE)
        return intake->alive ? MATCH_WHOLE : MATCH_FAILED;
    if (event->kind == EVENT_LEAD)
        return MATCH_PARTLY;
    if (intake->opening_line < 0) {
        /* A sample clock may shave the quiet by one sample. */
        double quiet =
            (double)(event->time - intake->tracker->view.start + intake->tracker->view.uncertainty);
        /* A recording of bytes begins with its first, so there the opening alone decides. */
        if (intake->tracker->view.opens_busy ||
            (quiet < OPENING_QUIET * suite->interval && intake->tracker->view.edges))
            return MATCH_FAILED;
        intake->outset.quiet = true;
        if (!suite->openers.count)
            return MATCH_WHOLE;
        begin_opening(intake, event);
    }
    if (event->channel != intake->opening_line)
        return MATCH_WHOLE;
    intake->opening_end = event->end;
    for (size_t i = 0; i < suite->openers.count; i++) {
        Match match = intake->alive >> i & 1
                          ? matcher_step(&intake->matchers[i], event_symbol(event))
                          : MATCH_FAILED;
        if (match == MATCH_WHOLE)
            return match;
        intake->alive &= ~((uint32_t)(match == MATCH_FAILED) << i);
    }
    return intake->alive ? MATCH_PARTLY : MATCH_FAILED;
}

static void run_out_of_patience(Intake *intake, Time time)
{
    if (!intake->outset.decided && intake->alive &&
        (double)(time - intake->opening_end) > OPENING_PATIENCE * intake->tracker->suite->interval)
        decide(intake, true);
}

static void admit(Intake *intake, Event *event)
{
    run_out_of_patience(intake, event->time);
    if (intake->outset.decided) {
        track(intake, event);
        return;
    }
    g_array_append_vals(intake->opening, event, 1);
    Match match = follow_opening(intake, event);
    if (match != MATCH_PARTLY || intake->opening->len == OPENING_EVENTS)
        decide(intake, match == MATCH_WHOLE || intake->alive);
}

static bool is_echo_of(const Intake *intake, const Event *echo, const Event *sent)
{
    return echo->kind == sent->kind && echo->value == sent->value &&
           fabs((double)(echo->time - sent->time)) <= ECHO_DELAY * intake->tracker->suite->interval;
}

static void release_held(Intake *intake, Time time)
{
    if (intake->holding && (double)(time - intake->held.time) > intake->tracker->units[0] / 2) {
        intake->holding = false;
        admit(intake, &intake->held);
    }
}

static void drop_echoes(Intake *intake, Event *event)
{
    release_held(intake, event->time);
    bool sent = event->channel == intake->setup.echoed;
    bool answered = sent && intake->holding && is_echo_of(intake, &intake->held, event);
    intake->holding &= !answered;
    release_held(intake, TIME_LIMIT + DAY);
    if (sent && !answered)
        intake->sent[intake->sent_count++ % ECHOES] = *event;
    if (sent || event->kind == EVENT_LEAD || event->kind == EVENT_LOST) {
        admit(intake, event);
        return;
    }
    for (unsigned i = 0; i < ECHOES; i++) {
        Event *original = &intake->sent[(intake->sent_count + i) % ECHOES];
        if (is_echo_of(intake, event, original)) {
            original->kind = EVENT_LOST;
            return;
        }
    }
    intake->held = *event;
    intake->holding = true;
}

void intake_event(void *intake, const Event *event)
{
    Intake *self = intake;
    if (event->kind == EVENT_GLITCH)
        return;
    Event own = *event;
    own.channel = (uint16_t)self->setup.source_of_plan[event->channel];
    if (self->tracker->suite->sources[own.channel].ignores_parity)
        own.flags &= ~FAULT_PARITY;
    if (self->setup.echoed >= 0)
        drop_echoes(self, &own);
    else
        admit(self, &own);
}

Time intake_advance(Intake *intake, Time time)
{
    release_held(intake, time);
    time = intake->holding ? intake->held.time : time;
    run_out_of_patience(intake, time);
    if (!intake->outset.decided)
        return intake->tracker->view.start;
    branches_advance(intake->branches, time);
    return time;
}

void intake_finish(Intake *intake, Time end)
{
    release_held(intake, TIME_LIMIT + DAY);
    if (!intake->outset.decided)
        decide(intake, true);
    branches_finish(intake->branches, end);
}
