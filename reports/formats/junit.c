/* The report for CI servers: a test case for each rule and role. A CI job goes red exactly when
 * the result is not a pass, so a run that proves nothing adds an error. */
#include "reports/figures/svg.h"
#include "reports/report.h"

#include <inttypes.h>

enum { FINDINGS_SHOWN = 20 };

/* All rules are judged at once, so none has a time of its own. */
#define CASE_TIME "time=\"0.000\""

typedef enum { PASSED, FAILED, ERRED, SKIPPED } Status;

static Status status_of(const Result *result, const Outcome *outcome)
{
    Verdict verdict = outcome->verdict;
    if (!result_counts(result, outcome) || verdict < VERDICT_PASS)
        return SKIPPED;
    if (verdict == VERDICT_PASS)
        return PASSED;
    if (outcome->requirement->waiver)
        return SKIPPED;
    if (verdict == VERDICT_FAIL || (verdict == VERDICT_WARN && result->strict))
        return FAILED;
    return outcome->might_fail || (outcome->undecided && result->strict) ? ERRED : SKIPPED;
}

static void put_findings(FILE *stream, const Result *result, const Outcome *outcome)
{
    put_escaped(stream, "Clause ", outcome->requirement->clause, ": ");
    put_escaped(stream, "", outcome->requirement->says, "\n");
    if (outcome->requirement->waiver)
        put_escaped(stream, "Waived: ", outcome->requirement->waiver, "\n");
    for (guint i = 0; i < outcome->findings->len && i < FINDINGS_SHOWN; i++) {
        const Finding *finding = outcome->findings->pdata[i];
        g_autofree char *context = finding_context(finding, result->suite);
        put_escaped(stream, "",
                    ((const CaptureRecord *)result->captures->pdata[finding->capture])->name, "");
        fprintf(stream, " at %.6f s: ", time_seconds(finding->time));
        put_escaped(stream, "", finding->message, "\n");
        put_escaped(stream, "    ", context, "\n");
    }
    fprintf(stream, "%" PRIu64 " broken and %" PRIu64 " undecided, in %" PRIu64 " checks.\n",
            outcome->broken, outcome->undecided, outcome->checked);
}

/* Servers show this by itself in their lists, so it holds all that explains the status. */
static void put_message(FILE *stream, const Result *result, const Outcome *outcome)
{
    g_autofree char *absence = describe_absence(outcome);
    const char *waiver = outcome->requirement->waiver;
    const Finding *first = outcome->findings->len ? outcome->findings->pdata[0] : NULL;
    fprintf(stream, "%s%s", verdict_name(outcome->verdict),
            result_counts(result, outcome) ? "" : ", not under test");
    if (waiver)
        put_escaped(stream, ", waived (", waiver, ")");
    if (first || absence)
        put_escaped(stream, ": ", first ? first->message : absence, "");
}

static void put_case(FILE *stream, const Result *result, const Outcome *outcome)
{
    static const char *const elements[] = {"", "failure", "error", "skipped"};
    const Suite *suite = result->suite;
    Status status = status_of(result, outcome);
    put_escaped(stream, "    <testcase classname=\"", suite->name, ".");
    put_escaped(stream, "", suite->sources[outcome->requirement->line].name, "\" ");
    put_escaped(stream, "name=\"", outcome->requirement->id, "\" " CASE_TIME);
    fputs(status == PASSED ? "/>\n" : ">\n", stream);
    if (status == PASSED)
        return;
    fprintf(stream, "      <%s message=\"", elements[status]);
    put_message(stream, result, outcome);
    fputs("\">", stream);
    if (outcome->findings->len)
        put_findings(stream, result, outcome);
    fprintf(stream, "</%s>\n    </testcase>\n", elements[status]);
}

/* The length of the captures, and not of the run: one capture always gives the same report. */
static double seconds_judged(const Result *result)
{
    double seconds = 0;
    for (guint i = 0; i < result->captures->len; i++) {
        const CaptureRecord *record = result->captures->pdata[i];
        seconds += MAX(time_seconds(record->end) - time_seconds(record->start), 0);
    }
    return seconds;
}

bool write_junit(const Report *report, FILE *stream, Error *error)
{
    (void)error;
    const Result *result = report->result;
    const Suite *suite = result->suite;
    unsigned counts[SKIPPED + 1] = {0};
    for (size_t i = 0; i < suite->requirements.count; i++)
        counts[status_of(result, &result->outcomes[i])]++;
    bool unproven = result->verdict == VERDICT_INCONCLUSIVE && !counts[ERRED];
    char seconds[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(seconds, sizeof seconds, "%.3f", seconds_judged(result));
    g_autofree char *totals =
        g_strdup_printf("tests=\"%zu\" failures=\"%u\" errors=\"%u\" skipped=\"%u\" time=\"%s\"",
                        suite->requirements.count + unproven, counts[FAILED],
                        counts[ERRED] + unproven, counts[SKIPPED], seconds);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"markspace\" %s>\n",
            totals);
    put_escaped(stream, "  <testsuite name=\"", suite->name, "\" ");
    fprintf(stream, "%s timestamp=\"%.19s\">\n    <properties>\n", totals,
            report_date(report).text);
    put_escaped(stream, "      <property name=\"result\" value=\"", verdict_name(result->verdict),
                "\"/>\n");
    put_escaped(stream, "      <property name=\"command\" value=\"", report->command, "\"/>\n");
    fputs("    </properties>\n", stream);
    for (size_t i = 0; i < suite->requirements.count; i++)
        put_case(stream, result, &result->outcomes[i]);
    if (unproven) {
        put_escaped(stream, "    <testcase classname=\"", suite->name,
                    "\" name=\"result\" " CASE_TIME ">\n");
        put_escaped(stream, "      <error message=\"inconclusive: ", result->reason,
                    "\"/>\n    </testcase>\n");
    }
    fputs("  </testsuite>\n</testsuites>\n", stream);
    return true;
}
