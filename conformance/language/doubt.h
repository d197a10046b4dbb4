/* The Doubt of the times and durations that a suite works with. A suite keeps them as bare numbers,
 * so their Doubt is looked up by value, in a log that all the states of one dialogue share.
 *
 * The log is NULL for a capture whose events have no Doubt, and every function accepts that. Its
 * size is bounded. Nothing here fails. */
#pragma once

#include "conformance/language/expression.h"

typedef struct DoubtLog DoubtLog;

DoubtLog *doubt_log_new(void);
void doubt_log_free(DoubtLog *log);

void doubt_log_add(DoubtLog *log, double value, Doubt doubt);
/* One that it no longer has is as doubtful as the worst that it has dropped. */
Doubt doubt_log_find(DoubtLog *log, double value);

/* Zero unless it is a time or a duration. `expr` may be NULL. */
Doubt expression_doubt(DoubtLog *log, const Expr *expr, World *world);

/* For a statement: with a log, what a close call could turn is unknown, and not kept as a fact. */
double evaluate_to_keep(const Expr *expr, World *world);
/* Whether that has happened, so that what a state does not know may be the source's doing. */
bool doubt_log_left_unknown(const DoubtLog *log);

static inline Doubt doubt_of_difference(Doubt a, Doubt b)
{
    return (Doubt){MIN(a.early + b.late, DAY), MIN(a.late + b.early, DAY)};
}

/* A value with a Doubt is that value plus the offset, give or take the spread. */
static inline double doubt_offset(Doubt doubt)
{
    return (double)(doubt.late - doubt.early) / 2;
}

static inline double doubt_spread(Doubt doubt)
{
    return (double)(doubt.late + doubt.early) / 2;
}
