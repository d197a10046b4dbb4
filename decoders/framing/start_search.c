#include "decoders/framing/start_search.h"

#include <math.h>

/* A run of one character can be read in two ways for as long as it lasts. */
enum { FIRST_TRIAL = 64, EDGE_LIMIT = 8192, READINGS = 8 };

typedef struct {
    guint first; /* the edge that it takes for a start; those before are a character's tail */
    unsigned faults;
    EventQueue events;
} Reading;

void start_search_begin(StartSearch *search, Time origin, bool at_mark)
{
    start_search_clear(search);
    *search = (StartSearch){true, at_mark, origin, g_array_new(FALSE, FALSE, sizeof(Time))};
}

void start_search_clear(StartSearch *search)
{
    if (search->edges)
        g_array_unref(search->edges);
    *search = (StartSearch){0};
}

static Time edge_at(const StartSearch *search, guint index)
{
    return index < search->edges->len ? g_array_index(search->edges, Time, index) : TIME_NEVER;
}

/* In a capture that began at space, 0 takes that beginning for a start edge. */
static void replay(const StartSearch *search, guint first, Framer *framer)
{
    if (first == 0 && !search->began_at_mark)
        framer_edge(framer, search->origin);
    for (guint i = first; i < search->edges->len; i++)
        framer_edge(framer, edge_at(search, i));
}

static Reading try_reading(const StartSearch *search, const Framer *framer, guint first, Time until)
{
    Reading reading = {.first = first};
    Framer trial = *framer;
    trial.queue = &reading.events;
    replay(search, first, &trial);
    framer_advance(&trial, until);
    for (size_t i = 0; i < reading.events.tail; i++) {
        const Event *event = &reading.events.events[i];
        if (!(event->flags & EVENT_CUT))
            reading.faults += (event->flags & (FAULT_PARITY | FAULT_FRAMING)) != 0;
    }
    return reading;
}

/* Whether the edges before `first` could be the rest of a character, with its stop interval. */
static bool could_start_at(const StartSearch *search, const Framer *framer, guint first)
{
    if (first == 0)
        return true;
    Time tail_end = edge_at(search, first - 1);
    double stop = first == search->edges->len
                      ? INFINITY
                      : (double)(edge_at(search, first) - tail_end) * framer->units_per_ps;
    return tail_end - search->origin < framer->stop_sample && stop > 0.5;
}

static bool has_start(const Reading *reading, Time time)
{
    for (size_t i = 0; i < reading->events.tail && reading->events.events[i].time <= time; i++)
        if (reading->events.events[i].time == time)
            return true;
    return false;
}

/* The first start that all of the best readings share, after which they are the same; or
 * TIME_NEVER. */
static Time agreement(const Reading *readings, int count, const Reading *best)
{
    for (size_t i = 0; i < best->events.tail; i++) {
        bool shared = true;
        for (int r = 0; r < count && shared; r++)
            shared = readings[r].faults > best->faults ||
                     has_start(&readings[r], best->events.events[i].time);
        if (shared)
            return best->events.events[i].time;
    }
    return TIME_NEVER;
}

/* A whole character that a better reading merely skips may truly be faulty, so it is kept. */
static guint first_to_keep(const StartSearch *search, const Reading *plain, const Reading *best)
{
    const EventQueue *events = &plain->events;
    Time second = events->tail > 1 ? events->events[1].time : TIME_NEVER;
    return search->began_at_mark && second == edge_at(search, best->first) ? 0 : best->first;
}

/* Whether the capture was triggered by a start edge, going by the reading that takes it so. A
 * capture that began anywhere else has its edges at whole units from there only by chance. */
static bool was_triggered(const Framer *framer, const Reading *reading, const Reading *best)
{
    const Event *first = reading->events.events;
    if (!reading->events.tail || first->kind != EVENT_CHAR || !first->edge_count ||
        first->flags & (FAULT_PARITY | FAULT_FRAMING) || reading->faults > best->faults)
        return false;
    bool too_long_for_a_tail = first->edges[first->edge_count - 1] > framer->word_bits + 0.5;
    if (too_long_for_a_tail || reading->faults < best->faults)
        return first->distortion < 100 * (0.2 + framer->resolution);
    return framer->resolution < 0.13 && first->distortion < 100 * (0.04 + framer->resolution);
}

static void decide(StartSearch *search, Framer *framer, Time until, bool must)
{
    Reading readings[READINGS + 1];
    int count = 0, best = 0;
    guint first = search->began_at_mark ? 0 : 1;
    do {
        if (count == 0 || could_start_at(search, framer, first)) {
            readings[count] = try_reading(search, framer, first, until);
            best = readings[count].faults < readings[best].faults ? count : best;
            count++;
        }
        first += 2;
    } while (count < READINGS && first <= search->edges->len &&
             edge_at(search, first - 1) - search->origin < framer->stop_sample);
    bool triggered = false;
    if (!search->began_at_mark) {
        readings[count] = try_reading(search, framer, 0, until);
        triggered = was_triggered(framer, &readings[count], &readings[best]);
        if (triggered)
            best = count++;
        else
            event_queue_clear(&readings[count].events);
    }
    Time agreed = agreement(readings, count, &readings[best]);
    if (must || agreed != TIME_NEVER) {
        framer->unsure_until = agreed != TIME_NEVER ? agreed
                               : count > 1          ? edge_at(search, search->edges->len - 1)
                                                    : INT64_MIN;
        if (triggered) /* the true edge may have come a little sooner */
            framer->unsure_until = MAX(framer->unsure_until, search->origin + 1);
        replay(search, first_to_keep(search, &readings[0], &readings[best]), framer);
        start_search_clear(search);
    }
    for (int r = 0; r < count; r++)
        event_queue_clear(&readings[r].events);
}

/* After a level has outlasted a character, the next edge means the same in every reading. */
void start_search_advance(StartSearch *search, Framer *framer, Time time)
{
    guint count = search->edges->len;
    Time last = count ? edge_at(search, count - 1) : search->origin;
    if (time - last < (count ? framer->settled : framer->shortest_break))
        return;
    if (count) {
        decide(search, framer, last + framer->settled, true);
        return;
    }
    if (!search->began_at_mark)
        framer_start_in_space(framer, search->origin);
    start_search_clear(search);
}

void start_search_edge(StartSearch *search, Framer *framer, Time time)
{
    start_search_advance(search, framer, time);
    if (!search->searching) {
        framer_edge(framer, time);
        return;
    }
    guint count = g_array_append_val(search->edges, time)->len;
    if (count >= FIRST_TRIAL && (count & (count - 1)) == 0)
        decide(search, framer, time, count == EDGE_LIMIT);
}

void start_search_finish(StartSearch *search, Framer *framer, Time time)
{
    start_search_advance(search, framer, time);
    if (search->searching && search->edges->len)
        decide(search, framer, time, true);
    start_search_clear(search);
}
