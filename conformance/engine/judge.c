#include "conformance/engine/judge.h"

struct Judge {
    BranchContext shared;
    Branches branches;
    EventFilter *filter;
    JudgeListeners listeners;
    Result *result;
    CaptureRecord *record;
    bool parity_unseen;
    bool tells_senders_apart; /* a channel carries both, so the decoder's figures will not do */
};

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

static void witness(void *context, Tracker *tracker)
{
    Judge *judge = context;
    World *world = &tracker->world;
    const Event *event = world->event;
    if (world->source != SOURCE_TIMER && !world->message)
        ledger_witness(&judge->shared.ledger, event);
    if (event->kind == EVENT_CHAR) {
        judge->record->characters++;
        judge->parity_unseen |= (event->flags & EVENT_NO_PARITY) != 0;
        time_response(judge, world);
    }
    judge->record->guessed |= tracker->guessing;
    if (judge->tells_senders_apart && world->source < world->line_count && !world->message)
        quality_add(&judge->result->quality[world->source], event);
    if (judge->listeners.witness)
        judge->listeners.witness(judge->listeners.context, tracker);
}

Judge *judge_new(const Suite *suite, const View *view, const FilterSetup *setup, Start start,
                 const JudgeListeners *listeners)
{
    Judge *judge = g_new0(Judge, 1);
    judge->listeners = *listeners;
    judge->result = result_new(suite);
    judge->record = result_add_capture(judge->result);
    judge->tells_senders_apart = view->one_wire || setup->echoed >= 0;
    View unshown = *view;
    unshown.shown = NULL;
    branches_init(&judge->branches, &judge->shared, suite, &unshown, witness, judge);
    judge->branches.sender_doubted = listeners->sender_doubted;
    judge->branches.doubt_context = listeners->context;
    judge->shared.checks =
        guard_index_new(&suite->checks.items->guard, suite->checks.count, sizeof(Check), NULL);
    Ledger *ledger = &judge->shared.ledger;
    ledger_init(ledger, judge->result, judge->branches.first);
    ledger->handler = listeners->finding;
    ledger->surplus = listeners->surplus;
    ledger->context = listeners->context;
    ledger->memories = g_new0(MarginMemory, suite->checks.count);
    judge->filter = filter_new(&judge->branches, setup, start);
    return judge;
}

void judge_free(Judge *judge)
{
    if (!judge)
        return;
    filter_free(judge->filter);
    branches_clear(&judge->branches);
    g_free(judge->shared.ledger.memories);
    ledger_clear(&judge->shared.ledger);
    guard_index_free(judge->shared.checks);
    result_free(judge->result);
    g_free(judge);
}

void judge_event(void *judge, const Event *event)
{
    filter_event(((Judge *)judge)->filter, event);
}

Time judge_advance(Judge *judge, Time time)
{
    return filter_advance(judge->filter, time);
}

const StartSeen *judge_start(const Judge *judge)
{
    return filter_start(judge->filter);
}

bool judge_is_divided(const Judge *judge)
{
    return judge->branches.now->len > 1;
}

const Result *judge_progress(const Judge *judge)
{
    return judge->result;
}

Result *judge_finish(Judge *judge, Time end, Time suspect_from)
{
    filter_finish(judge->filter, end);
    Tracker *tracker = judge->shared.ledger.tracker;
    tracker->world.slots[FACT_PARITY_BIT] = !judge->parity_unseen;
    ledger_close(&judge->shared.ledger, suspect_from);
    const StartSeen *start_seen = judge_start(judge);
    CaptureRecord *record = judge->record;
    record->start = tracker->view.start;
    record->end = end;
    record->uncertainty = tracker->view.uncertainty;
    record->edges = tracker->view.edges;
    record->one_wire = tracker->view.one_wire;
    record->started_idle = start_seen->idle;
    record->opens_well = start_seen->plausible;
    record->lost_samples = start_seen->lost_samples;
    record->too_many_states = judge->branches.overflowed;
    record->judged_from = judge->branches.known_from;
    return g_steal_pointer(&judge->result);
}
