/* Chooses the stretch of the line that shows a finding, and what to measure on it. */
#include "reports/figures/figures.h"

#include <string.h>

/* The room that a character gets where no measurement sets the scale, in points. */
enum { CHARACTER_ROOM = 48 };

static const Event *focus_of(const Finding *finding)
{
    return finding->focus >= 0 ? &finding->evidence[finding->focus] : NULL;
}

/* Whether the evidence stops because enough was kept, and not because the capture did. */
static bool stops_short(const Finding *finding)
{
    int count = finding->evidence_count;
    return count == G_N_ELEMENTS(finding->evidence) ||
           (count > EVIDENCE_AFTER &&
            finding->evidence[count - EVIDENCE_AFTER].time > finding->time);
}

static Lane lane_for(const Result *result, const Finding *finding, int index)
{
    const CaptureRecord *record = result->captures->pdata[finding->capture];
    const Source *source = &result->suite->sources[index];
    int count = finding->evidence_count;
    Lane lane = {.framing = source->framing,
                 .is_lead = index >= result->suite->line_count,
                 .known_from = count > EVIDENCE_BEFORE ? finding->evidence[0].time : record->start,
                 .known_to =
                     stops_short(finding) ? finding->evidence[count - 1].time : record->end};
    if (!lane.is_lead && record->channels[index])
        lane.name = source->name;
    for (const Event *event = finding->evidence; event < finding->evidence + count; event++) {
        if (event->channel != index)
            continue;
        lane.name = source->name;
        lane.known_to = MAX(lane.known_to, event->end);
    }
    return lane;
}

static Time from_milliseconds(double value)
{
    return llround(CLAMP(value * (double)MILLISECOND, (double)-DAY, (double)DAY));
}

bool place_ruler(const Suite *suite, const Finding *finding, Ruler *ruler)
{
    const Measurement *measurement = &finding->measurement;
    const Event *focus = focus_of(finding);
    if (!measurement->unit || strcmp(measurement->unit, "ms"))
        return false;
    Time length = from_milliseconds(measurement->value), from = finding->span_from;
    if (llabs(finding->span_to - from - length) > MICROSECOND) {
        /* The span is a whole character, of which only the stop interval was measured. */
        const Framing *framing = focus ? &suite->sources[focus->channel].framing : NULL;
        if (!focus || focus->kind != EVENT_CHAR ||
            !(fabs(focus->stop - (double)length / framing_unit(framing)) < 0.01))
            return false;
        from = focus->time + llround((1 + framing_word_bits(framing)) * framing_unit(framing));
    }
    *ruler = (Ruler){
        .from = from,
        .to = from + length,
        .least = isnan(measurement->min) ? -TIME_NEVER : from + from_milliseconds(measurement->min),
        .most = isnan(measurement->max) ? TIME_NEVER : from + from_milliseconds(measurement->max),
        .open = measurement->at_least};
    return true;
}

/* The span and the nearer limit, with a character or so on each side. */
static void frame_ruler(Waveform *waveform, const Ruler *ruler, Time interval)
{
    bool low = fabs((double)ruler->to - (double)ruler->least) <
               fabs((double)ruler->to - (double)ruler->most);
    Time limit = low ? ruler->least : ruler->most != TIME_NEVER ? ruler->most : ruler->to;
    Time from = MIN(MIN(ruler->from, ruler->to), limit);
    Time to = MAX(MAX(ruler->from, ruler->to), limit);
    Time margin = MAX((to - from) / 7, (to - from > 2 * interval ? 22 : 11) * interval / 10);
    waveform->from = from - margin;
    waveform->to = to + margin;
}

/* What led up to the fault, back to the event before it if that is not too far. */
static void frame_fault(Waveform *waveform, const Finding *finding, Time interval, double width)
{
    const Event *focus = waveform->focus;
    Time room = llround(width / CHARACTER_ROOM * (double)interval);
    Time from = MIN(finding->span_from, finding->time);
    Time to = MAX(finding->span_to, focus ? focus->end : finding->time);
    for (int i = finding->evidence_count; i-- > 0;) {
        if (finding->evidence[i].time >= from)
            continue;
        if (!focus || to - finding->evidence[i].time < 2 * room)
            from = finding->evidence[i].time;
        break;
    }
    waveform->to = to + MAX(room / 5, (to - from) / 10);
    waveform->from = MIN(from - MAX(interval / 4, (to - from) / 10), waveform->to - room);
    /* Room that the evidence cannot fill is better spent on what came next. */
    Time spare = MIN(from, finding->evidence[0].time) - interval / 4 - waveform->from;
    if (finding->evidence_count && spare > 0 && to - from < room) {
        waveform->from += spare;
        waveform->to += spare;
    }
}

Drawing *figure_evidence(const Result *result, const Finding *finding, double width)
{
    const Suite *suite = result->suite;
    Lane lanes[SOURCE_LIMIT];
    for (int i = 0; i < suite->source_count; i++)
        lanes[i] = lane_for(result, finding, i);
    Waveform waveform = {.lanes = lanes,
                         .lane_count = (size_t)suite->source_count,
                         .events = finding->evidence,
                         .event_count = (size_t)finding->evidence_count,
                         .names = suite->names,
                         .unknown = "no record",
                         .focus = focus_of(finding)};
    Time interval = llround(suite->interval);
    g_autofree char *measured = NULL, *allowed = NULL;
    Ruler ruler;
    if (place_ruler(suite, finding, &ruler)) {
        const Measurement *measurement = &finding->measurement;
        g_autofree char *limits = measurement_limits(measurement);
        measured = g_strconcat(ruler.open ? "more than " : "measured ",
                               measurement_quantity(measurement, measurement->value).text, NULL);
        allowed = g_strconcat("allowed: ", limits, NULL);
        ruler.measured = measured;
        ruler.allowed = allowed;
        waveform.ruler = &ruler;
        frame_ruler(&waveform, &ruler, interval);
    } else {
        waveform.moment = waveform.focus ? NULL : &finding->time;
        frame_fault(&waveform, finding, interval, width);
    }
    Drawing *drawing = drawing_new(width, 0);
    draw_waveform(drawing, &waveform);
    return drawing;
}
