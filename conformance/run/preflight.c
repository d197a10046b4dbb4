/* Tries a capture's opening against the tap, before anything is judged. Each test needs the other
 * reading to be clearly right, since faulty equipment must still get its verdicts. */
#include "conformance/engine/judge.h"
#include "conformance/run/tap.h"
#include "decoders/detection/notes.h"
#include "decoders/detection/undriven.h"

enum { FILE_SIGNALS = 6000, LIVE_SIGNALS = 120, TRIAL_EVENTS = 600 };
#define LIVE_SPAN (3 * SECOND / 2)
/* As costs of readings: odds of 20 to 1, and of 150,000 to 1. */
#define LIKELY_GAIN 3
#define CLEAR_GAIN 12

/* With the polarity wrong, every pause looks like a BREAK. */
static double errors_of(const Detection *reading)
{
    return reading->faults + reading->parity_faults + reading->breaks;
}

/* A few characters prove little, and the ends of some that were cut prove nothing. */
static bool reads_cleanly(const Detection *reading, bool opens_busy)
{
    unsigned enough = !reading->usual_speed || opens_busy ? 12
                      : reading->gross < 0.015            ? 2
                      : reading->gross < 0.1              ? 5
                                                          : 12;
    return reading->characters >= enough && errors_of(reading) <= 0.1 && reading->scatter < 0.12;
}

static bool differs_in_speed(const Framing *found, const Framing *due)
{
    return found->baud < 0.88 * due->baud || found->baud > 1.12 * due->baud;
}

/* Many characters that frame as they should. BREAKs may be part of the protocol, and coarse samples
 * scatter the edges of any line. */
static bool frames_well(const Opening *opening, const Detection *reading)
{
    double sample = (double)opening->uncertainty / framing_unit(&reading->framing);
    double faults = sample > 0.4 ? 0.1 : 0.02;
    return reading->characters >= 12 && reading->faults + reading->parity_faults <= faults &&
           reading->breaks <= 0.5 && reading->scatter < 0.08 + sample / 2;
}

static Framing flipped(Framing framing)
{
    framing.inverted = !framing.inverted;
    return framing;
}

/* A line of few values may frame well either way up, its pauses and BREAKs changing places. It is
 * refused only on more evidence than that it has BREAKs at all; short of that it gets a note. */
static Framing weigh_polarity(Tap *tap, const Opening *opening, const Detection *as_due,
                              const char *channel)
{
    const Framing *due = &as_due->framing;
    Framing other_way = flipped(*due);
    Detection other = try_framing(opening, &other_way);
    if (!frames_well(opening, &other) ||
        other.short_stops > as_due->short_stops + other.characters / 10)
        return *due;
    double gain = framing_gain(opening, &other_way) - framing_gain(opening, due);
    if (gain > CLEAR_GAIN && (as_due->faults > other.faults || other.breaks > 0))
        return other_way;
    if (gain > LIKELY_GAIN)
        g_ptr_array_add(tap->notes,
                        g_strdup_printf("channel '%s' reads well the other way up too; if it is "
                                        "inverted, these verdicts are void",
                                        channel));
    return *due;
}

/* With the frame that is due, which tells even from a few characters. */
static Framing misfit_in_due_frame(const Opening *opening, const Detection *as_due)
{
    const Framing *due = &as_due->framing;
    bool opens_in_space = opening->first_level == due->inverted;
    Framing other_way = flipped(*due);
    Detection found = try_framing(opening, &other_way);
    if (opens_in_space && found.characters && errors_of(&found) == 0 && found.gross < 0.1 &&
        errors_of(as_due) >= 0.2)
        return other_way;
    found =
        detect_framing(opening, &(Framing){.bits = due->bits, .parity = due->parity, .stop = 1});
    bool opens_early = (double)(opening_edge(opening, 0) - opening->start) < framing_interval(due);
    bool explained = as_due->faults + as_due->breaks > 0 || as_due->scatter >= 0.08 ||
                     as_due->parity_faults >= 0.2;
    bool misfit = differs_in_speed(&found.framing, due) ||
                  (found.framing.inverted != due->inverted && opens_in_space);
    return explained && misfit && reads_cleanly(&found, opens_early) ? found.framing : *due;
}

/* With any frame, since the one that is due may have been found with the polarity wrong. */
static Framing misfit_in_any_frame(const Opening *opening, const Framing *due)
{
    Detection found = detect_framing(opening, &(Framing){0});
    bool sure = found.fits && !found.thin && !found.after_noise && !(found.later.baud > 0) &&
                frames_well(opening, &found) &&
                (found.different >= FEW_DIFFERENT || !differs_in_speed(&found.framing, due));
    return sure && framing_gain(opening, &found.framing) > framing_gain(opening, due) + CLEAR_GAIN
               ? found.framing
               : *due;
}

static bool is_misfit(const Framing *found, const Framing *due)
{
    return differs_in_speed(found, due) || found->inverted != due->inverted;
}

/* The speed and polarity that it clearly has, or else those that are due. */
static Framing find_misfit(Tap *tap, const Opening *opening, const Framing *due,
                           const char *channel)
{
    Detection as_due = try_framing(opening, due);
    if (frames_well(opening, &as_due))
        return weigh_polarity(tap, opening, &as_due, channel);
    if (opening->edges->len < 4)
        return *due;
    bool passable =
        errors_of(&as_due) < 0.2 && as_due.scatter < 0.08 && opening->first_level != due->inverted;
    Framing found = passable ? *due : misfit_in_due_frame(opening, &as_due);
    return is_misfit(&found, due) ? found : misfit_in_any_frame(opening, due);
}

static bool check_levels(Tap *tap, const Capture *capture, const ChannelPlan *plan,
                         const Opening *opening, const char *line, Error *error)
{
    const Framing *due = &plan->framing;
    const char *channel = capture_info(capture)->channels[plan->channel].name;
    Framing found = find_misfit(tap, opening, due, channel);
    if (!is_misfit(&found, due))
        return true;
    bool other_speed = differs_in_speed(&found, due), other_way = found.inverted != due->inverted;
    const char *remedy = due->inverted ? "leave out --invert" : "add --invert";
    if (!other_speed)
        return FAIL(error,
                    "%s: channel '%s' (%s) has the wrong polarity: it is inverted, and reads "
                    "well the other way up; %s",
                    capture_name(capture), channel, line, remedy);
    return FAIL(error,
                "%s: channel '%s' (%s) has the wrong speed: it runs at %s baud, and the suite "
                "expects %s; set the suite's speed with --set, or check the sample rate%s%s",
                capture_name(capture), channel, line, format_number(found.baud, 2).text,
                format_number(due->baud, 2).text,
                other_way ? "; its polarity is inverted too, so " : "", other_way ? remedy : "");
}

static bool check_line(Tap *tap, const Suite *suite, Capture *capture, size_t index, Error *error)
{
    const CaptureInfo *info = capture_info(capture);
    const ChannelPlan *plan = &tap->plans[index];
    const Channel *channel = &info->channels[plan->channel];
    const char *line =
        tap->view.one_wire ? "both lines" : suite->sources[tap->setup.source_of_plan[index]].name;
    if (channel->kind == CHANNEL_BYTES)
        return channel->framing.baud == 0 ||
               fabs(channel->framing.baud / plan->framing.baud - 1) < 0.12 ||
               FAIL(error,
                    "%s: channel '%s' (%s) has the wrong speed: it was recorded at %s baud, and "
                    "the suite expects %s; set the suite's speed with --set",
                    capture_name(capture), channel->name, line,
                    format_number(channel->framing.baud, 2).text,
                    format_number(plan->framing.baud, 2).text);
    g_auto(Opening) opening = opening_of(info, capture_preview(capture, 0, 0), plan->channel);
    if (!opening.edges->len && opening.first_level == plan->framing.inverted)
        g_ptr_array_add(tap->notes,
                        g_strdup_printf("channel '%s' (%s) opens with steady space: it may be "
                                        "inverted or not connected",
                                        channel->name, line));
    /* The tail of a character gives no event, but shows that the line was in use. */
    if (opening.edges->len && info->edges)
        tap->view.opens_busy |= opening.first_level == plan->framing.inverted ||
                                (double)(g_array_index(opening.edges, Time, 0) - info->start) <
                                    framing_interval(&plan->framing);
    if (!plan->has_breaks &&
        rests_at_space(info, capture_preview(capture, 0, 0), plan->channel, &plan->framing)) {
        g_ptr_array_add(tap->notes, note_resting(channel->name));
        return true;
    }
    return check_levels(tap, capture, plan, &opening, line, error);
}

static void keep_event(void *events, const Event *event)
{
    if (((GArray *)events)->len < TRIAL_EVENTS)
        g_array_append_vals(events, event, 1);
}

static GArray *opening_events(const Tap *tap, Capture *capture)
{
    GArray *events = g_array_new(FALSE, FALSE, sizeof(Event));
    g_autoptr(Placer) placer = tap_placer(tap, capture, keep_event, events);
    g_autoptr(Decoder) decoder = tap_decoder(tap, capture, placer_event, placer);
    const GPtrArray *preview = capture_preview(capture, 0, 0);
    for (guint i = 0; i < preview->len && events->len < TRIAL_EVENTS; i++)
        decoder_feed(decoder, preview->pdata[i]);
    placer_finish(placer, decoder_finish(decoder));
    return events;
}

/* Whether nearly every character of one plan is on the other too, before it has ended there. An
 * equipment that itself repeats what it is sent must first have received it, and so is later. */
static bool is_echoed(const GArray *events, unsigned plan, double interval, Time doubt)
{
    const Event *all = (const Event *)events->data;
    unsigned sent = 0, echoed = 0;
    for (guint i = 0; i < events->len; i++) {
        if (all[i].channel != plan || all[i].kind != EVENT_CHAR)
            continue;
        bool found = false;
        for (guint j = i > 2 ? i - 2 : 0; j < events->len && j < i + 8; j++)
            found |= all[j].channel == !plan && all[j].kind == EVENT_CHAR &&
                     all[j].value == all[i].value && all[j].time >= all[i].time - doubt &&
                     (double)(all[j].time - all[i].time - doubt) < 1.6 * interval;
        sent++;
        echoed += found;
    }
    return sent >= 3 && echoed >= 0.9 * sent;
}

static bool settle_echo(Tap *tap, const Suite *suite, const Profile *profile, const GArray *events,
                        Error *error)
{
    if (profile->echo)
        return !g_ascii_strcasecmp(profile->echo, "none") ||
               (tap->setup.echoed = suite_find_role(suite, profile->echo, error)) >= 0;
    bool first = is_echoed(events, 0, suite->interval, tap->view.uncertainty);
    bool second = is_echoed(events, 1, suite->interval, tap->view.uncertainty);
    if (first || second)
        tap->setup.echoed = tap->setup.source_of_plan[first ? 0 : 1];
    return true;
}

typedef struct {
    int met, broken; /* rules */
    uint64_t strays; /* events that had no legal step */
    bool opens_well;
} Fit;

/* Steps tell messages apart only by kind, and leave their contents to the rules. */
static bool is_stray(const Suite *suite, const Check *check)
{
    return check->form == FORM_STEP ||
           (suite->messages.lines && check->form == FORM_REQUIRE &&
            !suite->requirements.items[check->requirement].about_signal);
}

static Fit try_dialogue(const Tap *tap, const Suite *suite, const GArray *events)
{
    g_autoptr(Judge) judge =
        judge_new(suite, &tap->view, &tap->setup, suite->start, &(JudgeListeners){0});
    Time end = tap->view.start;
    for (guint i = 0; i < events->len; i++) {
        judge_event(judge, &g_array_index(events, Event, i));
        end = g_array_index(events, Event, i).time;
    }
    g_autoptr(Result) result = judge_finish(judge, end, TIME_NEVER);
    const CaptureRecord *record = result->captures->pdata[0];
    Fit fit = {.opens_well = record->opens_well && suite->openers.count};
    for (size_t i = 0; i < suite->requirements.count; i++) {
        if (suite->requirements.items[i].about_signal)
            continue;
        fit.met += result->outcomes[i].verdict == VERDICT_PASS;
        fit.broken += result->outcomes[i].verdict == VERDICT_FAIL;
    }
    for (size_t i = 0; i < suite->requirements.count; i++)
        for (guint g = 0; g < result->outcomes[i].groups->len; g++) {
            const FindingGroup *group = result->outcomes[i].groups->pdata[g];
            fit.strays += is_stray(suite, &suite->checks.items[group->check]) ? group->count : 0;
        }
    return fit;
}

static Tap swapped(const Tap *tap)
{
    Tap other = *tap;
    other.plans[0].channel = tap->plans[1].channel;
    other.plans[1].channel = tap->plans[0].channel;
    other.setup.echoed = tap->setup.echoed < 0 ? -1 : !tap->setup.echoed;
    return other;
}

/* One fault makes one or two strays, and a swap makes them at every turn. Format 1 has none, and
 * goes by its rules alone. */
static bool is_clearly_better(const Suite *suite, Fit turned, Fit as_mapped)
{
    if (suite->format > 1)
        return turned.met > as_mapped.met && turned.broken <= as_mapped.broken &&
               as_mapped.strays >=
                   4 * turned.strays + (turned.opens_well && !as_mapped.opens_well ? 1 : 3);
    return turned.met - turned.broken >= 2 * MAX(as_mapped.met - as_mapped.broken, 0) + 2 &&
           turned.met > as_mapped.met + 1 && 3 * turned.broken <= turned.met;
}

static bool check_direction(Tap *tap, const Suite *suite, const Capture *capture,
                            const Profile *profile, GArray *events, Error *error)
{
    Fit as_mapped = try_dialogue(tap, suite, events);
    if (suite->format > 1 && !as_mapped.strays && !tap->undirected)
        return true;
    for (guint i = 0; i < events->len; i++) {
        Event *event = &g_array_index(events, Event, i);
        event->channel ^= event->channel < 2;
    }
    Tap other = swapped(tap);
    Fit turned = try_dialogue(&other, suite, events);
    /* One side may simply have more rules than the other, so a faultless reading stands. */
    bool sound = (as_mapped.met || as_mapped.opens_well) && !as_mapped.broken && !as_mapped.strays;
    bool clearly = is_clearly_better(suite, turned, as_mapped);
    /* With nothing else to go by, the equipment under test is the one that the recorder heard. */
    bool tested_is_tx = profile->role && !g_ascii_strcasecmp(profile->role, suite->sources[0].name);
    bool turn =
        (clearly && !sound) ||
        (!profile->role && as_mapped.strays && !turned.strays && turned.met >= as_mapped.met) ||
        (tested_is_tx && turned.met + turned.broken >= as_mapped.met + as_mapped.broken - 1) ||
        (!profile->role && turned.met > as_mapped.met + 1 && turned.broken <= as_mapped.broken &&
         turned.strays <= as_mapped.strays);
    if (tap->undirected && turn)
        *tap = other;
    const Channel *channels = capture_info(capture)->channels;
    const Tap *right = tap->undirected ? tap : &other;
    g_autofree char *maps = g_strdup_printf(
        "--map %s=%s --map %s=%s", suite->sources[0].name, channels[right->plans[0].channel].name,
        suite->sources[1].name, channels[right->plans[1].channel].name);
    if (tap->undirected)
        g_ptr_array_add(tap->notes, g_strconcat("the directions were not given, and were taken as ",
                                                maps, NULL));
    else if (clearly && sound)
        g_ptr_array_add(
            tap->notes,
            g_strconcat("it also reads as a dialogue with the lines swapped: ", maps, NULL));
    return tap->undirected || !clearly || sound ||
           FAIL(error, "%s: the lines seem to be swapped: it reads as a dialogue only with %s",
                capture_name(capture), maps);
}

static void check_resolution(Tap *tap, const Suite *suite)
{
    for (size_t i = 0; i < suite->requirements.count && tap->view.edges; i++) {
        const Requirement *requirement = &suite->requirements.items[i];
        double baud = suite->sources[requirement->line].framing.baud;
        double doubt = 100 * time_seconds(tap->view.uncertainty) * baud;
        if (!(doubt > requirement->distortion_limit / 4))
            continue;
        g_ptr_array_add(
            tap->notes,
            g_strdup_printf("the sample rate is too low to decide the %g %% distortion limit of %s "
                            "well: one sample is %.1f %% of a unit; use %s or more",
                            requirement->distortion_limit, requirement->id, doubt,
                            format_rate(1000 * ceil(baud / requirement->distortion_limit)).text));
        return;
    }
}

void tap_preview(Capture *capture)
{
    bool live = capture_info(capture)->live;
    capture_preview(capture, live ? LIVE_SIGNALS : FILE_SIGNALS, live ? LIVE_SPAN : TIME_NEVER);
}

bool tap_preflight(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile,
                   Error *error)
{
    tap_preview(capture);
    for (size_t i = 0; i < tap->count && !tap->plans[i].is_lead; i++)
        if (!check_line(tap, suite, capture, i, error))
            return false;
    if (!capture_info(capture)->demodulated)
        check_resolution(tap, suite);
    if (suite->line_count != 2 || tap->view.one_wire)
        return true;
    g_autoptr(GArray) events = opening_events(tap, capture);
    if (!settle_echo(tap, suite, profile, events, error) ||
        !check_direction(tap, suite, capture, profile, events, error))
        return false;
    if (tap->setup.echoed >= 0 && !profile->echo)
        g_ptr_array_add(tap->notes,
                        g_strdup_printf("what the %s sends comes back on the other line, and that "
                                        "echo was left out (--echo none keeps it)",
                                        suite->sources[tap->setup.echoed].name));
    return true;
}
