#include "reports/viewer/findings.h"

#include "reports/figures/figures.h"

static int64_t millionths(double value)
{
    return isfinite(value) ? llround(CLAMP(value, -1e9, 1e9) * 1e6) : 0;
}

static int32_t quantity_text(Texts *texts, const Measurement *measurement, double value)
{
    return isnan(value) ? 0 : text_number(texts, measurement_quantity(measurement, value).text);
}

static void add_measurement(Contents *contents, const Finding *finding, ShownFinding *shown)
{
    const Measurement *measurement = &finding->measurement;
    Texts *texts = &contents->texts;
    shown->value = millionths(measurement->value);
    shown->doubt = millionths(measurement->uncertainty);
    shown->least = millionths(measurement->min);
    shown->most = millionths(measurement->max);
    shown->value_text = quantity_text(texts, measurement, measurement->value);
    shown->least_text = quantity_text(texts, measurement, measurement->min);
    shown->most_text = quantity_text(texts, measurement, measurement->max);
    shown->open = measurement->at_least;
    Ruler ruler;
    shown->ruler = place_ruler(contents->suite, finding, &ruler);
    if (shown->ruler) {
        shown->from = ruler.from;
        shown->to = ruler.to;
    }
}

void findings_add(Contents *contents, const Outcome *outcome, const Finding *finding)
{
    if (finding->time < contents->from || finding->time > contents->to) {
        contents->findings_outside++;
        return;
    }
    if (contents->findings->len == VIEW_FINDINGS) {
        contents->full_at = MIN(contents->full_at, finding->time);
        return;
    }
    const Requirement *rule = outcome->requirement;
    int source = finding->focus >= 0 ? finding->evidence[finding->focus].channel : rule->line;
    Texts *texts = &contents->texts;
    ShownFinding shown = {.time = finding->time,
                          .from = finding->span_from,
                          .to = finding->span_to,
                          .verdict = (int32_t)finding->verdict,
                          .rule = (int32_t)(rule - contents->suite->requirements.items),
                          .track = source == SHARED_WIRE ? -1 : contents_track_of(contents, source),
                          .message = text_number(texts, finding->message),
                          .expected = text_number(texts, finding->expected),
                          .observed = text_number(texts, finding->observed),
                          .about = text_number(texts, finding->about)};
    if (finding->measurement.unit)
        add_measurement(contents, finding, &shown);
    g_array_append_val(contents->findings, shown);
}

static int time_order(const void *a, const void *b)
{
    Time first = ((const ShownFinding *)a)->time, second = ((const ShownFinding *)b)->time;
    return (first > second) - (first < second);
}

void findings_finish(Contents *contents, const Result *result)
{
    GArray *findings = contents->findings;
    /* A failed checksum can put a rule's findings in doubt after they were made. */
    for (guint i = 0; i < findings->len; i++) {
        ShownFinding *shown = &g_array_index(findings, ShownFinding, i);
        shown->verdict = MIN(shown->verdict, (int32_t)result->outcomes[shown->rule].verdict);
    }
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + result->suite->requirements.count; outcome++)
        for (guint i = 0; i < outcome->findings->len; i++)
            findings_add(contents, outcome, outcome->findings->pdata[i]);
    g_array_sort(findings, time_order);
}
