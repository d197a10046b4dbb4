/* The report on a terminal, and as a text file. */
#include "reports/prose.h"
#include "reports/report.h"

#include <inttypes.h>
#include <string.h>

enum { MARGIN = 16 };

static const char *colour_of(const Palette *palette, Verdict verdict)
{
    return verdict == VERDICT_FAIL   ? palette->bad
           : verdict == VERDICT_PASS ? palette->good
           : verdict > VERDICT_PASS  ? palette->doubtful
                                     : palette->faint;
}

static void print_verdict(FILE *stream, const Palette *palette, Verdict verdict, bool loud,
                          const char *text)
{
    g_autofree char *name =
        loud ? g_ascii_strup(verdict_name(verdict), -1) : g_strdup(verdict_name(verdict));
    g_autofree char *lead = g_strconcat(colour_of(palette, verdict), name, palette->reset, NULL);
    print_wrapped(stream, MARGIN, lead, (int)strlen(name), text);
}

static void print_heading(FILE *stream, const Palette *palette, const Suite *suite,
                          const Outcome *outcome, Verdict verdict, bool counts)
{
    const Requirement *requirement = outcome->requirement;
    g_autofree char *heading =
        g_strdup_printf("%s  (%s%s%s, clause %s)", requirement->id,
                        suite->sources[requirement->line].name, counts ? "" : ", not under test",
                        requirement->waiver ? ", waived" : "", requirement->clause);
    print_verdict(stream, palette, verdict,
                  counts && verdict > VERDICT_PASS && !requirement->waiver, heading);
    if (requirement->waiver)
        print_paragraph(stream, MARGIN, "", "Waived: %s", requirement->waiver);
}

static void print_finding(FILE *stream, const Suite *suite, const Finding *finding,
                          const char *capture)
{
    g_autofree char *time = g_strdup_printf("%12.3f s", time_seconds(finding->time));
    g_autofree char *context = finding_context(finding, suite);
    print_paragraph(stream, MARGIN, time, "%s%s%s", finding->message, capture ? ", in " : "",
                    capture ? capture : "");
    if (finding->about)
        print_paragraph(stream, MARGIN, "", "%s", finding->about);
    print_paragraph(stream, MARGIN, "", "%s", context);
}

void report_print_finding(FILE *stream, const Palette *palette, const Suite *suite,
                          const Outcome *outcome, const Finding *finding)
{
    print_heading(stream, palette, suite, outcome, finding->verdict, true);
    print_finding(stream, suite, finding, NULL);
}

static void print_outcome(const Result *result, FILE *stream, const Palette *palette,
                          const Outcome *outcome)
{
    fputc('\n', stream);
    print_heading(stream, palette, result->suite, outcome, outcome->verdict,
                  result_counts(result, outcome));
    print_paragraph(stream, MARGIN, "", "%s", outcome->requirement->says);
    for (guint i = 0; i < outcome->groups->len; i++) {
        const FindingGroup *group = outcome->groups->pdata[i];
        const CaptureRecord *record = result->captures->pdata[group->worst.capture];
        print_finding(stream, result->suite, &group->worst,
                      result->captures->len > 1 ? record->name : NULL);
        if (group->count > 1)
            print_paragraph(stream, MARGIN, "",
                            "This is the %s of %" PRIu64 " such findings, in %" PRIu64 " checks.",
                            group->worst.measurement.unit ? "worst" : "first", group->count,
                            outcome->checked);
    }
    g_autofree char *absence = describe_absence(outcome);
    g_autofree char *limits = outcome->worst.unit ? measurement_limits(&outcome->worst) : NULL;
    if (absence)
        print_paragraph(stream, MARGIN, "", "%s", absence);
    else if (!outcome->groups->len)
        print_paragraph(stream, MARGIN, "", "Checked %" PRIu64 " time%s%s%s%s%s.", outcome->checked,
                        outcome->checked == 1 ? "" : "s", limits ? "; worst " : "",
                        limits ? measurement_quantity(&outcome->worst, outcome->worst.value).text
                               : "",
                        limits ? ", against " : "", limits ? limits : "");
    if (outcome->called_off)
        print_paragraph(stream, MARGIN, "", "Begun but not judged %" PRIu64 " time%s.",
                        outcome->called_off, outcome->called_off == 1 ? "" : "s");
}

/* Names the rules that have this verdict, on a line or two. */
static void print_roll(const Result *result, FILE *stream, const Palette *palette, Verdict verdict)
{
    const Suite *suite = result->suite;
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < suite->requirements.count; i++) {
        const Outcome *outcome = &result->outcomes[i];
        const char *id = outcome->requirement->id, *slash = strchr(id, '/');
        if (outcome->verdict != verdict || !result_counts(result, outcome))
            continue;
        bool has_twin = (i > 0 && outcome[-1].requirement->id == id) ||
                        (i + 1 < suite->requirements.count && outcome[1].requirement->id == id);
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", slash ? slash + 1 : id);
        if (has_twin && result->role < 0)
            g_string_append_printf(names, "(%s)", suite->sources[outcome->requirement->line].name);
        if (outcome->called_off && verdict >= VERDICT_NOT_EXERCISED)
            g_string_append_printf(names, " [%" PRIu64 " of %" PRIu64 " judged]", outcome->checked,
                                   outcome->checked + outcome->called_off);
    }
    if (names->len)
        print_verdict(stream, palette, verdict, false, names->str);
}

static void print_capture(FILE *stream, const CaptureRecord *record, bool in_full)
{
    g_autofree char *start = describe_start(record);
    print_paragraph(stream, MARGIN, "capture", "%s: %s%s, %" PRIu64 " characters, times ± %s; %s",
                    record->name, record->synthetic ? "synthetic, " : "",
                    format_duration((double)record->end - (double)record->start).text,
                    record->characters, format_duration((double)record->uncertainty).text, start);
    if (in_full && record->sha256)
        print_paragraph(stream, MARGIN, "", "SHA-256 %s", record->sha256);
    for (guint i = 0; in_full && i < record->notes->len; i++)
        print_paragraph(stream, MARGIN, "", "%s", (const char *)record->notes->pdata[i]);
    if (record->damage || record->lost_samples)
        print_paragraph(stream, MARGIN, "damaged", "%s",
                        record->damage ? record->damage : "samples were lost");
}

static void print_options(FILE *stream, const Suite *suite, bool in_full)
{
    for (int assumed = 0; assumed <= 1; assumed++) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (const Option *option = suite->options.items;
             option < suite->options.items + suite->options.count; option++)
            if (assumed ? option->assumed && !option->given
                        : option->given || option->found || (in_full && !option->assumed))
                g_string_append_printf(text, "%s%s=%s%s", text->len ? "; " : "", option->name,
                                       option->value,
                                       option->found ? " (found in the capture)" : "");
        if (text->len)
            print_paragraph(stream, MARGIN, assumed ? "assumed" : "options", "%s", text->str);
    }
}

static void print_identity(FILE *stream, const Identity *identity)
{
    const char *const rows[][2] = {
        {"report", identity->number}, {"vendor", identity->vendor}, {"model", identity->model},
        {"serial number", identity->serial_number}, {"firmware", identity->firmware},
        {"lab", identity->lab}, {"operator", identity->operator}, {"tested", identity->tested}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        if (rows[i][1])
            print_paragraph(stream, MARGIN, rows[i][0], "%s", rows[i][1]);
}

void report_print(const Report *report, FILE *stream, const Palette *palette, bool every_rule)
{
    const Result *result = report->result;
    const Suite *suite = result->suite;
    print_identity(stream, report->identity);
    print_paragraph(stream, MARGIN, "suite", "%s: %s", suite->name, suite->title);
    if (result->role >= 0)
        print_paragraph(stream, MARGIN, "under test", "%s", suite->sources[result->role].name);
    print_options(stream, suite, every_rule);
    for (guint i = 0; i < result->captures->len; i++)
        print_capture(stream, result->captures->pdata[i], every_rule);
    Verdict least = every_rule ? VERDICT_NOT_APPLICABLE : VERDICT_INCONCLUSIVE;
    for (int verdict = VERDICT_FAIL; verdict >= (int)least; verdict--)
        for (const Outcome *outcome = result->outcomes;
             outcome < result->outcomes + suite->requirements.count; outcome++)
            if ((int)outcome->verdict == verdict && (every_rule || result_counts(result, outcome)))
                print_outcome(result, stream, palette, outcome);
    fputc('\n', stream);
    for (Verdict verdict = VERDICT_PASS; !every_rule && verdict > VERDICT_NOT_APPLICABLE; verdict--)
        print_roll(result, stream, palette, verdict);
    g_autofree char *coverage = describe_coverage(result);
    g_autofree char *summary = g_strdup_printf("%s Exercised: %s.", result->reason, coverage);
    fputs(every_rule ? "" : "\n", stream);
    print_verdict(stream, palette, result->verdict, true, summary);
}

bool write_text(const Report *report, FILE *stream, Error *error)
{
    (void)error;
    print_paragraph(stream, MARGIN, "markspace", "%s, %s", MARKSPACE_VERSION,
                    report_date(report).text);
    print_paragraph(stream, MARGIN, "command", "%s", report->command);
    report_print(report, stream, palette_for(false), true);
    return true;
}
