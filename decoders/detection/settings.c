#include "decoders/detection/settings.h"

#include "decoders/detection/notes.h"
#include "decoders/detection/undriven.h"

#include <math.h>

enum {
    CHANNELS_TRIED = 256,
    FILE_SIGNALS = 200000,
    GLANCE_SIGNALS = 4000,
    LIVE_SIGNALS = 120,
    LEAD_EDGES = 64
};
#define LIVE_SPAN (10 * SECOND)
/* What it is worth, as a cost, that another channel has a framing. */
#define LEADER_WORTH 12

typedef struct {
    int index;
    const Channel *channel;
    Framing given; /* by the user, or else by the source */
    Framing hint;  /* the same, where what the source says may be wrong */
    bool hint_holds;
    Opening opening;
    Detection found;
} Candidate;

void settings_clear(Settings *settings)
{
    g_clear_pointer(&settings->plans, g_array_unref);
    g_clear_pointer(&settings->notes, g_ptr_array_unref);
}

static bool select_channels(Capture *capture, const char *const *names, GArray *candidates,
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
        if (candidates->len == CHANNELS_TRIED)
            return FAIL(error, "%s: more than %d channels; choose some with --channel",
                        capture_name(capture), CHANNELS_TRIED);
        capture_select(capture, index, true);
        g_array_append_vals(candidates, &(Candidate){.index = index, .channel = channel}, 1);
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

/* An analyzer's settings are what someone typed. Other sources know their own framing. */
static void take_statements(Candidate *candidate, const CaptureInfo *info, const Framing *given)
{
    const Channel *channel = candidate->channel;
    bool hinted = channel->kind == CHANNEL_LEVELS && channel->framing.baud > 0 && info->edges &&
                  !info->synthetic && !info->live && !(given->bits && given->baud > 0);
    candidate->given = hinted ? *given : stated_framing(channel, given);
    candidate->hint = hinted ? stated_framing(channel, given) : (Framing){0};
}

static bool is_stated(const Candidate *candidate)
{
    return candidate->channel->kind == CHANNEL_LEAD ||
           (candidate->given.bits &&
            (candidate->given.baud > 0 || candidate->channel->kind == CHANNEL_BYTES));
}

static void add_plan(Settings *settings, const Candidate *candidate, const Framing *framing,
                     bool is_lead)
{
    ChannelPlan plan = {candidate->index, is_lead || candidate->channel->kind == CHANNEL_LEAD,
                        *framing, false};
    g_array_append_val(settings->plans, plan);
}

static bool is_pulse_train(const Candidate *candidate)
{
    bool lone_character = candidate->opening.edges->len < 4 && candidate->given.baud > 0;
    return candidate->found.pulse_train && !candidate->found.repeats && !lone_character;
}

static bool is_sure(const Detection *found)
{
    return found->fits && !found->thin && found->faults <= DOUBTFUL_FAULTS;
}

/* Other buses often read as characters, but seldom many without a framing error. Beside a sure
 * line, one of another speed needs more evidence, and most if that speed is unusual. */
static bool is_line(const Candidate *candidate, const Candidate *leader)
{
    const Detection *found = &candidate->found;
    if (candidate->hint_holds)
        return true;
    if (!found->fits || is_pulse_train(candidate))
        return false;
    if (!leader || !is_sure(&leader->found) || found->framing.baud == leader->found.framing.baud)
        return true;
    return found->usual_speed ? is_sure(found) || found->faults == 0
                              : is_sure(found) && found->faults <= 0.01 && !found->after_noise;
}

static bool leads_better(const Candidate *candidate, const Candidate *leader)
{
    if (is_sure(&candidate->found) != is_sure(&leader->found))
        return is_sure(&candidate->found);
    if (candidate->found.pulse_train != leader->found.pulse_train)
        return leader->found.pulse_train;
    if (candidate->found.usual_speed != leader->found.usual_speed)
        return candidate->found.usual_speed;
    return candidate->found.characters > leader->found.characters;
}

/* The side of a dialogue that says little is read like the side that says most, unless its edges
 * speak against that. */
static bool follow_levels(Candidate *candidate, const Detection *leader)
{
    Detection *own = &candidate->found;
    Framing framing = leader->framing;
    if (!candidate->opening.edges->len) {
        framing.inverted = !candidate->opening.first_level;
        *own = (Detection){.framing = framing};
        return true;
    }
    if (is_sure(own) && own->different >= FEW_DIFFERENT && !own->pulse_train)
        return false;
    Detection trial = detect_framing(&candidate->opening, &framing);
    if (!trial.fits || trial.gain < own->gain - LEADER_WORTH ||
        (own->pulse_train &&
         (!trial.repeats && (trial.faults > 0 || trial.gross > fmin(leader->gross + 0.15, 0.3)))))
        return false;
    if (trial.short_stops > trial.characters / 20 && !candidate->given.bits)
        trial.framing.stop = 1;
    trial.thin = leader->thin;
    trial.different = leader->different;
    if (!trial.rival.bits && trial.framing.inverted == framing.inverted)
        trial.rival = leader->rival;
    *own = trial;
    return true;
}

static bool follow_leader(Candidate *candidate, const Candidate *leader)
{
    if (!leader || candidate == leader || candidate->hint_holds ||
        leader->channel->kind != candidate->channel->kind)
        return false;
    if (candidate->channel->kind == CHANNEL_LEVELS)
        return follow_levels(candidate, &leader->found);
    if (candidate->found.characters >= 20)
        return false;
    candidate->found = leader->found;
    return true;
}

static bool plan_candidate(Settings *settings, Candidate *candidate, const Candidate *leader,
                           bool named)
{
    if (is_stated(candidate) || candidate->hint_holds) {
        add_plan(settings, candidate,
                 candidate->hint_holds ? &candidate->found.framing : &candidate->given, false);
        if (candidate->hint_holds && candidate->opening.edges->len)
            g_ptr_array_add(settings->notes,
                            note_finding(candidate->channel->name, &candidate->found, true));
        note_changes(settings->notes, candidate->channel->name, &candidate->found);
        return true;
    }
    bool followed = follow_leader(candidate, leader);
    guint edges = candidate->opening.edges->len;
    bool slow = leader && candidate->found.framing.baud < leader->found.framing.baud / 4;
    if (!followed && !named && slow && edges <= LEAD_EDGES) {
        add_plan(settings, candidate, &candidate->given, true);
        return true;
    }
    bool readable = candidate->found.framing.baud > 0 || candidate->channel->kind == CHANNEL_BYTES;
    if (!readable || !(followed || named || is_line(candidate, leader))) {
        if (edges > 1)
            g_ptr_array_add(settings->notes, g_strdup_printf("%s: left out, as no start-stop line",
                                                             candidate->channel->name));
        return false;
    }
    if (candidate->hint.baud > 0)
        g_ptr_array_add(settings->notes,
                        note_wrong_hint(candidate->channel->name, &candidate->hint));
    if (edges || candidate->opening.bytes->len)
        g_ptr_array_add(settings->notes,
                        note_finding(candidate->channel->name, &candidate->found, false));
    note_changes(settings->notes, candidate->channel->name, &candidate->found);
    add_plan(settings, candidate, &candidate->found.framing, false);
    return true;
}

/* A hint gives way only to a reading that is clearly better. */
static void weigh_hint(Candidate *candidate)
{
    const Detection *found = &candidate->found;
    Detection hinted = (candidate->hint.bits ? try_framing : detect_framing)(&candidate->opening,
                                                                             &candidate->hint);
    double errors = hinted.faults + hinted.parity_faults + hinted.breaks;
    bool better = errors > found->faults + found->parity_faults + found->breaks + DOUBTFUL_FAULTS ||
                  hinted.gross > found->gross + 0.25;
    /* Part of the capture may be at the hinted speed, and part at another. */
    bool partly =
        found->later.baud > 0 && fabs(found->framing.baud / candidate->hint.baud - 1) < 0.04;
    candidate->hint_holds = !better || partly || !is_line(candidate, NULL) || found->characters < 3;
    if (partly) {
        hinted.later = found->later;
        hinted.changes = found->changes;
    }
    if (candidate->hint_holds)
        candidate->found = hinted;
}

/* Returns the surest line, and of those the one with the most characters; or NULL. */
static const Candidate *detect_candidates(Capture *capture, GArray *candidates)
{
    const CaptureInfo *info = capture_info(capture);
    const Candidate *leader = NULL;
    for (guint i = 0; i < candidates->len; i++) {
        Candidate *candidate = &g_array_index(candidates, Candidate, i);
        if (is_stated(candidate))
            continue;
        const GPtrArray *preview = info->live ? capture_preview(capture, LIVE_SIGNALS, LIVE_SPAN)
                                              : capture_preview(capture, FILE_SIGNALS, TIME_NEVER);
        candidate->opening = opening_of(info, preview, candidate->index);
        candidate->found = detect_framing(&candidate->opening, &candidate->given);
        if (candidate->hint.baud > 0)
            weigh_hint(candidate);
        if (is_line(candidate, NULL) && (!leader || leads_better(candidate, leader)))
            leader = candidate;
    }
    return leader;
}

/* The decoder finds these too, in the same preview. */
static void note_undriven_lines(Settings *settings, Capture *capture)
{
    const CaptureInfo *info = capture_info(capture);
    for (guint i = 0; i < settings->plans->len; i++) {
        const ChannelPlan *plan = &g_array_index(settings->plans, ChannelPlan, i);
        const Channel *channel = &info->channels[plan->channel];
        if (plan->is_lead || channel->kind != CHANNEL_LEVELS)
            continue;
        const GPtrArray *preview =
            capture_preview(capture, capture_is_stored(capture) ? GLANCE_SIGNALS : 0, TIME_NEVER);
        if (rests_at_space(info, preview, plan->channel, &plan->framing))
            g_ptr_array_add(settings->notes, note_resting(channel->name));
    }
}

bool settings_find(Capture *capture, const char *const *channels, const Framing *given,
                   Settings *settings, Error *error)
{
    *settings = (Settings){0};
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    if (!select_channels(capture, channels, candidates, error))
        return false;
    for (guint i = 0; i < candidates->len; i++)
        take_statements(&g_array_index(candidates, Candidate, i), capture_info(capture), given);
    const Candidate *leader = detect_candidates(capture, candidates);
    *settings = (Settings){g_array_new(FALSE, FALSE, sizeof(ChannelPlan)),
                           g_ptr_array_new_with_free_func(g_free)};
    for (guint i = 0; i < candidates->len; i++) {
        Candidate *candidate = &g_array_index(candidates, Candidate, i);
        if (!plan_candidate(settings, candidate, leader, channels != NULL))
            capture_select(capture, candidate->index, false);
    }
    for (guint i = 0; i < candidates->len; i++)
        if (g_array_index(candidates, Candidate, i).opening.edges)
            opening_clear(&g_array_index(candidates, Candidate, i).opening);
    note_undriven_lines(settings, capture);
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
