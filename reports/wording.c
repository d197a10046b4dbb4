/* What every report says in the same words. */
#include "reports/report.h"

#include <time.h>

Label report_date(const Report *report)
{
    Label date = {""};
    struct tm parts;
    if (gmtime_r(&(time_t){report->issued}, &parts))
        strftime(date.text, sizeof date.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return date;
}

char *describe_coverage(const Result *result)
{
    Tally tally = result_tally(result);
    return g_strdup_printf("%u of %u applicable rules", tally.exercised, tally.applicable);
}

char *describe_start(const CaptureRecord *record)
{
    if (record->started_idle)
        return g_strdup("taken as idle at the start, and judged from there");
    if (record->fails_from_idle)
        return g_strdup_printf("in an unknown state at the start. If it was idle, %s would fail; "
                               "to say that it was, --set start=idle",
                               record->fails_from_idle);
    if (record->judged_from == TIME_NEVER)
        return g_strdup(
            "in an unknown state at the start, which nothing later told; if it was idle, "
            "--set start=idle");
    return g_strdup_printf("in an unknown state at the start, and judged from %.3f s",
                           time_seconds(record->judged_from));
}

char *describe_absence(const Outcome *outcome)
{
    const Requirement *requirement = outcome->requirement;
    if (outcome->verdict == VERDICT_NOT_APPLICABLE && requirement->line == SHARED_WIRE)
        return g_strconcat("It applies only where ", requirement->not_applicable, ".", NULL);
    if (outcome->verdict == VERDICT_NOT_APPLICABLE)
        return g_strconcat(
            "The options rule it out. Its condition is: ", requirement->not_applicable, NULL);
    if (outcome->verdict == VERDICT_NOT_OBSERVABLE)
        return g_strconcat("It cannot be seen here: ", outcome->reason, ".", NULL);
    if (outcome->verdict == VERDICT_NOT_EXERCISED)
        return g_strconcat(
            outcome->called_off ? "It was begun, but never judged." : "It never came up.",
            *requirement->exercise ? " To exercise it: " : "", requirement->exercise, NULL);
    return NULL;
}
