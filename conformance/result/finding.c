#include "conformance/result/finding.h"
#include "decoders/trace/notation_writer.h"

#include <string.h>

/* How much of the evidence is spelled out on each side of the fault. */
enum { CONTEXT_BEFORE = 8 };

Label measurement_quantity(const Measurement *measurement, double value)
{
    if (!strcmp(measurement->unit, "ms"))
        return format_duration(value * (double)MILLISECOND);
    Label label = format_number(value, fabs(value) < 0.1 ? 4 : 2);
    g_strlcat(label.text, *measurement->unit ? " %" : "", sizeof label.text);
    return label;
}

char *measurement_limits(const Measurement *measurement)
{
    Label min = measurement_quantity(measurement, measurement->min);
    Label max = measurement_quantity(measurement, measurement->max);
    if (isnan(measurement->min) || isnan(measurement->max))
        return isnan(measurement->min) ? g_strconcat("at most ", max.text, NULL)
                                       : g_strconcat("at least ", min.text, NULL);
    return measurement->min == measurement->max ? g_strconcat("exactly ", min.text, NULL)
                                                : g_strconcat(min.text, " to ", max.text, NULL);
}

void finding_copy(Finding *into, const Finding *from)
{
    *into = *from;
    into->message = g_strdup(from->message);
    into->expected = g_strdup(from->expected);
    into->observed = g_strdup(from->observed);
    into->about = g_strdup(from->about);
}

void finding_clear(Finding *finding)
{
    g_clear_pointer(&finding->message, g_free);
    g_clear_pointer(&finding->expected, g_free);
    g_clear_pointer(&finding->observed, g_free);
    g_clear_pointer(&finding->about, g_free);
}

bool finding_is_worse(const Measurement *candidate, const Finding *than)
{
    return measurement_margin(candidate) < measurement_margin(&than->measurement);
}

/* To the millisecond, or on a fast line to two or three figures. */
static Label rough_duration(Time duration)
{
    double step = fmin((double)MILLISECOND, pow(10, floor(log10((double)duration)) - 1));
    return format_duration(step * round((double)duration / step));
}

char *finding_context(const Finding *finding, const Suite *suite)
{
    GString *text = g_string_new(NULL);
    NotationWriter writer = notation_writer(text, suite->names);
    int first =
        MAX(0, (finding->focus >= 0 ? finding->focus : finding->evidence_count - EVIDENCE_AFTER) -
                   CONTEXT_BEFORE);
    bool marked = finding->focus >= 0;
    for (int i = first; i < finding->evidence_count; i++) {
        const Event *event = &finding->evidence[i], *before = i > first ? event - 1 : NULL;
        if (!marked && event->time >= finding->time) {
            notate_word(&writer, "»silence«");
            marked = true;
        }
        if (!before || before->channel != event->channel) {
            g_autofree char *who =
                g_strconcat(before ? "| " : "", suite->sources[event->channel].name, ":", NULL);
            notate_word(&writer, who);
        }
        if (before && (double)(event->time - before->end) > suite->interval / 4)
            notate_word(&writer, rough_duration(event->time - before->end).text);
        if (i != finding->focus) {
            notate_event(&writer, event);
            continue;
        }
        g_autoptr(GString) word = g_string_new("»");
        NotationWriter alone = notation_writer(word, suite->names);
        notate_event(&alone, event);
        notate_word(&writer, g_string_append(word, "«")->str);
    }
    if (!marked)
        notate_word(&writer, "»silence«");
    return g_string_free(text, FALSE);
}

const char *verdict_name(Verdict verdict)
{
    static const char *const names[] = {"not-applicable", "not-observable", "not-exercised", "pass",
                                        "inconclusive",   "warn",           "fail"};
    return names[verdict];
}
