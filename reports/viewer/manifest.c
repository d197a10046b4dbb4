#include "reports/viewer/manifest.h"

#include "reports/figures/figures.h"
#include "reports/report.h"

/* Times are kept to this share of a unit: the finer one unless there are many edges. */
#define FINE_SHARE 1e-6
#define COARSE_SHARE 1e-3
enum { MANY_EDGES = 1000000 };

static const Column edge_columns[] = {COLUMN(ShownEdge, time, TIME),
                                      COLUMN(ShownEdge, level, SMALL),
                                      COLUMN(ShownEdge, measured, SMALL),
                                      {0}};
static const Column event_columns[] = {COLUMN(ShownEvent, time, TIME),
                                       COLUMN(ShownEvent, end, NEAR),
                                       COLUMN(ShownEvent, earliest, NEAR),
                                       COLUMN(ShownEvent, latest, NEAR),
                                       COLUMN(ShownEvent, letter, SMALL),
                                       COLUMN(ShownEvent, kind, SMALL),
                                       COLUMN(ShownEvent, value, SMALL),
                                       COLUMN(ShownEvent, flags, SMALL),
                                       COLUMN(ShownEvent, distortion, SMALL),
                                       COLUMN(ShownEvent, stop, SMALL),
                                       {0}};
static const Column row_columns[] = {
    COLUMN(ShownRow, time, TIME),     COLUMN(ShownRow, end, NEAR),
    COLUMN(ShownRow, first, RISING),  COLUMN(ShownRow, count, SMALL),
    COLUMN(ShownRow, sender, SMALL),  COLUMN(ShownRow, meaning, SMALL),
    COLUMN(ShownRow, guessed, SMALL), {0}};
static const Column field_columns[] = {COLUMN(ShownField, first, RISING),
                                       COLUMN(ShownField, count, SMALL),
                                       COLUMN(ShownField, name, SMALL),
                                       COLUMN(ShownField, value, SMALL),
                                       {0}};
static const Column state_columns[] = {COLUMN(ShownState, time, TIME),
                                       COLUMN(ShownState, name, SMALL),
                                       COLUMN(ShownState, sure, SMALL),
                                       {0}};
static const Column sample_columns[] = {COLUMN(ShownSample, time, TIME),
                                        COLUMN(ShownSample, value, SMALL),
                                        COLUMN(ShownSample, joined, SMALL),
                                        {0}};
static const Column finding_columns[] = {
    COLUMN(ShownFinding, time, TIME),        COLUMN(ShownFinding, from, NEAR),
    COLUMN(ShownFinding, to, NEAR),          COLUMN(ShownFinding, verdict, SMALL),
    COLUMN(ShownFinding, rule, SMALL),       COLUMN(ShownFinding, track, SMALL),
    COLUMN(ShownFinding, message, SMALL),    COLUMN(ShownFinding, expected, SMALL),
    COLUMN(ShownFinding, observed, SMALL),   COLUMN(ShownFinding, about, SMALL),
    COLUMN(ShownFinding, value, LARGE),      COLUMN(ShownFinding, doubt, LARGE),
    COLUMN(ShownFinding, least, LARGE),      COLUMN(ShownFinding, most, LARGE),
    COLUMN(ShownFinding, value_text, SMALL), COLUMN(ShownFinding, least_text, SMALL),
    COLUMN(ShownFinding, most_text, SMALL),  COLUMN(ShownFinding, ruler, SMALL),
    COLUMN(ShownFinding, open, SMALL),       {0}};

static json_t *text(const char *value)
{
    g_autofree char *printable = text_printable(value ? value : "");
    return json_string(printable);
}

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static bool is_timed(const Track *track)
{
    return track->plan && !track->plan->is_lead && track->plan->framing.baud > 0;
}

static Time tick_for(const Contents *contents, const Track *track)
{
    if (!is_timed(track))
        return NANOSECOND;
    bool many = contents->edge_count > MANY_EDGES;
    double most = (many ? COARSE_SHARE : FINE_SHARE) * framing_unit(&track->plan->framing);
    Time tick = 1;
    while (10 * (double)tick <= most)
        tick *= 10;
    Time wider = tick * (5 * (double)tick <= most ? 5 : 2 * (double)tick <= most ? 2 : 1);
    /* Times on a coarser sample clock pack well as they are. */
    return many && wider > contents->uncertainty ? wider : tick;
}

/* The widest tick, if that adds to the capture's uncertainty; or else 0. */
static Time rounding_of(const Contents *contents)
{
    Time widest = 0;
    for (const Track *track = contents->tracks; track->plan; track++)
        widest = MAX(widest, tick_for(contents, track));
    return widest > contents->uncertainty ? widest : 0;
}

static json_t *quality_object(const Quality *quality, bool edges)
{
    QualityFigures figures = quality_figures(quality);
    return json_pack("{sI sI sI sI sI so so so}", "characters", (json_int_t)quality->characters,
                     "parityErrors", (json_int_t)quality->parity_errors, "framingErrors",
                     (json_int_t)quality->framing_errors, "breaks", (json_int_t)quality->breaks,
                     "glitches", (json_int_t)quality->glitches, "distortion",
                     number(edges ? figures.gross : NAN), "bias",
                     number(edges ? figures.bias : NAN), "speedError",
                     number(edges ? figures.speed_error : NAN));
}

static json_t *framing_object(const Track *track)
{
    if (!is_timed(track))
        return json_null();
    const Framing *framing = &track->plan->framing;
    return json_pack("{sf ss si sb sf sf sb}", "baud", framing->baud, "frame",
                     framing_label(framing).text, "bits", framing->bits, "parity",
                     framing->parity != 'N', "unit", framing_unit(framing) / (double)SECOND,
                     "interval", framing_interval(framing) / (double)SECOND, "inverted",
                     framing->inverted);
}

static json_t *thresholds_array(const Track *track)
{
    json_t *array = json_array();
    if (isfinite(track->thresholds[0]))
        json_array_append_new(array, json_real(track->thresholds[0]));
    if (isfinite(track->thresholds[1]) && track->thresholds[1] > track->thresholds[0])
        json_array_append_new(array, json_real(track->thresholds[1]));
    return array;
}

static json_t *track_object(const Contents *contents, const Track *track)
{
    const CaptureInfo *info = capture_info(contents->capture);
    const Channel *channel = track->plan ? &info->channels[track->plan->channel] : NULL;
    const char *kind = !channel                         ? "timeouts"
                       : track->plan->is_lead           ? "lead"
                       : channel->kind == CHANNEL_BYTES ? "bytes"
                       : info->edges                    ? "edges"
                                                        : "drawn";
    const char *name = !channel                       ? "timeouts"
                       : track->source == SHARED_WIRE ? "line"
                       : track->source >= 0           ? contents->suite->sources[track->source].name
                                                      : channel->name;
    double limit = track->source >= 0 ? distortion_limit(contents->suite, track->source) : NAN;
    Time tick = tick_for(contents, track);
    return json_pack("{so so ss sb so so so so so so so so so so}", "name", text(name), "channel",
                     text(channel ? channel->name : ""), "kind", kind, "fiveBit", track->five_bit,
                     "framing", framing_object(track), "quality",
                     quality_object(&track->quality, info->edges), "limit", number(limit),
                     "thresholds", thresholds_array(track), "edges",
                     pack_table(track->edges, edge_columns, tick), "events",
                     pack_table(track->events, event_columns, tick), "glitches",
                     pack_table(track->glitches, event_columns, tick), "rows",
                     pack_table(track->rows, row_columns, tick), "fields",
                     pack_table(track->fields, field_columns, tick), "samples",
                     pack_table(track->samples, sample_columns, tick));
}

static json_t *machines_array(const Contents *contents)
{
    json_t *array = json_array();
    for (int i = 0; contents->suite && i < contents->suite->machine_count; i++)
        json_array_append_new(
            array, json_pack("{so so}", "name", text(contents->suite->machines[i].name), "states",
                             pack_table(contents->states[i], state_columns, NANOSECOND)));
    return array;
}

static json_t *rules_array(const Result *result)
{
    json_t *array = json_array();
    for (size_t i = 0; result && i < result->suite->requirements.count; i++) {
        const Requirement *rule = &result->suite->requirements.items[i];
        json_array_append_new(array,
                              json_pack("{so so so so so sb sb}", "id", text(rule->id), "role",
                                        text(result->suite->sources[rule->line].name), "clause",
                                        text(rule->clause), "says", text(rule->says), "waiver",
                                        text(rule->waiver), "counts",
                                        result_counts(result, &result->outcomes[i]), "distortion",
                                        !isnan(rule->distortion_limit)));
    }
    return array;
}

static json_t *check_object(const Result *result)
{
    if (!result)
        return json_null();
    const Suite *suite = result->suite;
    g_autofree char *coverage = describe_coverage(result);
    g_autofree char *start = describe_start(result->captures->pdata[0]);
    return json_pack("{so so so ss so so so}", "suite", text(suite->name), "title",
                     text(suite->title), "document", text(suite->document), "verdict",
                     verdict_name(result->verdict), "reason", text(result->reason), "coverage",
                     text(coverage), "start", text(start));
}

/* How each value is shown, and every name that a search may call one by. */
static json_t *code_object(const Names *names)
{
    json_t *labels = json_array(), *printing = json_array(), *values = json_array();
    for (unsigned value = 0; value < CHARACTER_VALUES; value++) {
        json_array_append_new(labels, text(names_label(names, value).text));
        json_array_append_new(printing, json_boolean(names_is_text(names, value)));
    }
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    names_list(names, words);
    for (guint i = 0; i < words->len; i++)
        json_array_append_new(
            values, json_pack("[o i]", text(words->pdata[i]), names_value(names, words->pdata[i])));
    return json_pack("{so so so}", "labels", labels, "printing", printing, "names", values);
}

static json_t *codes_object(const Suite *suite)
{
    return json_pack("{so so so}", "usual", code_object(suite ? suite->names : NULL), "fiveBit",
                     code_object(baudot_shared_names()), "hex",
                     suite ? json_boolean(suite->messages.hex) : json_null());
}

static json_t *capture_object(const Contents *contents, const char *command)
{
    const CaptureInfo *info = capture_info(contents->capture);
    json_t *notes = json_array();
    for (guint i = 0; i < contents->notes->len; i++)
        json_array_append_new(notes, text(contents->notes->pdata[i]));
    return json_pack("{so ss sb sf sf sf sf ss so so so so ss}", "name",
                     text(capture_name(contents->capture)), "format", info->format, "synthetic",
                     info->synthetic, "from", time_seconds(contents->from), "to",
                     time_seconds(contents->to), "uncertainty", time_seconds(contents->uncertainty),
                     "rounding", time_seconds(rounding_of(contents)), "rate",
                     info->samplerate > 0 ? format_rate(info->samplerate).text : "", "analogUnit",
                     text(info->analog_unit), "damage", text(contents->damage), "notes", notes,
                     "command", text(command), "tool", "markspace " MARKSPACE_VERSION);
}

json_t *manifest_new(const Contents *contents, const Result *result, const char *command)
{
    json_t *tracks = json_array(), *verdicts = json_array();
    Time finest = MICROSECOND;
    for (size_t i = 0; i < contents->track_count; i++) {
        const Track *track = &contents->tracks[i];
        json_array_append_new(tracks, track_object(contents, track));
        finest = is_timed(track) ? MIN(finest, tick_for(contents, track)) : finest;
    }
    for (Verdict verdict = 0; verdict < VERDICTS; verdict++)
        json_array_append_new(verdicts, json_string(verdict_name(verdict)));
    const GString *texts = contents->texts.all;
    return json_pack("{so so so so so so so so so}", "capture", capture_object(contents, command),
                     "check", check_object(result), "codes", codes_object(contents->suite), "rules",
                     rules_array(result), "verdicts", verdicts, "tracks", tracks, "machines",
                     machines_array(contents), "findings",
                     pack_table(contents->findings, finding_columns, finest), "texts",
                     pack_bytes(texts->str, texts->len));
}
