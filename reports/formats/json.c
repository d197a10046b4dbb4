/* The report for programs. docs/schemas/report.schema.json describes it. */
#include "reports/report.h"

#include <jansson.h>

static json_t *text(const char *value)
{
    g_autofree char *valid = value ? g_utf8_make_valid(value, -1) : NULL;
    return valid ? json_string(valid) : json_null();
}

static json_t *number(double value)
{
    return isfinite(value) ? json_real(round(value * 1e9) / 1e9) : json_null();
}

static json_t *seconds(Time time)
{
    return time == TIME_NEVER ? json_null() : number(time_seconds(time));
}

static json_t *count(uint64_t value)
{
    return json_integer((json_int_t)value);
}

/* A limit that there is none of is left out. */
static void add_measurement(json_t *object, const Measurement *measurement)
{
    if (!measurement->unit)
        return;
    json_object_set_new(object, "measured", number(measurement->value));
    json_object_set_new(object, "uncertainty", number(measurement->uncertainty));
    if (!isnan(measurement->min))
        json_object_set_new(object, "min", number(measurement->min));
    if (!isnan(measurement->max))
        json_object_set_new(object, "max", number(measurement->max));
    json_object_set_new(object, "unit", text(measurement->unit));
    json_object_set_new(object, "margin", number(measurement_margin(measurement)));
    if (measurement->at_least)
        json_object_set_new(object, "at_least", json_true());
}

static json_t *finding_object(const Suite *suite, const Finding *finding)
{
    g_autofree char *context = finding_context(finding, suite);
    json_t *object =
        json_pack("{so so so so so so so}", "time_s", seconds(finding->time), "verdict",
                  text(verdict_name(finding->verdict)), "capture", count(finding->capture),
                  "message", text(finding->message), "expected", text(finding->expected),
                  "observed", text(finding->observed), "context", text(context));
    add_measurement(object, &finding->measurement);
    if (finding->about)
        json_object_set_new(object, "about", text(finding->about));
    return object;
}

static json_t *requirement_object(const Result *result, const Outcome *outcome)
{
    const Requirement *requirement = outcome->requirement;
    json_t *findings = json_array(), *groups = json_array();
    json_t *worst = outcome->worst.unit ? json_object() : json_null();
    add_measurement(worst, &outcome->worst);
    for (guint i = 0; i < outcome->findings->len; i++)
        json_array_append_new(findings, finding_object(result->suite, outcome->findings->pdata[i]));
    for (guint i = 0; i < outcome->groups->len; i++) {
        const FindingGroup *group = outcome->groups->pdata[i];
        json_array_append_new(groups, json_pack("{so so}", "count", count(group->count), "worst",
                                                finding_object(result->suite, &group->worst)));
    }
    g_autofree char *absence = describe_absence(outcome);
    return json_pack(
        "{so so so ss so ss sb so so so so so so so so so}", "id", text(requirement->id), "role",
        text(result->suite->sources[requirement->line].name), "clause", text(requirement->clause),
        "level", requirement->advised ? "advised" : "required", "says", text(requirement->says),
        "verdict", verdict_name(outcome->verdict), "under_test", result_counts(result, outcome),
        "reason", text(absence), "waiver", text(requirement->waiver), "checked",
        count(outcome->checked), "broken", count(outcome->broken), "undecided",
        count(outcome->undecided), "called_off", count(outcome->called_off), "worst", worst,
        "findings", findings, "groups", groups);
}

static json_t *capture_object(const Suite *suite, const CaptureRecord *record)
{
    json_t *channels = json_object(), *notes = json_array();
    for (int source = 0; source < suite->source_count; source++)
        json_object_set_new(channels, suite->sources[source].name, text(record->channels[source]));
    for (guint i = 0; i < record->notes->len; i++)
        json_array_append_new(notes, text(record->notes->pdata[i]));
    return json_pack(
        "{so so so sb so so so sb sb ss so so so sb so so so}", "name", text(record->name),
        "sha256", text(record->sha256), "format", text(record->format), "synthetic",
        record->synthetic, "start_s", seconds(record->start), "end_s", seconds(record->end),
        "uncertainty_s", json_real(time_seconds(record->uncertainty)), "edges", record->edges,
        "one_wire", record->one_wire, "start", record->started_idle ? "idle" : "unknown",
        "judged_from_s", seconds(record->judged_from), "fails_from_idle",
        text(record->fails_from_idle), "characters", count(record->characters), "lost_samples",
        record->lost_samples, "damage", text(record->damage), "channels", channels, "notes", notes);
}

static json_t *longest_pulse(const PulseTally *tally)
{
    return number(tally->count ? time_seconds(tally->longest) : NAN);
}

static json_t *sender_object(const Result *result, int line)
{
    const Quality *quality = &result->quality[line];
    const ResponseTimes *times = &result->responses[line];
    QualityFigures figures = quality_figures(quality);
    bool edges = false;
    for (guint i = 0; i < result->captures->len; i++)
        edges |= ((const CaptureRecord *)result->captures->pdata[i])->edges;
    return json_pack(
        "{so so so so so so so so so so so so so so}", "role",
        text(result->suite->sources[line].name), "characters", count(quality->characters),
        "parity_errors", count(quality->parity_errors), "framing_errors",
        count(quality->framing_errors), "breaks", count(quality->breaks), "glitches",
        count(quality->glitches), "bounces", count(quality->bounces.count), "longest_bounce_s",
        longest_pulse(&quality->bounces), "gaps", count(quality->gaps.count), "longest_gap_s",
        longest_pulse(&quality->gaps), "distortion_pct", number(edges ? figures.gross : NAN),
        "bias_pct", number(edges ? figures.bias : NAN), "speed_error_pct",
        number(edges ? figures.speed_error : NAN), "response_ms",
        times->count
            ? json_pack("{so so so so}", "count", count(times->count), "min", number(times->least),
                        "mean", number(times->sum / (double)times->count), "max",
                        number(times->most))
            : json_null());
}

static json_t *remarks_array(const Remark *remarks, size_t total)
{
    json_t *array = json_array();
    for (size_t i = 0; i < total; i++)
        json_array_append_new(array, json_pack("{so so}", "clause", text(remarks[i].clause), "says",
                                               text(remarks[i].text)));
    return array;
}

static json_t *suite_object(const Suite *suite)
{
    json_t *files = json_array(), *options = json_array();
    for (const SuiteFile *file = suite->files.items; file < suite->files.items + suite->files.count;
         file++)
        json_array_append_new(
            files, json_pack("{so ss}", "name", text(file->name), "sha256", file->sha256));
    for (const Option *option = suite->options.items;
         option < suite->options.items + suite->options.count; option++)
        json_array_append_new(options,
                              json_pack("{so so sb sb sb}", "name", text(option->name), "value",
                                        text(option->value), "given", option->given, "assumed",
                                        option->assumed && !option->given, "found", option->found));
    return json_pack("{so so so so so so so}", "name", text(suite->name), "title",
                     text(suite->title), "document", text(suite->document), "files", files,
                     "options", options, "assumptions",
                     remarks_array(suite->assumptions.items, suite->assumptions.count),
                     "untestable", remarks_array(suite->untestable.items, suite->untestable.count));
}

static json_t *identity_object(const Identity *identity)
{
    return json_pack("{so so so so so so so so so so so so so}", "vendor", text(identity->vendor),
                     "model", text(identity->model), "serial_number", text(identity->serial_number),
                     "firmware", text(identity->firmware), "description",
                     text(identity->description), "number", text(identity->number), "lab",
                     text(identity->lab), "operator", text(identity->operator), "customer",
                     text(identity->customer), "location", text(identity->location), "tested",
                     text(identity->tested), "signatory", text(identity->signatory), "remarks",
                     text(identity->remarks));
}

bool write_json(const Report *report, FILE *stream, Error *error)
{
    const Result *result = report->result;
    const Suite *suite = result->suite;
    json_t *captures = json_array(), *senders = json_array(), *requirements = json_array();
    for (guint i = 0; i < result->captures->len; i++)
        json_array_append_new(captures, capture_object(suite, result->captures->pdata[i]));
    for (int line = 0; line < suite->line_count; line++)
        json_array_append_new(senders, sender_object(result, line));
    for (size_t i = 0; i < suite->requirements.count; i++)
        json_array_append_new(requirements, requirement_object(result, &result->outcomes[i]));
    Tally tally = result_tally(result);
    json_t *root =
        json_pack("{si ss so so sb so so ss ss so so so so so so}", "format", 1, "result",
                  verdict_name(result->verdict), "reason", text(result->reason), "role",
                  text(result->role < 0 ? NULL : suite->sources[result->role].name), "strict",
                  result->strict, "applicable", count(tally.applicable), "exercised",
                  count(tally.exercised), "tool", "markspace " MARKSPACE_VERSION, "issued",
                  report_date(report).text, "command", text(report->command), "identity",
                  identity_object(report->identity), "suite", suite_object(suite), "captures",
                  captures, "senders", senders, "requirements", requirements);
    if (!root)
        return FAIL(error, "the report could not be put into JSON");
    json_dumpf(root, stream, JSON_INDENT(1) | JSON_REAL_PRECISION(15));
    fputc('\n', stream);
    json_decref(root);
    return true;
}
