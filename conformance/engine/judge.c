#include "conformance/engine/judge.h"

struct Judge {
    Court court;
    Branches branches;
    Intake *intake;
    Gallery gallery;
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

static void report_doubt(Judge *judge, uint32_t senders)
{
    if (judge->gallery.sender_doubted && senders & (senders - 1))
        judge->gallery.sender_doubted(judge->gallery.context);
}

static void witness(void *context, Tracker *tracker)
{
    Judge *judge = context;
    World *world = &tracker->world;
    const Event *event = world->event;
    if (world->source != SOURCE_TIMER)
        ledger_witness(&judge->court.ledger, event);
    if (event->kind == EVENT_CHAR) {
        judge->record->characters++;
        judge->parity_unseen |= (event->flags & EVENT_NO_PARITY) != 0;
        time_response(judge, world);
    }
    judge->record->guessed |= tracker->guessing;
    if (judge->tells_senders_apart && world->source < world->line_count)
        quality_add(&judge->result->quality[world->source], event);
    if (judge->gallery.witness)
        judge->gallery.witness(judge->gallery.context, tracker);
}

Judge *judge_new(const Suite *suite, const View *view, const IntakeSetup *setup, Start start,
                 const Gallery *gallery)
{
    Judge *judge = g_new0(Judge, 1);
    judge->gallery = *gallery;
    judge->result = result_new(suite);
    judge->record = result_add_capture(judge->result);
    judge->tells_senders_apart = view->one_wire || setup->echoed >= 0;
    View unshown = *view;
    unshown.shown = NULL;
    branches_init(&judge->branches, &judge->court, suite, &unshown, witness, judge);
    judge->court.checks =
        shortlist_new(&suite->checks.items->guard, suite->checks.count, sizeof(Check), false);
    Ledger *ledger = &judge->court.ledger;
    ledger_init(ledger, judge->result, judge->branches.first);
    ledger->handler = gallery->finding;
    ledger->context = gallery->context;
    ledger->memories = g_new0(MarginMemory, suite->checks.count);
    judge->intake = intake_new(&judge->branches, setup, start);
    return judge;
}

void judge_free(Judge *judge)
{
    if (!judge)
        return;
    intake_free(judge->intake);
    branches_clear(&judge->branches);
    g_free(judge->court.ledger.memories);
    ledger_clear(&judge->court.ledger);
    shortlist_free(judge->court.checks);
    result_free(judge->result);
    g_free(judge);
}

void judge_event(void *judge, const Event *event)
{
    Judge *self = judge;
    self->branches.senders = 0;
    intake_event(self->intake, event);
    report_doubt(self, self->branches.senders);
}

Time judge_advance(Judge *judge, Time time)
{
    return intake_advance(judge->intake, time);
}

const Outset *judge_outset(const Judge *judge)
{
    return intake_outset(judge->intake);
}

const Result *judge_progress(const Judge *judge)
{
    return judge->result;
}

Result *judge_finish(Judge *judge, Time end, Time suspect_from)
{
    intake_finish(judge->intake, end);
    Tracker *tracker = judge->court.ledger.tracker;
    tracker->world.slots[FACT_PARITY_BIT] = !judge->parity_unseen;
    ledger_close(&judge->court.ledger, suspect_from);
    const Outset *outset = judge_outset(judge);
    CaptureRecord *record = judge->record;
    record->start = tracker->view.start;
    record->end = end;
    record->uncertainty = tracker->view.uncertainty;
    record->edges = tracker->view.edges;
    record->one_wire = tracker->view.one_wire;
    record->started_idle = outset->idle;
    record->opens_well = outset->plausible;
    record->lost_samples = outset->lost_samples;
    record->too_many_states = judge->branches.overflowed;
    record->judged_from = judge->branches.known_from;
    return g_steal_pointer(&judge->result);
}
