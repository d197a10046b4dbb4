#include "conformance/run/tap.h"

#include <string.h>

void tap_clear(Tap *tap)
{
    g_clear_pointer(&tap->notes, g_ptr_array_unref);
}

static const char *name_of(const Suite *suite, int source)
{
    return source == SHARED_WIRE ? "line" : suite->sources[source].name;
}

/* Lays the profile's mappings out by source. */
static bool gather(const Suite *suite, const Profile *profile, Mapping *by_source, Error *error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (int source = 0; source <= SHARED_WIRE; source++) {
        by_source[source] = (Mapping){.inverted = -1};
        if (source < suite->source_count || source == SHARED_WIRE)
            g_ptr_array_add(known, (void *)name_of(suite, source));
    }
    for (guint i = 0; i < profile->mappings->len; i++) {
        const Mapping *given = &g_array_index(profile->mappings, Mapping, i);
        guint found = 0;
        while (found < known->len && g_ascii_strcasecmp(known->pdata[found], given->name->text))
            found++;
        if (found == known->len) {
            Reading place = {0};
            reading_unknown(&place, given->name, 0, "line or lead", given->name->text, known);
            return FAIL(error, "%s", place.error.text);
        }
        Mapping *mapping = &by_source[found + 1 == known->len ? SHARED_WIRE : found];
        mapping->channel = given->channel ? given->channel : mapping->channel;
        mapping->inverted = given->inverted >= 0 ? given->inverted : mapping->inverted;
    }
    return true;
}

static bool allows_break(const Suite *suite, int source)
{
    for (const Step *step = suite->steps.items; step < suite->steps.items + suite->steps.count;
         step++)
        for (const Trigger *on = step->guard.trigger; on && !step->breaks; on = on->next)
            if ((source == SHARED_WIRE || on->sources >> source & 1) && on->length &&
                symbol_set_has(&on->run[on->length - 1].symbols, SYMBOL_BREAK))
                return true;
    return false;
}

static bool connect(Tap *tap, const Suite *suite, Capture *capture, int source, int channel,
                    bool inverted, Error *error)
{
    const CaptureInfo *info = capture_info(capture);
    const Channel *own = &info->channels[channel];
    for (size_t i = 0; i < tap->count; i++)
        if (info->channels[tap->plans[i].channel].same_as == own->same_as)
            return FAIL(
                error,
                "%s: channel '%s' is taken for both %s and %s; for one wire, use --map line=%s",
                capture_name(capture), own->name, name_of(suite, tap->setup.source_of_plan[i]),
                name_of(suite, source), own->name);
    bool is_lead = source >= suite->line_count && source != SHARED_WIRE;
    if (is_lead ? own->kind == CHANNEL_BYTES : own->kind == CHANNEL_LEAD)
        return FAIL(error, "%s: channel '%s' is %s, but %s is not", capture_name(capture),
                    own->name, is_lead ? "a data line" : "a control lead", name_of(suite, source));
    ChannelPlan *plan = &tap->plans[tap->count];
    *plan =
        (ChannelPlan){channel, is_lead, suite->sources[source == SHARED_WIRE ? 0 : source].framing,
                      allows_break(suite, source)};
    /* A lead that the source knows for one is already the right way up. */
    plan->framing.inverted = (inverted && own->kind == CHANNEL_LEVELS) || own->framing.inverted;
    tap->setup.source_of_plan[tap->count++] = source;
    tap->view.wired |= source == SHARED_WIRE ? (1U << suite->line_count) - 1 : 1U << source;
    tap->view.blurred |= !stamping_is_exact(&own->stamping);
    if (is_lead && own->stamping.doubt.early) {
        tap->view.polled |= 1U << source;
        tap->view.poll_period = MAX(tap->view.poll_period, own->stamping.doubt.early);
    }
    capture_select(capture, channel, true);
    return true;
}

static int find_quietly(const Capture *capture, const char *name, ChannelKind kind)
{
    Error unused;
    int channel = capture_find_channel(capture, name, &unused);
    return channel >= 0 && capture_info(capture)->channels[channel].kind == kind ? channel : -1;
}

/* The direction of a byte source that no line has been given, the recorder's own first. */
static int spare_direction(Tap *tap, const Suite *suite, const Capture *capture,
                           const Mapping *mappings)
{
    static const char *const directions[] = {"tx", "rx"};
    for (size_t i = 0; i < G_N_ELEMENTS(directions) && suite->line_count <= 2; i++) {
        int channel = find_quietly(capture, directions[i], CHANNEL_BYTES);
        bool taken = channel < 0;
        for (size_t plan = 0; plan < tap->count; plan++)
            taken |= tap->plans[plan].channel == channel;
        for (int line = 0; line < suite->line_count && !taken; line++)
            taken = mappings[line].channel &&
                    find_quietly(capture, mappings[line].channel, CHANNEL_BYTES) == channel;
        if (!taken) {
            tap->undirected |=
                suite->line_count == 2 && !mappings[0].channel && !mappings[1].channel;
            return channel;
        }
    }
    return -1;
}

/* A carrier detector's lead is in the sound of its equipment's line, if that carrier is keyed. */
static int carrier_in_sound(Tap *tap, const Capture *capture, const Source *lead)
{
    const CaptureInfo *info = capture_info(capture);
    if (!info->demodulated || tap->view.one_wire || strcmp(lead->circuit, "dcd"))
        return -1;
    const Channel *line = &info->channels[tap->plans[lead->driver].channel];
    if (!line->carrier)
        g_ptr_array_add(
            tap->notes,
            g_strdup_printf("the carrier of '%s' is not plainly switched, so it is judged "
                            "only with --map %s=%s-carrier",
                            line->name, lead->name, line->name));
    return line->carrier ? line->carrier : -1;
}

static bool connect_source(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile,
                           const Mapping *mappings, int source, Error *error)
{
    const Mapping *mapping = &mappings[source];
    const char *name = name_of(suite, source);
    bool is_lead = source >= suite->line_count && source != SHARED_WIRE;
    int channel = capture_find_channel(capture, mapping->channel ? mapping->channel : name, error);
    if (channel < 0 && !mapping->channel)
        channel = is_lead ? find_quietly(capture, suite->sources[source].circuit, CHANNEL_LEAD)
                          : spare_direction(tap, suite, capture, mappings);
    if (channel < 0 && !mapping->channel && is_lead)
        channel = carrier_in_sound(tap, capture, &suite->sources[source]);
    if (channel >= 0)
        return connect(tap, suite, capture, source, channel,
                       mapping->inverted >= 0 ? mapping->inverted : profile->inverted, error);
    if (!mapping->channel && !is_lead) {
        Error cause = *error;
        error_set(error, "%s. Say where that line is with --map %s=CHANNEL%s", cause.text, name,
                  suite->shares_a_wire ? ", or --map line=CHANNEL if both directions share a wire"
                                       : "");
    }
    return is_lead && !mapping->channel;
}

static bool shares_a_wire(const Suite *suite, const Capture *capture, const Mapping *mappings)
{
    Error unused;
    return mappings[SHARED_WIRE].channel ||
           (!mappings[0].channel &&
            capture_find_channel(capture, suite->sources[0].name, &unused) < 0 &&
            capture_find_channel(capture, "line", &unused) >= 0);
}

bool tap_map(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile, Error *error)
{
    const CaptureInfo *info = capture_info(capture);
    Mapping mappings[SHARED_WIRE + 1];
    *tap = (Tap){.setup.echoed = -1, .notes = g_ptr_array_new_with_free_func(g_free)};
    if (!gather(suite, profile, mappings, error))
        return false;
    tap->view = (View){
        .start = info->start,
        .uncertainty = info->uncertainty + (info->loose_bytes ? llround(suite->interval) : 0),
        .edges = info->edges,
        .breaks = info->breaks,
        .live = info->live,
        .whole = info->scripted || info->driven,
        .one_wire = suite->line_count > 1 && shares_a_wire(suite, capture, mappings)};
    if (tap->view.one_wire && !suite->shares_a_wire)
        return FAIL(error, "suite %s cannot tell its senders apart on one wire; tap each line",
                    suite->name);
    if (suite->line_count == 1 && mappings[SHARED_WIRE].channel)
        mappings[0] = mappings[SHARED_WIRE];
    if (tap->view.one_wire &&
        !connect_source(tap, suite, capture, profile, mappings, SHARED_WIRE, error))
        return false;
    for (int source = tap->view.one_wire ? suite->line_count : 0; source < suite->source_count;
         source++)
        if (!connect_source(tap, suite, capture, profile, mappings, source, error))
            return false;
    return true;
}

bool tap_connect(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile,
                 Error *error)
{
    return tap_map(tap, suite, capture, profile, error) &&
           tap_preflight(tap, suite, capture, profile, error);
}
