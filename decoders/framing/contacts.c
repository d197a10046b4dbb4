#include "decoders/framing/contacts.h"

#include <math.h>

/* In units: glitches this close to an edge or each other are one bounce, and a gap is this close
 * to the boundary between two units. */
#define BOUNCE_PAUSE 0.15
#define GAP_REACH 0.1
enum { RUN_LIMIT = 2 * (WORD_BITS_LIMIT + 3) };

/* Glitches that follow each other closely, with the edge among them if there is one. */
typedef struct {
    Event *first, *end;
    double from, to; /* in units after the start edge */
    int edge;        /* 0 is the start edge; -1 for none */
    GlitchCause cause;
} Run;

static double place(const Contacts *character, Time time)
{
    return (double)(time - character->start) / character->unit;
}

static double edge_place(const Contacts *character, int edge)
{
    return edge ? character->edges[edge - 1] : 0;
}

static void take_in_edge(const Contacts *character, Run *run)
{
    for (int edge = 0; edge <= character->count && run->edge < 0; edge++) {
        double at = edge_place(character, edge);
        if (at > run->from - BOUNCE_PAUSE && at < run->to + BOUNCE_PAUSE) {
            run->edge = edge;
            run->from = fmin(run->from, at);
            run->to = fmax(run->to, at);
        }
    }
}

static GlitchCause cause_of(const Contacts *character, const Run *run)
{
    if (run->to - run->from >= 0.5)
        return GLITCH_STRAY;
    if (run->edge >= 0)
        return GLITCH_BOUNCE;
    int edges_before = 0;
    while (edges_before < character->count && character->edges[edges_before] < run->from)
        edges_before++;
    bool on_boundary = ceil(run->from - GAP_REACH) <= run->to + GAP_REACH;
    return edges_before % 2 && on_boundary ? GLITCH_GAP : GLITCH_STRAY;
}

static Run read_run(const Contacts *character, Event *first, const Event *end)
{
    Run run = {first, first, place(character, first->time), place(character, first->end), -1, 0};
    do {
        run.to = fmax(run.to, place(character, run.end++->end));
        take_in_edge(character, &run);
    } while (run.end < end && run.end->kind == EVENT_GLITCH && run.end->time < character->limit &&
             place(character, run.end->time) < run.to + BOUNCE_PAUSE);
    run.cause = cause_of(character, &run);
    return run;
}

static int find_runs(const Contacts *character, EventQueue *queue, Run runs[RUN_LIMIT])
{
    Event *end = queue->events + queue->tail, *event = end;
    while (event > queue->events + queue->head && place(character, event[-1].time) >= -0.5)
        event--;
    int count = 0;
    while (event < end && event->time < character->limit && count < RUN_LIMIT) {
        if (event->kind != EVENT_GLITCH) {
            event++;
            continue;
        }
        runs[count] = read_run(character, event, end);
        event = runs[count].end;
        count += runs[count].cause != GLITCH_STRAY;
    }
    return count;
}

/* A single spike just before an edge is no first touch, unless the edge was due there. */
static void move_edge(Contacts *character, const Run *run, bool as_a_rule)
{
    if (run->edge <= 0)
        return;
    float *edge = &character->edges[run->edge - 1];
    double due = roundf(*edge);
    if (fabs(run->from - due) < (as_a_rule ? 0.5 : fabs(*edge - due)))
        *edge = (float)run->from;
}

static void move_start(Contacts *character, Time start)
{
    for (int i = 0; i < character->count; i++)
        character->edges[i] -= (float)place(character, start);
    character->start = start;
}

static PulseTally *tally_of(Quality *quality, const Run *run)
{
    return run->cause == GLITCH_BOUNCE ? &quality->bounces : &quality->gaps;
}

/* Rounded to what the places of edges, in single precision, can tell. */
static Time length_of(const Contacts *character, const Run *run)
{
    double step = pow(10, floor(log10(character->unit)) - 4);
    return llround(round((run->to - run->from) * character->unit / step) * step);
}

void contacts_measure(Contacts *character, EventQueue *queue, Quality *quality)
{
    Run runs[RUN_LIMIT];
    int count = find_runs(character, queue, runs);
    for (const Run *run = runs; run < runs + count; run++) {
        PulseTally *tally = tally_of(quality, run);
        tally->count++;
        tally->longest = MAX(tally->longest, length_of(character, run));
    }
    Time start = character->start;
    for (const Run *run = runs; run < runs + count; run++) {
        uint64_t seen = tally_of(quality, run)->count;
        bool as_a_rule = seen > 1 && seen > quality->characters / 8;
        for (Event *glitch = run->first; as_a_rule && glitch < run->end; glitch++)
            glitch->value = run->cause;
        move_edge(character, run, as_a_rule);
        if (as_a_rule && run->edge == 0)
            start = MIN(start, run->first->time);
    }
    move_start(character, start);
}

Time contacts_pending(const EventQueue *queue, Time time, Time half_unit)
{
    Time pending = time;
    for (size_t i = queue->tail; i > queue->head && queue->events[i - 1].time >= time - half_unit;)
        if (queue->events[--i].kind == EVENT_GLITCH)
            pending = MIN(pending, queue->events[i].time);
    return pending;
}
