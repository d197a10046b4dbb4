/* Keeps count of what each check found, and turns the counts into verdicts. It writes into a Result
 * that it borrows, and cannot fail. */
#pragma once

#include "conformance/engine/state/tracker.h"
#include "conformance/result/result.h"

/* Told of each finding that is kept, as it is made; its evidence then ends at the fault. */
typedef void FindingHandler(void *context, const Outcome *outcome, const Finding *finding);

typedef struct Pending Pending;
typedef struct MarginMemory MarginMemory;

enum { LEDGER_RING = 256 };

typedef struct {
    Result *result;
    FindingHandler *handler;
    FindingHandler *surplus; /* lent those past FINDINGS_KEPT; may be NULL */
    void *context;
    /* About the state at hand. With `pending`, what is found waits there (engine/pending.h). */
    Tracker *tracker;
    Pending *pending;
    uint32_t excused;  /* roles whose faults may only be reactions to the other's, as bits */
    uint32_t at_fault; /* roles that have been found to be, for the caller to clear */
    uint64_t occasions, unmet;
    unsigned unsure; /* EVENT_UNORDERED and EVENT_PERHAPS_BREAK, if any event had them */
    Time unsure_at;  /* the first such */

    Event recent[LEDGER_RING];
    uint64_t events;
    GPtrArray *gathering;   /* findings that want more evidence */
    uint64_t *unseen;       /* for each requirement: times that the capture could not show */
    MarginMemory *memories; /* one for each check; the caller's */
} Ledger;

typedef enum { MET, BROKEN, UNDECIDED } Judgement;

/* One occasion on which a check was made. Only `check` is needed for one that was met. */
typedef struct {
    const Check *check;
    Measurement measurement;
    Time time, span_from, span_to;
    bool by_silence;      /* a deadline passed, so no event is at fault */
    bool only_warns;      /* whatever the rule's level */
    bool excused;         /* it is undecided only as a reaction */
    bool near_clear_miss; /* but within the uncertainty of a value that would fail */
    const char *what;     /* in place of the check's */
    const char *doubt;    /* why it is undecided, if not for the uncertainty */
    /* Words are costly, so they are only asked for if the finding is kept. */
    void (*describe)(const void *detail, const Tracker *tracker, GString *expected,
                     GString *observed);
    const void *detail;
    /* Of one that has waited: its words, and how many events had been witnessed. */
    const Finding *words;
    uint64_t events;
} Occasion;

void ledger_init(Ledger *ledger, Result *result, Tracker *tracker);
void ledger_clear(Ledger *ledger);

/* Notes the event at hand as evidence. Call it before judging that event. */
void ledger_witness(Ledger *ledger, const Event *event);

/* ILAC-G8's guard band: the value must clear its limit by the uncertainty, either way. */
Judgement judge_measurement(const Measurement *measurement);

/* `value`, `min` and `max` are in the suite's units; a limit may be NaN or VALUE_NONE. */
static inline Measurement measurement_of(TypeKind type, double value, double uncertainty,
                                         double min, double max)
{
    double scale = type == TYPE_DURATION ? 1 / (double)MILLISECOND : 1;
    return (Measurement){.unit = type == TYPE_DURATION  ? "ms"
                                 : type == TYPE_PERCENT ? "%"
                                                        : "",
                         .value = value * scale,
                         .uncertainty = uncertainty * scale,
                         .min = isfinite(min) ? min * scale : NAN,
                         .max = isfinite(max) ? max * scale : NAN};
}

void ledger_record(Ledger *ledger, Judgement judgement, const Occasion *occasion);
/* The same for one that was made earlier, straight into the Result. */
void ledger_enter(Ledger *ledger, Judgement judgement, const Occasion *occasion);
/* Gives `finding` its message, which it then owns. */
void ledger_put_into_words(Ledger *ledger, const Occasion *occasion, const char *doubt,
                           Finding *finding);
/* A check was begun, and not judged. */
void ledger_call_off(Ledger *ledger, const Check *check);

/* Whether a value that is outside its limits misses only a figure of ours. */
bool misses_assumed_limit(const Check *check, const Measurement *measurement, World *world);

/* Whether its uncertainty reaches past the check's figure for a clear miss. */
bool may_miss_clearly(const Check *check, const Measurement *measurement, World *world);

/* Nearly every occasion is met and no worse than an earlier one, and only needs counting. False if
 * this one needs ledger_record. `measurement` may be NULL. */
static inline bool ledger_count_met(Ledger *ledger, const Check *check,
                                    const Measurement *measurement)
{
    Outcome *outcome = &ledger->result->outcomes[check->requirement];
    double margin = measurement ? measurement_margin(measurement) : 0;
    bool routine = !ledger->tracker->guessing && !ledger->pending &&
                   (!measurement || (margin >= measurement->uncertainty &&
                                     margin >= measurement_margin(&outcome->worst)));
    outcome->checked += routine;
    return routine;
}

/* A reply whose deadline was recorded as missed has come after all: the finding gains its time. */
void ledger_amend(Ledger *ledger, Time deadline, const Occasion *occasion);

/* Whether the check cannot be made of an event with these flags. */
static inline bool order_bears_on(const Suite *suite, const Check *check, unsigned flags)
{
    return flags & EVENT_PERHAPS_BREAK ||
           (flags & EVENT_UNORDERED &&
            !(check->stateless && suite->requirements.items[check->requirement].about_signal));
}

/* Why the capture cannot show what the check needs, or NULL if it can. */
static inline const char *check_lacks(const Check *check, World *world)
{
    for (const Need *need = check->needs; need; need = need->next)
        if (evaluate(need->met, world) <= 0)
            return need->lacking;
    return NULL;
}

/* False, having noted why, if it cannot. */
static inline bool ledger_can_see(Ledger *ledger, const Check *check)
{
    const char *reason = check_lacks(check, &ledger->tracker->world);
    if (reason) {
        ledger->unseen[check->requirement]++;
        ledger->result->outcomes[check->requirement].reason = reason;
    }
    return !reason;
}

/* Gives each outcome its verdict. A rule first broken at or after `suspect_from` is undecided, and
 * so is any that would pass if a sender was ever guessed. */
void ledger_close(Ledger *ledger, Time suspect_from);
