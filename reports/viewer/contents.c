#include "reports/viewer/contents.h"

static GArray *array_of(size_t size)
{
    return g_array_new(FALSE, FALSE, (guint)size);
}

static Track track_new(const ChannelPlan *plan, int source)
{
    return (Track){.plan = plan,
                   .source = source,
                   .edges = array_of(sizeof(ShownEdge)),
                   .events = array_of(sizeof(ShownEvent)),
                   .glitches = array_of(sizeof(ShownEvent)),
                   .rows = array_of(sizeof(ShownRow)),
                   .fields = array_of(sizeof(ShownField)),
                   .samples = array_of(sizeof(ShownSample)),
                   .measured = array_of(sizeof(Time)),
                   .level = -1,
                   .thresholds = {NAN, NAN}};
}

/* A timestamp that may mark either end of a byte is uncertain by a character more. */
static Time uncertainty_of(const ViewerSetup *setup)
{
    const CaptureInfo *info = capture_info(setup->capture);
    if (setup->tap)
        return setup->tap->view.uncertainty;
    double interval = 0;
    for (size_t i = 0; i < setup->count && info->loose_bytes; i++)
        if (!setup->plans[i].is_lead && setup->plans[i].framing.baud > 0)
            interval = fmax(interval, framing_interval(&setup->plans[i].framing));
    return info->uncertainty + llround(interval);
}

Contents *contents_new(const ViewerSetup *setup)
{
    const CaptureInfo *info = capture_info(setup->capture);
    size_t count = setup->count;
    Contents *contents = g_new(Contents, 1);
    *contents = (Contents){.capture = setup->capture,
                           .suite = setup->suite,
                           .from = MAX(setup->from, info->start),
                           .to = setup->to,
                           .uncertainty = uncertainty_of(setup),
                           .tracks = g_new(Track, count + 1),
                           .track_count = count + 1,
                           .track_of_channel = g_new(int, info->channel_count + 1),
                           .findings = array_of(sizeof(ShownFinding)),
                           .notes = g_ptr_array_new_with_free_func(g_free),
                           .full_at = TIME_NEVER,
                           .edges_full_at = TIME_NEVER};
    texts_init(&contents->texts);
    for (size_t channel = 0; channel < info->channel_count; channel++)
        contents->track_of_channel[channel] = -1;
    for (size_t i = 0; i < count; i++) {
        const ChannelPlan *plan = &setup->plans[i];
        Track *track = &contents->tracks[i];
        *track = track_new(plan, setup->tap ? setup->tap->setup.source_of_plan[i] : -1);
        track->five_bit = !setup->suite && !plan->is_lead && plan->framing.bits == BAUDOT_BITS;
        track->baudot = setup->baudot;
        contents->track_of_channel[plan->channel] = (int)i;
    }
    contents->tracks[count] = track_new(NULL, -1);
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        contents->states[machine] = array_of(sizeof(ShownState));
    return contents;
}

void contents_free(Contents *contents)
{
    if (!contents)
        return;
    for (Track *track = contents->tracks; track < contents->tracks + contents->track_count;
         track++) {
        GArray *arrays[] = {track->edges,  track->events,  track->glitches, track->rows,
                            track->fields, track->samples, track->measured};
        for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
            g_array_unref(arrays[i]);
    }
    for (int machine = 0; machine < MACHINE_LIMIT; machine++)
        g_array_unref(contents->states[machine]);
    g_array_unref(contents->findings);
    g_ptr_array_unref(contents->notes);
    texts_clear(&contents->texts);
    g_free(contents->track_of_channel);
    g_free(contents->tracks);
    g_free(contents);
}

static void add_edge(Contents *contents, Track *track, Time time, int level)
{
    if (level == track->level || time > contents->to)
        return;
    track->level = level;
    /* Of all that comes before the stretch, only the last level matters. */
    if (time <= contents->from)
        g_array_set_size(track->edges, 0);
    else if (++contents->edge_count > VIEW_EDGES)
        contents->edges_full_at = MIN(contents->edges_full_at, time);
    if (contents->edges_full_at == TIME_NEVER)
        g_array_append_vals(track->edges,
                            &(ShownEdge){.time = MAX(time, contents->from), .level = level}, 1);
}

static int level_of(const Contents *contents, const Track *track, const Signal *signal)
{
    const ChannelPlan *plan = track->plan;
    if (signal->kind == SIGNAL_LOST)
        return EDGE_UNKNOWN;
    if (capture_info(contents->capture)->channels[plan->channel].kind == CHANNEL_BYTES)
        return EDGE_HIGH;
    return (signal->value != plan->framing.inverted) != plan->is_lead ? EDGE_HIGH : EDGE_LOW;
}

void contents_add_batch(Contents *contents, const Batch *batch)
{
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        if (signal->channel == EVERY_CHANNEL) {
            for (Track *track = contents->tracks; track->plan; track++)
                add_edge(contents, track, signal->time, EDGE_UNKNOWN);
        } else if (contents->track_of_channel[signal->channel] >= 0) {
            Track *track = &contents->tracks[contents->track_of_channel[signal->channel]];
            add_edge(contents, track, signal->time, level_of(contents, track, signal));
        }
    }
}

static int32_t scaled(float value, int scale)
{
    return isfinite(value) ? (int32_t)lroundf(value * (float)scale) : NOT_MEASURED;
}

void contents_add_event(Contents *contents, const Event *event)
{
    Track *track = &contents->tracks[event->channel];
    /* A shift before the stretch still holds in it. */
    unsigned letter = track->five_bit && event->kind == EVENT_CHAR
                          ? baudot_read(&track->baudot, event->value)
                          : 0;
    if (event->end < contents->from || event->time > contents->to || event->kind == EVENT_LOST ||
        event->flags & EVENT_INITIAL)
        return;
    if (++contents->event_count > VIEW_CHARACTERS) {
        contents->full_at = MIN(contents->full_at, event->time);
        return;
    }
    bool measured = event->kind == EVENT_CHAR && event->edge_count;
    ShownEvent shown = {.time = event->time,
                        .end = event->end,
                        .earliest = event->time - event->doubt.early,
                        .latest = event->time + event->doubt.late,
                        .kind = event->kind,
                        .value = event->value,
                        .flags = event->flags,
                        .letter = (int32_t)letter,
                        .distortion = measured ? scaled(event->distortion, 10) : NOT_MEASURED,
                        .stop = measured ? scaled(event->stop, 100) : NOT_MEASURED};
    g_array_append_val(event->kind == EVENT_GLITCH ? track->glitches : track->events, shown);
    quality_add(&track->quality, event);
    for (int i = 0; measured && i < event->edge_count; i++) {
        Time time = event->time + llround(event->edges[i] * framing_unit(&track->plan->framing));
        g_array_append_val(track->measured, time);
    }
}

/* Of the edges that a bouncing contact makes, only the decoder knows which one counts. */
static void mark_measured_edges(Track *track)
{
    ShownEdge *edges = (ShownEdge *)track->edges->data;
    for (guint i = 0, edge = 0; i < track->measured->len && track->edges->len; i++) {
        Time time = g_array_index(track->measured, Time, i);
        while (edge + 1 < track->edges->len &&
               edges[edge + 1].time - time < time - edges[edge].time)
            edge++;
        edges[edge].measured |=
            (double)llabs(edges[edge].time - time) < framing_unit(&track->plan->framing) / 1000;
    }
}

void contents_finish(Contents *contents, Time end)
{
    contents->to = MIN(contents->to, end);
    for (Track *track = contents->tracks; track->plan; track++)
        mark_measured_edges(track);
}

void contents_add_state(void *context, int machine, int mode, bool sure, Time time)
{
    Contents *contents = context;
    GArray *states = contents->states[machine];
    if (time > contents->to || contents->full_at != TIME_NEVER)
        return;
    const char *name = mode ? contents->suite->machines[machine].states[mode].name : NULL;
    ShownState state = {MAX(time, contents->from), text_number(&contents->texts, name), sure};
    if (states->len && g_array_index(states, ShownState, states->len - 1).time == state.time)
        g_array_set_size(states, states->len - 1);
    g_array_append_val(states, state);
}

int contents_track_of(const Contents *contents, int source)
{
    if (source == SOURCE_TIMER)
        return (int)contents->track_count - 1;
    for (int i = 0; contents->tracks[i].plan; i++) {
        int own = contents->tracks[i].source;
        if (own == source || (own == SHARED_WIRE && source < contents->suite->line_count))
            return i;
    }
    return -1;
}
