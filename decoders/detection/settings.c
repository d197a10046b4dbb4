#include "decoders/detection/settings.h"

#include "decoders/detection/detect.h"

enum { SURVEY_LIMIT = 256, FILE_SIGNALS = 200000, LIVE_SIGNALS = 120, LEAD_EDGES = 64 };
#define LIVE_SPAN (10 * SECOND)
#define DOUBTFUL_FAULTS 0.05

typedef struct {
    int index;
    const Channel *channel;
    Framing given; /* by the user, or else by the source */
    Opening opening;
    Detection found;
} Probe;

void settings_clear(Settings *settings)
{
    g_clear_pointer(&settings->plans, g_array_unref);
    g_clear_pointer(&settings->notes, g_ptr_array_unref);
}

static bool select_channels(Capture *capture, const char *const *names, GArray *probes,
                            Error *error)
{
    const CaptureInfo *info = capture_info(capture);
    size_t count = names ? g_strv_length((char **)names) : info->channel_count;
    for (size_t i = 0; i < count; i++) {
        int index = names ? capture_find_channel(capture, names[i], error) : (int)i;
        if (index < 0)
            return false;
        const Channel *channel = &info->channels[index];
        if (channel->selected || (!names && channel->same_as != index))
            continue;
        if (probes->len == SURVEY_LIMIT)
            return FAIL(error, "%s: more than %d channels; choose some with --channel",
                        capture_name(capture), SURVEY_LIMIT);
        capture_select(capture, index, true);
        g_array_append_vals(probes, &(Probe){.index = index, .channel = channel}, 1);
    }
    return true;
}

static Framing stated_framing(const Channel *channel, const Framing *given)
{
    Framing framing = given->bits ? *given : channel->framing;
    framing.baud = given->baud > 0 ? given->baud : channel->framing.baud;
    framing.inverted = given->inverted || channel->framing.inverted;
    return framing;
}

static bool is_stated(const Probe *probe)
{
    return probe->channel->kind == CHANNEL_LEAD ||
           (probe->given.bits && (probe->given.baud > 0 || probe->channel->kind == CHANNEL_BYTES));
}

static void add_plan(Settings *settings, const Probe *probe, const Framing *framing, bool is_lead)
{
    ChannelPlan plan = {probe->index, is_lead || probe->channel->kind == CHANNEL_LEAD, *framing};
    g_array_append_val(settings->plans, plan);
}

static void note_finding(Settings *settings, const Probe *probe)
{
    const Detection *found = &probe->found;
    GString *note = g_string_new(probe->channel->name);
    g_string_append(note, ": found ");
    if (found->framing.baud > 0)
        g_string_append_printf(note, "%s baud, ", format_number(found->framing.baud, 4).text);
    g_string_append_printf(note, "%s%s", framing_label(&found->framing).text,
                           found->framing.inverted ? ", inverted" : "");
    if (found->rival.bits)
        g_string_append_printf(note, "; %s fits too (--frame)", framing_label(&found->rival).text);
    if (!found->fits)
        g_string_append(note, "; it fits badly, so this may not be a start-stop line");
    else if (found->thin)
        g_string_append_printf(note, "; the evidence is thin (%u character%s)", found->characters,
                               found->characters == 1 ? "" : "s");
    else if (found->faults > DOUBTFUL_FAULTS)
        g_string_append_printf(
            note, "; %.0f %% of it does not frame, so this may not be a start-stop line",
            100 * found->faults);
    g_ptr_array_add(settings->notes, g_string_free(note, FALSE));
}

/* The share of the pulses, every other one from `first`, that are as wide as the one before. */
static double share_alike(const Opening *opening, guint first)
{
    guint alike = 0, count = 0;
    for (guint i = first + 3; i < opening->edges->len; i += 2, count++) {
        const Time *at = &g_array_index(opening->edges, Time, i);
        Time width = at[0] - at[-1], change = ABS(width - (at[-2] - at[-3]));
        alike += change <= width / 8 + MIN(opening->uncertainty, width / 2);
    }
    return count ? (double)alike / count : 0;
}

/* Clocks, steady or in bursts, and strobes read as one character over and over. Pulses of a single
 * width do not tell a speed. */
static bool is_pulse_train(const Probe *probe)
{
    double even = share_alike(&probe->opening, 0), odd = share_alike(&probe->opening, 1);
    guint edges = probe->opening.edges->len;
    bool strobe = edges == 2 || edges == 3 ||
                  (edges >= 6 && MAX(even, odd) == 1 && edges <= 2 * probe->found.characters + 2);
    return (strobe && probe->given.baud == 0) ||
           (edges > 10 && MAX(even, odd) >= 0.9 && MIN(even, odd) >= 0.7);
}

static bool is_sure(const Detection *found)
{
    return found->fits && !found->thin && found->faults <= DOUBTFUL_FAULTS;
}

/* Other buses often read as characters, but seldom many without a framing error. Beside a sure
 * line, a doubtful one needs the same speed, or else a usual speed and no faults. */
static bool is_line(const Probe *probe, const Probe *leader)
{
    const Detection *found = &probe->found;
    if (!found->fits || is_pulse_train(probe))
        return false;
    return !leader || !is_sure(&leader->found) || is_sure(found) ||
           found->framing.baud == leader->found.framing.baud ||
           (found->usual_speed && found->faults == 0);
}

static bool leads_better(const Probe *probe, const Probe *leader)
{
    if (is_sure(&probe->found) != is_sure(&leader->found))
        return is_sure(&probe->found);
    return probe->found.characters > leader->found.characters;
}

/* The side of a dialogue that says little is read like the side that says most, if that fits. */
static bool follow_leader(Probe *probe, const Probe *leader)
{
    bool pulses = is_pulse_train(probe),
         telling = !probe->found.thin && probe->found.fits && !pulses;
    if (!leader || probe == leader || leader->channel->kind != probe->channel->kind ||
        (telling && probe->channel->kind != CHANNEL_BYTES))
        return false;
    Detection trial = leader->found;
    if (probe->channel->kind == CHANNEL_LEVELS) {
        Framing framing = leader->found.framing;
        framing.inverted =
            probe->opening.edges->len ? framing.inverted : !probe->opening.first_level;
        trial = try_framing(&probe->opening, &framing);
        if (probe->opening.edges->len && !trial.fits)
            return false;
        if (pulses && !probe->found.thin && (trial.faults > 0 || trial.scatter > 0.1))
            return false;
        trial.thin = leader->found.thin;
    } else if (probe->found.characters >= 20) {
        return false;
    }
    probe->found = trial;
    return true;
}

static bool plan_probe(Settings *settings, Probe *probe, const Probe *leader, bool named)
{
    if (is_stated(probe)) {
        add_plan(settings, probe, &probe->given, false);
        return true;
    }
    bool followed = follow_leader(probe, leader);
    guint edges = probe->opening.edges->len;
    bool slow = leader && probe->found.framing.baud < leader->found.framing.baud / 4;
    if (!followed && !named && slow && edges <= LEAD_EDGES) {
        add_plan(settings, probe, &probe->given, true);
        return true;
    }
    bool readable = probe->found.framing.baud > 0 || probe->channel->kind == CHANNEL_BYTES;
    if (!readable || !(followed || named || is_line(probe, leader))) {
        if (edges > 1)
            g_ptr_array_add(settings->notes, g_strdup_printf("%s: left out, as no start-stop line",
                                                             probe->channel->name));
        return false;
    }
    add_plan(settings, probe, &probe->found.framing, false);
    if (edges || probe->opening.bytes->len)
        note_finding(settings, probe);
    return true;
}

/* Returns the surest line, and of those the one with the most characters; or NULL. */
static const Probe *check_capture(Capture *capture, GArray *probes)
{
    const CaptureInfo *info = capture_info(capture);
    const Probe *leader = NULL;
    for (guint i = 0; i < probes->len; i++) {
        Probe *probe = &g_array_index(probes, Probe, i);
        if (is_stated(probe))
            continue;
        const GPtrArray *preview = info->live ? capture_preview(capture, LIVE_SIGNALS, LIVE_SPAN)
                                              : capture_preview(capture, FILE_SIGNALS, TIME_NEVER);
        probe->opening = opening_of(info, preview, probe->index);
        probe->found = detect_framing(&probe->opening, &probe->given);
        if (is_line(probe, NULL) && (!leader || leads_better(probe, leader)))
            leader = probe;
    }
    return leader;
}

bool settings_find(Capture *capture, const char *const *channels, const Framing *given,
                   Settings *settings, Error *error)
{
    *settings = (Settings){0};
    g_autoptr(GArray) probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    if (!select_channels(capture, channels, probes, error))
        return false;
    for (guint i = 0; i < probes->len; i++) {
        Probe *probe = &g_array_index(probes, Probe, i);
        probe->given = stated_framing(probe->channel, given);
    }
    const Probe *leader = check_capture(capture, probes);
    *settings = (Settings){g_array_new(FALSE, FALSE, sizeof(ChannelPlan)),
                           g_ptr_array_new_with_free_func(g_free)};
    for (guint i = 0; i < probes->len; i++) {
        Probe *probe = &g_array_index(probes, Probe, i);
        if (!plan_probe(settings, probe, leader, channels != NULL))
            capture_select(capture, probe->index, false);
    }
    for (guint i = 0; i < probes->len; i++)
        if (g_array_index(probes, Probe, i).opening.edges)
            opening_clear(&g_array_index(probes, Probe, i).opening);
    if (settings->plans->len)
        return true;
    settings_clear(settings);
    /* Damage near the front is the likelier cause, and the more useful message. */
    const Batch *batch;
    ReadStatus status = READ_MORE;
    for (guint left = capture_preview(capture, 0, 0)->len; left > 0; left--)
        status = capture_read(capture, &batch, error);
    return status != READ_DAMAGED &&
           FAIL(error, "%s: found no start-stop line; name it with --channel, --baud and --frame",
                capture_name(capture));
}
