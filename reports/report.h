/* Writes a Result in the format that a file's extension names. Writers judge nothing, and escape
 * all text. A Report borrows what it points to. */
#pragma once

#include "conformance/result/result.h"
#include "conformance/run/profile.h"
#include "reports/colour.h"

#include <stdio.h>

typedef struct {
    const Result *result;
    const Identity *identity;
    const char *command; /* that makes this report again */
    int64_t issued;      /* Unix time */
} Report;

/* An HTML or PDF report shows less of its longest lists until it is under these. */
enum { REPORT_SIZE_LIMIT = 5 * 1000 * 1000, REPORT_PAGE_LIMIT = 60 };

/* Now, or SOURCE_DATE_EPOCH if that is set. */
int64_t report_time(void);
Label report_date(const Report *report); /* "2026-01-31T12:00:00Z" */

/* Before a long run: whether the name has a known extension and could be written. */
bool report_can_save(const char *path, Error *error);

/* The file appears whole, or any earlier one stays as it was. */
bool report_save(const Report *report, const char *path, Error *error);

/* For the terminal. Without `every_rule`, those that have no findings are only named. */
void report_print(const Report *report, FILE *stream, const Palette *palette, bool every_rule);

/* One finding as it is made, for a live line. */
void report_print_finding(FILE *stream, const Palette *palette, const Suite *suite,
                          const Outcome *outcome, const Finding *finding);

/* The writers. Errors of the stream are left on it. */
bool write_json(const Report *report, FILE *stream, Error *error);
bool write_junit(const Report *report, FILE *stream, Error *error);
bool write_html(const Report *report, FILE *stream, Error *error);
bool write_pdf(const Report *report, FILE *stream, Error *error);
bool write_text(const Report *report, FILE *stream, Error *error);

/* Wording that they share; each is to g_free. */
char *describe_coverage(const Result *result);     /* "41 of 47 applicable rules" */
char *describe_start(const CaptureRecord *record); /* its first state, and when judging began */
char *describe_absence(const Outcome *outcome); /* why a rule has no verdict, or NULL if it has */
