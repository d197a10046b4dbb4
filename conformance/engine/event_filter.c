#include "conformance/engine/event_filter.h"

#include "conformance/messages/splitter.h"

/* In intervals: the quiet that an idle capture opens with, the silence that ends an opening, and
 * the longest that an echo takes. */
#define OPENING_QUIET 2.0
#define OPENING_PATIENCE 10.0
#define ECHO_DELAY 2.5

enum { OPENING_EVENTS = 48, ECHOES = 8 };

struct EventFilter {
    Branches *branches;
    const Tracker *tracker; /* for what they all have in common */
    FilterSetup setup;
    Splitter *splitter; /* once the start is decided, if the suite has messages */
    StartSeen start_seen;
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

static void follow(void *context, const Event *event)
{
    EventFilter *filter = context;
    filter->start_seen.lost_samples |= event->kind == EVENT_LOST;
    if (event->kind == EVENT_LOST || event->flags & EVENT_UNSURE)
        branches_lose(filter->branches, event->time, event->kind == EVENT_LOST);
    else if (!(event->flags & EVENT_CUT))
        branches_event(filter->branches, event);
}

static void begin(EventFilter *filter)
{
    const Tracker *tracker = filter->tracker;
    branches_begin(filter->branches, filter->start_seen.idle);
    filter->splitter =
        splitter_new(tracker->suite, &tracker->view, filter->start_seen.idle, follow, filter);
}

EventFilter *filter_new(Branches *branches, const FilterSetup *setup, Start start)
{
    EventFilter *filter = g_new0(EventFilter, 1);
    filter->branches = branches;
    filter->tracker = branches->first;
    filter->setup = *setup;
    filter->start_seen = (StartSeen){.decided = start != START_AUTO, .idle = start == START_IDLE};
    filter->opening = g_array_new(FALSE, FALSE, sizeof(Event));
    filter->opening_line = -1;
    for (int i = 0; i < ECHOES; i++)
        filter->sent[i].kind = EVENT_LOST;
    if (filter->start_seen.decided)
        begin(filter);
    return filter;
}

void filter_free(EventFilter *filter)
{
    if (!filter)
        return;
    splitter_free(filter->splitter);
    g_array_unref(filter->opening);
    g_free(filter);
}

const StartSeen *filter_start(const EventFilter *filter)
{
    return &filter->start_seen;
}

static void track(EventFilter *filter, const Event *event)
{
    if (filter->splitter)
        splitter_event(filter->splitter, event);
    else
        follow(filter, event);
}

/* A pause of any length may lie inside a dialogue, so format 2 does not go by the opening alone. */
static void decide(EventFilter *filter, bool plausible)
{
    filter->start_seen.decided = true;
    filter->start_seen.plausible = plausible;
    filter->start_seen.quiet |= plausible;
    filter->start_seen.idle =
        plausible && (filter->tracker->suite->format == 1 || filter->tracker->view.whole);
    begin(filter);
    for (guint i = 0; i < filter->opening->len; i++)
        track(filter, &g_array_index(filter->opening, Event, i));
}

static void begin_opening(EventFilter *filter, const Event *event)
{
    const Suite *suite = filter->tracker->suite;
    filter->opening_line = event->channel;
    for (size_t i = 0; i < suite->openers.count; i++) {
        const Opener *opener = &suite->openers.items[i];
        matcher_begin(&filter->matchers[i], opener->pattern, NULL);
        if (event->channel == SHARED_WIRE || opener->lines >> event->channel & 1)
            filter->alive |= 1U << i;
    }
}

/* MATCH_PARTLY while it is too soon to say. An opening that the other side cuts short, or that
 * stops, could still have been one. */
static Match follow_opening(EventFilter *filter, const Event *event)
{
    const Suite *suite = filter->tracker->suite;
    if (event->kind == EVENT_LOST || event->flags & EVENT_UNSURE)
        return filter->alive ? MATCH_WHOLE : MATCH_FAILED;
    if (event->kind == EVENT_LEAD)
        return MATCH_PARTLY;
    if (filter->opening_line < 0) {
        /* A sample clock may shave the quiet by one sample. */
        double quiet =
            (double)(event->time - filter->tracker->view.start + filter->tracker->view.uncertainty);
        /* A recording of bytes begins with its first, so there the opening alone decides. */
        if (filter->tracker->view.opens_busy ||
            (quiet < OPENING_QUIET * suite->interval && filter->tracker->view.edges))
            return MATCH_FAILED;
        filter->start_seen.quiet = true;
        if (!suite->openers.count)
            return MATCH_WHOLE;
        begin_opening(filter, event);
    }
    if (event->channel != filter->opening_line)
        return MATCH_WHOLE;
    filter->opening_end = event->end;
    for (size_t i = 0; i < suite->openers.count; i++) {
        Match match = filter->alive >> i & 1
                          ? matcher_step(&filter->matchers[i], event_symbol(event))
                          : MATCH_FAILED;
        if (match == MATCH_WHOLE)
            return match;
        filter->alive &= ~((uint32_t)(match == MATCH_FAILED) << i);
    }
    return filter->alive ? MATCH_PARTLY : MATCH_FAILED;
}

static void run_out_of_patience(EventFilter *filter, Time time)
{
    if (!filter->start_seen.decided && filter->alive &&
        (double)(time - filter->opening_end) > OPENING_PATIENCE * filter->tracker->suite->interval)
        decide(filter, true);
}

static void admit(EventFilter *filter, Event *event)
{
    run_out_of_patience(filter, event->time);
    if (filter->start_seen.decided) {
        track(filter, event);
        return;
    }
    g_array_append_vals(filter->opening, event, 1);
    Match match = follow_opening(filter, event);
    if (match != MATCH_PARTLY || filter->opening->len == OPENING_EVENTS)
        decide(filter, match == MATCH_WHOLE || filter->alive);
}

static bool is_echo_of(const EventFilter *filter, const Event *echo, const Event *sent)
{
    return echo->kind == sent->kind && echo->value == sent->value &&
           fabs((double)(echo->time - sent->time)) <= ECHO_DELAY * filter->tracker->suite->interval;
}

static void release_held(EventFilter *filter, Time time)
{
    if (filter->holding && (double)(time - filter->held.time) > filter->tracker->units[0] / 2) {
        filter->holding = false;
        admit(filter, &filter->held);
    }
}

static void drop_echoes(EventFilter *filter, Event *event)
{
    release_held(filter, event->time);
    bool sent = event->channel == filter->setup.echoed;
    bool answered = sent && filter->holding && is_echo_of(filter, &filter->held, event);
    filter->holding &= !answered;
    release_held(filter, TIME_LIMIT + DAY);
    if (sent && !answered)
        filter->sent[filter->sent_count++ % ECHOES] = *event;
    if (sent || event->kind == EVENT_LEAD || event->kind == EVENT_LOST) {
        admit(filter, event);
        return;
    }
    for (unsigned i = 0; i < ECHOES; i++) {
        Event *original = &filter->sent[(filter->sent_count + i) % ECHOES];
        if (is_echo_of(filter, event, original)) {
            original->kind = EVENT_LOST;
            return;
        }
    }
    filter->held = *event;
    filter->holding = true;
}

void filter_event(void *filter, const Event *event)
{
    EventFilter *self = filter;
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

Time filter_advance(EventFilter *filter, Time time)
{
    release_held(filter, time);
    time = filter->holding ? filter->held.time : time;
    run_out_of_patience(filter, time);
    if (!filter->start_seen.decided)
        return filter->tracker->view.start;
    time = filter->splitter ? splitter_advance(filter->splitter, time) : time;
    branches_advance(filter->branches, time);
    return time;
}

void filter_finish(EventFilter *filter, Time end)
{
    release_held(filter, TIME_LIMIT + DAY);
    if (!filter->start_seen.decided)
        decide(filter, true);

    if (filter->splitter)
        splitter_finish(filter->splitter, end);
    branches_finish(filter->branches, end);
}
