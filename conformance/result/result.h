/* What a check found: the one model that every report is written from.
 * A Result borrows its Suite and owns the rest. Text in it may come from a capture or a user's
 * file, so each writer escapes it. */
#pragma once

#include "conformance/result/finding.h"
#include "decoders/framing/quality.h"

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
