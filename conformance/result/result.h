/* What a check found: the one model that every report is written from.
 * A Result borrows its Suite and owns the rest. Text in it may come from a capture or a user's
 * file, so each writer escapes it. */
#pragma once

#include "conformance/suite.h"
#include "decoders/framing/quality.h"

/* In the order in which one outweighs another when captures are combined. */
typedef enum {
    VERDICT_NOT_APPLICABLE,
    VERDICT_NOT_OBSERVABLE,
    VERDICT_NOT_EXERCISED,
    VERDICT_PASS,
    VERDICT_INCONCLUSIVE,
    VERDICT_WARN,
    VERDICT_FAIL,
    VERDICTS,
} Verdict;

const char *verdict_name(Verdict verdict); /* "not-exercised" */

typedef struct {
    const char *unit; /* "ms", "%" or "" (a count); NULL if nothing was measured */
    double value, uncertainty;
    double min, max; /* NaN where there is none */
    bool at_least;   /* the value is only a lower bound */
} Measurement;

/* How far the value is inside its nearer limit; negative outside. */
static inline double measurement_margin(const Measurement *measurement)
{
    double above = measurement->value - measurement->min,
           below = measurement->max - measurement->value;
    return !measurement->unit ? NAN : isnan(above) || below < above ? below : above;
}

Label measurement_quantity(const Measurement *measurement, double value); /* "750 ms" */
char *measurement_limits(const Measurement *measurement); /* "at least 750 ms", to g_free */

enum { EVIDENCE_BEFORE = 14, EVIDENCE_AFTER = 4, FINDINGS_KEPT = 100 };

typedef struct {
    Verdict verdict; /* fail, warn or inconclusive */
    size_t capture;  /* index into Result.captures */
    Time time;
    char *message, *expected, *observed;
    Measurement measurement;
    Time span_from, span_to; /* what was measured, or the offending character */
    /* The events around it, in time order. Each one's `channel` is an index into Suite.sources. */
    Event evidence[EVIDENCE_BEFORE + EVIDENCE_AFTER + 1];
    int evidence_count;
    int focus; /* the event that showed the fault, or -1 if silence did */
} Finding;

/* The evidence as text, to g_free: `switcher: ENQ A | station: ACK | switcher: 600 ms »ENQ«`. */
char *finding_context(const Finding *finding, const Suite *suite);

/* All the findings that one check of a rule made with one verdict. */
typedef struct {
    size_t check;
    uint64_t count;
    Time first_time, last_time;
    Finding worst; /* the one furthest from its limit, or else the first */
} FindingGroup;

typedef struct {
    const Requirement *requirement;
    Verdict verdict;
    const char *reason; /* why it is not observable, or NULL */
    uint64_t checked;   /* times judged, whatever came of it */
    uint64_t broken, undecided;
    uint64_t failed;     /* of those broken: the ones that do more than warn */
    uint64_t might_fail; /* of those undecided: the ones that would have */
    uint64_t called_off; /* times begun, and not judged */
    Measurement worst;   /* the one with the least margin */
    const Check *worst_check;
    GPtrArray *findings; /* the first FINDINGS_KEPT of each verdict, in order */
    GPtrArray *groups;   /* of FindingGroup; their counts are exact */
} Outcome;

/* Bin i holds the times up to 2^i ms. */
enum { RESPONSE_BINS = 14 };

/* How soon a side began after the other had ended, when that was within the last bin. */
typedef struct {
    uint64_t count, bins[RESPONSE_BINS];
    double least, most, sum; /* ms */
} ResponseTimes;

typedef struct {
    char *name, *sha256; /* NULL for a live source */
    const char *format;
    Time start, end, uncertainty;
    double samplerate;
    bool edges, synthetic, one_wire;
    bool started_idle;
    char *fails_from_idle; /* the rules that would, though they do not from every state; or NULL */
    bool opens_well;       /* as a dialogue would */
    bool too_many_states;  /* to follow, so the dialogue was not judged to its end */
    Time judged_from;      /* when the state became known, or TIME_NEVER */
    bool lost_samples;
    bool guessed;                 /* at the sender of something, on one wire */
    char *damage;                 /* what ended it early, or NULL */
    char *channels[SOURCE_LIMIT]; /* that each line and lead was on; NULL if it was absent */
    uint64_t characters;
    GPtrArray *notes; /* strings */
} CaptureRecord;

typedef struct {
    const Suite *suite;
    int role; /* the line under test, or -1 for all */
    bool strict;
    Verdict verdict;     /* pass, fail or inconclusive */
    char *reason;        /* for that verdict, in a sentence */
    Outcome *outcomes;   /* one for each of the suite's requirements */
    GPtrArray *captures; /* of CaptureRecord */
    Quality quality[SOURCE_LIMIT];
    ResponseTimes responses[SOURCE_LIMIT];
} Result;

Result *result_new(const Suite *suite);
void result_free(Result *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Result, result_free)

CaptureRecord *result_add_capture(Result *result);

/* Adds the captures of `other`, which has the same suite, and frees it. */
void result_absorb(Result *result, Result *other);

/* Sets `verdict` and `reason` from the outcomes. */
void result_conclude(Result *result, int role, bool strict);

/* Whether the outcome bears on the result: it is about the equipment under test. */
bool result_counts(const Result *result, const Outcome *outcome);

/* Of the outcomes that count. A rule with two roles counts for each. */
typedef struct {
    unsigned verdicts[VERDICTS];
    unsigned applicable, exercised;
} Tally;

Tally result_tally(const Result *result);

/* For the engine. */
void finding_copy(Finding *into, const Finding *from);
void finding_clear(Finding *finding);
bool finding_is_worse(const Measurement *candidate, const Finding *than);
