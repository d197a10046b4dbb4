#include "conformance/engine/judge.h"

#include "conformance/engine/instant.h"
#include "conformance/engine/shortlist.h"
#include "conformance/engine/watch.h"

#include <string.h>

/* A buffered fill may have a second Watch begin before the first has ended. */
enum { WATCHES_PER_CHECK = 3 };

struct Judge {
    const Suite *suite;
    Tracker *tracker;
    Intake *intake;
    Shortlist *checks;
    Ledger ledger;
    Result *result;
    CaptureRecord *record;
    Watch *watches;
    size_t watch_count;
    double next_deadline;
    MarginMemory *memories; /* one for each check */
    bool parity_unseen;
    bool tells_senders_apart; /* a channel carries both, so the decoder's figures will not do */
};

static const WatchKind *kind_of(const Check *check)
{
    static const WatchKind *const kinds[] = {&reply_watch, &silence_watch, &fill_watch,
                                             &margin_watch};
    return kinds[check->form - FORM_REPLY];
}

static void remove_watch(Judge *judge, size_t index)
{
    memmove(&judge->watches[index], &judge->watches[index + 1],
            (--judge->watch_count - index) * sizeof(Watch));
}

/* A Watch that began under a guess at the sender proves as little as one that ends under one. */
static bool run_watch(Judge *judge, Watch *watch, bool (*action)(Watch *watch, Ledger *ledger))
{
    bool guessing = judge->tracker->guessing;
    judge->tracker->guessing |= watch->guessed;
    bool goes_on = action(watch, &judge->ledger);
    watch->guessed = judge->tracker->guessing;
    judge->tracker->guessing = guessing;
    if (goes_on)
        judge->next_deadline = MIN(judge->next_deadline, watch->deadline);
    return goes_on;
}

static void pass_deadlines(Judge *judge, Time time)
{
    while (judge->next_deadline < (double)time) {
        double due = judge->next_deadline;
        judge->next_deadline = INFINITY;
        for (size_t i = 0; i < judge->watch_count; i++) {
            Watch *watch = &judge->watches[i];
            if (watch->deadline > due)
                judge->next_deadline = MIN(judge->next_deadline, watch->deadline);
            else if (!run_watch(judge, watch, kind_of(watch->check)->expire))
                remove_watch(judge, i--);
        }
    }
}

static void cut_off_watches(Judge *judge, Time time)
{
    pass_deadlines(judge, time);
    for (size_t i = 0; i < judge->watch_count; i++) {
        Watch *watch = &judge->watches[i];
        if (kind_of(watch->check)->cut_off && !watch->guessed)
            kind_of(watch->check)->cut_off(watch, &judge->ledger, time);
    }
    judge->watch_count = 0;
}

static void show_watches(Judge *judge)
{
    const World *world = &judge->tracker->world;
    for (size_t i = 0; i < judge->watch_count; i++) {
        Watch *watch = &judge->watches[i];
        const WatchKind *kind = kind_of(watch->check);
        bool called_off = !watch->ending && triggered(watch->check->unless, world);
        if (called_off && watch->check->form == FORM_FILL)
            kind->cut_off(watch, &judge->ledger, world->event->time);
        if (called_off || !run_watch(judge, watch, kind->event))
            remove_watch(judge, i--);
    }
}

/* An open demand stands, and is not renewed by asking again; but a second fill or stimulus takes
 * the place of the first. */
static bool make_way(Judge *judge, const Check *check)
{
    size_t open = 0;
    for (size_t i = 0; i < judge->watch_count; i++) {
        const Watch *watch = &judge->watches[i];
        if (watch->check != check)
            continue;
        if (check->form <= FORM_SILENCE && !watch->overdue)
            return false;
        if (!watch->ending || ++open == WATCHES_PER_CHECK)
            remove_watch(judge, i--);
    }
    return true;
}

static void begin_watch(Judge *judge, const Check *check)
{
    World *world = &judge->tracker->world;
    double since = check->since ? evaluate(check->since, world) : world->slots[FACT_END];
    if (!(fabs(since) <= (double)(TIME_LIMIT + DAY)) || !make_way(judge, check))
        return;
    Watch *watch = &judge->watches[judge->watch_count];
    *watch = (Watch){.check = check,
                     .trigger = *world->event,
                     .since = check->since ? llround(since) : world->event->end,
                     .slack = world->source == SOURCE_TIMER ? judge->tracker->last_slack
                                                            : judge->tracker->slack,
                     .deadline = INFINITY,
                     .memory = &judge->memories[check - judge->suite->checks.items]};
    judge->watch_count += run_watch(judge, watch, kind_of(check)->begin);
}

static void time_response(Judge *judge, const World *world)
{
    double wait = (world->slots[FACT_NOW] - world->slots[FACT_LAST_END]) / (double)MILLISECOND;
    double last = world->slots[FACT_LAST_SENDER];
    if (!(last > 0) || last == world->slots[FACT_SENDER] || wait < 0 ||
        wait > 1 << (RESPONSE_BINS - 1))
        return;
    ResponseTimes *times = &judge->result->responses[world->source];
    times->least = times->count++ ? fmin(times->least, wait) : wait;
    times->most = fmax(times->most, wait);
    times->sum += wait;
    times->bins[wait <= 1 ? 0 : (int)ceil(log2(wait))]++;
}

static void listen(void *context, Tracker *tracker)
{
    Judge *judge = context;
    World *world = &tracker->world;
    const Event *event = world->event;
    pass_deadlines(judge, event->time);
    if (world->source != SOURCE_TIMER)
        ledger_witness(&judge->ledger, event);
    if (event->kind == EVENT_CHAR) {
        judge->record->characters++;
        judge->parity_unseen |= (event->flags & EVENT_NO_PARITY) != 0;
        time_response(judge, world);
    }
    judge->record->guessed |= tracker->guessing;
    if (judge->tells_senders_apart && world->source < world->line_count)
        quality_add(&judge->result->quality[world->source], event);
    show_watches(judge);
    for (const Candidate *c = shortlist_for(judge->checks, world); c->index != CANDIDATES_END;
         c++) {
        const Check *check = &judge->suite->checks.items[c->index];
        world->close_call = false;
        if (!candidate_passes(c, &check->guard, world) ||
            (check->needs && !ledger_can_see(&judge->ledger, check)))
            continue;
        if (check->form >= FORM_REPLY)
            begin_watch(judge, check);
        else
            judge_instant(&judge->ledger, check);
    }
}

static void note_loss(void *context, Time time)
{
    Judge *judge = context;
    cut_off_watches(judge, time);
    judge->record->lost_samples = true;
}

Judge *judge_new(const Suite *suite, const View *view, const IntakeSetup *setup,
                 FindingHandler *handler, void *context)
{
    Judge *judge = g_new(Judge, 1);
    *judge = (Judge){.suite = suite,
                     .tracker = tracker_new(suite, view, listen, judge),
                     .checks = shortlist_new(&suite->checks.items->guard, suite->checks.count,
                                             sizeof(Check), false),
                     .result = result_new(suite),
                     .watches = g_new(Watch, WATCHES_PER_CHECK * suite->checks.count),
                     .next_deadline = INFINITY,
                     .tells_senders_apart = view->one_wire || setup->echoed >= 0,
                     .memories = g_new0(MarginMemory, suite->checks.count)};
    judge->record = result_add_capture(judge->result);
    ledger_init(&judge->ledger, judge->result, judge->tracker);
    judge->ledger.handler = handler;
    judge->ledger.context = context;
    IntakeSetup own = *setup;
    own.lost = note_loss;
    own.context = judge;
    judge->intake = intake_new(judge->tracker, &own);
    return judge;
}

void judge_free(Judge *judge)
{
    if (!judge)
        return;
    intake_free(judge->intake);
    ledger_clear(&judge->ledger);
    tracker_free(judge->tracker);
    shortlist_free(judge->checks);
    result_free(judge->result);
    g_free(judge->watches);
    g_free(judge->memories);
    g_free(judge);
}

void judge_event(void *judge, const Event *event)
{
    intake_event(((Judge *)judge)->intake, event);
}

void judge_advance(Judge *judge, Time time)
{
    pass_deadlines(judge, intake_advance(judge->intake, time));
}

const Result *judge_progress(const Judge *judge)
{
    return judge->result;
}

Result *judge_finish(Judge *judge, Time end, Time suspect_from)
{
    Tracker *tracker = judge->tracker;
    intake_finish(judge->intake, end);
    cut_off_watches(judge, end);
    tracker->world.slots[FACT_PARITY_BIT] = !judge->parity_unseen;
    ledger_close(&judge->ledger, suspect_from);
    CaptureRecord *record = judge->record;
    record->start = tracker->view.start;
    record->end = end;
    record->uncertainty = tracker->view.uncertainty;
    record->edges = tracker->view.edges;
    record->one_wire = tracker->view.one_wire;
    record->started_idle = intake_started_idle(judge->intake);
    record->judged_from = tracker->known_from;
    return g_steal_pointer(&judge->result);
}
