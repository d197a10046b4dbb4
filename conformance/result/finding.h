/* Verdicts, measurements and findings. A Finding owns its strings until finding_clear. */
#pragma once

#include "conformance/suite.h"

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
    char *about; /* the kind and fields of the message at fault, or NULL */
    Measurement measurement;
    Time span_from, span_to; /* what was measured, or the offending character */
    /* The events around it, in time order. Each one's `channel` is an index into Suite.sources. */
    Event evidence[EVIDENCE_BEFORE + EVIDENCE_AFTER + 1];
    int evidence_count;
    int focus; /* the event that showed the fault, or -1 if silence did */
} Finding;

/* The evidence as text, to g_free: `switcher: ENQ A | station: ACK | switcher: 600 ms »ENQ«`. */
char *finding_context(const Finding *finding, const Suite *suite);

void finding_copy(Finding *into, const Finding *from);
void finding_clear(Finding *finding);
bool finding_is_worse(const Measurement *candidate, const Finding *than);
