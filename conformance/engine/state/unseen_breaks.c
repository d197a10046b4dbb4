#include "conformance/engine/state/unseen_breaks.h"

#include "conformance/engine/state/choices.h"

#include <string.h>

enum { CHOICE_ROOM = 16 };

static void drop(UnseenBreaks *unseen, int index)
{
    tracker_free(unseen->trackers[index]);
    for (unseen->count--; index < unseen->count; index++)
        unseen->trackers[index] = unseen->trackers[index + 1];
}

void unseen_breaks_clear(UnseenBreaks *unseen)
{
    while (unseen->count)
        drop(unseen, unseen->count - 1);
}

static bool in_same_modes(const Tracker *a, const Tracker *b)
{
    return !memcmp(a->world.modes, b->world.modes, MACHINE_LIMIT);
}

/* It takes the place of an earlier one in the same modes, or else of the oldest if need be. */
static void add(UnseenBreaks *unseen, Tracker *tracker)
{
    for (int i = unseen->count; i-- > 0;)
        if (in_same_modes(unseen->trackers[i], tracker))
            drop(unseen, i);
    if (unseen->count == UNSEEN_BREAK_LIMIT)
        drop(unseen, 0);
    unseen->trackers[unseen->count++] = tracker;
}

static void ignore(void *context, Tracker *tracker)
{
    (void)context;
    (void)tracker;
}

/* A BREAK may also show up a fault of the other party's, and then be no fault of its sender's. */
static bool is_legal(const Tracker *tracker, const Choice *choice)
{
    return choice_is_legal(choice) ||
           (tracker->world.symbol == SYMBOL_BREAK && choice_leads_on(choice) && choice->fault->by);
}

/* Whether the presented event is legal. Adds the states that it then leads to, if `after`. */
static bool take_legal_choices(Tracker *tracker, UnseenBreaks *after)
{
    Choice choices[CHOICE_ROOM];
    int count = find_choices(tracker, choices, CHOICE_ROOM);
    bool legal = false;
    for (const Choice *choice = choices; choice < choices + MIN(count, CHOICE_ROOM); choice++) {
        legal |= is_legal(tracker, choice);
        if (!after || !is_legal(tracker, choice))
            continue;
        Tracker *copy = tracker_copy(tracker);
        copy->listener = ignore;
        tracker_choose(copy, choice);
        tracker_complete(copy);
        add(after, copy);
    }
    return legal;
}

/* The same, from each line that may have sent it. */
static bool try_event(Tracker *tracker, const Event *event, UnseenBreaks *after)
{
    bool shared = event->channel == SHARED_WIRE, legal = false;
    int last = shared ? tracker->suite->line_count - 1 : event->channel;
    for (int source = shared ? 0 : last; source <= last; source++) {
        MessageEvent own = {*event, event_message(event)};
        own.event.channel = (uint16_t)source;
        tracker_present(tracker, &own.event);
        legal |= take_legal_choices(tracker, after);
        tracker_withdraw(tracker);
    }
    return legal;
}

bool tracker_allows(Tracker *tracker, const Event *event)
{
    return try_event(tracker, event, NULL);
}

/* Supposes one in the line's pause before `next`, if that is longer than a character. */
static void suppose(UnseenBreaks *unseen, Tracker *judged, int line, const Event *next)
{
    double pause = (double)next->time - judged->world.slots[source_slot(line, SOURCE_END)];
    if (pause + (double)(next->doubt.early + next->doubt.late) < judged->suite->interval)
        return;
    Event event = {.time = next->time - next->doubt.early,
                   .end = next->time - next->doubt.early,
                   .kind = EVENT_BREAK,
                   .channel = (uint16_t)line,
                   .flags = EVENT_OPEN | EVENT_UNTIMED,
                   .distortion = NAN,
                   .stop = NAN};
    try_event(judged, &event, unseen);
}

bool unseen_breaks_take(UnseenBreaks *unseen, Tracker *judged, const Event *event)
{
    for (int i = unseen->count; i-- > 0;) {
        tracker_advance(unseen->trackers[i], event->time);
        if (in_same_modes(unseen->trackers[i], judged))
            drop(unseen, i);
    }
    for (int line = 0; line < judged->suite->line_count; line++)
        suppose(unseen, judged, line, event);
    UnseenBreaks after = {0};
    for (int i = 0; i < unseen->count; i++)
        try_event(unseen->trackers[i], event, &after);
    unseen_breaks_clear(unseen);
    *unseen = after;
    return after.count > 0;
}
