/* Applies a suite's rules to a dialogue. Give it the decoder's events, and take the Result at the
 * end. It borrows the Suite, and cannot fail. */
#pragma once

#include "conformance/engine/checks/ledger.h"
#include "conformance/engine/event_filter.h"

typedef struct Judge Judge;

/* Each may be NULL. */
typedef struct {
    FindingHandler *finding;
    FindingHandler *surplus;               /* those that the Result does not keep */
    Listener *witness;                     /* shown each event and timer, in the likeliest state */
    void (*sender_doubted)(void *context); /* of the event that it was last shown */
    void *context;
} JudgeListeners;

Judge *judge_new(const Suite *suite, const View *view, const FilterSetup *setup, Start start,
                 const JudgeListeners *listeners);
void judge_free(Judge *judge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Judge, judge_free)

void judge_event(void *judge, const Event *event); /* an EventHandler */

/* No event starts before `time` any more, so timeouts up to then can fire. Returns how far the
 * dialogue has been followed. */
Time judge_advance(Judge *judge, Time time);
const StartSeen *judge_start(const Judge *judge);

/* Whether the line may be in other states than the one that the witness is shown. */
bool judge_is_divided(const Judge *judge);

/* The counts so far; verdicts are not set until the end. */
const Result *judge_progress(const Judge *judge);

/* The Result is the caller's. It has one CaptureRecord, with what the Judge knows of it. */
Result *judge_finish(Judge *judge, Time end, Time suspect_from);
