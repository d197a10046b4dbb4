#include "reports/viewer/voltage.h"

#include "capture/samples/threshold.h"

/* Only the least and the greatest sample of each step are kept. */
enum { STEPS_IN_A_UNIT = 32, SAMPLE_LIMIT = 400000, CHARACTERS_AROUND = 3, OPENING = 32 };

typedef struct {
    Time from, to;
} Window;

typedef struct {
    guint window;
    Time step_end;
    ShownSample least, most;
    bool open, joined;
} Thinning;

typedef struct {
    Contents *contents;
    Time step, margin;
    double room; /* the time that more windows may take up */
    GArray *windows;
    Thinning *thinnings; /* by track */
} Excerpts;

static void add_window(Excerpts *excerpts, Time from, Time to)
{
    Window window = {MAX(from - excerpts->margin, excerpts->contents->from),
                     MIN(to + excerpts->margin, excerpts->contents->to)};
    GArray *windows = excerpts->windows;
    Window *last = windows->len ? &g_array_index(windows, Window, windows->len - 1) : NULL;
    if (last && window.from >= last->from)
        window.from = MAX(window.from, last->to);
    if (window.to <= window.from || excerpts->room <= 0)
        return;
    excerpts->room -= (double)(window.to - window.from);
    g_array_append_val(windows, window);
}

/* Of a long span, only the ends. */
static void add_span(Excerpts *excerpts, Time from, Time to)
{
    bool whole = to - from < 8 * excerpts->margin;
    add_window(excerpts, from, whole ? to : from);
    add_window(excerpts, to, to);
}

static int window_order(const void *a, const void *b)
{
    Time first = ((const Window *)a)->from, second = ((const Window *)b)->from;
    return (first > second) - (first < second);
}

static void add_troubles(Excerpts *excerpts, const GArray *events)
{
    for (guint i = 0; i < events->len; i++) {
        const ShownEvent *event = &g_array_index(events, ShownEvent, i);
        if (event->kind == EVENT_GLITCH || event->flags & (FAULT_PARITY | FAULT_FRAMING) ||
            i < OPENING)
            add_span(excerpts, event->time, event->end);
    }
}

static void choose_windows(Excerpts *excerpts)
{
    Contents *contents = excerpts->contents;
    if ((double)contents->to - (double)contents->from <= excerpts->room) {
        add_window(excerpts, contents->from, contents->to);
        return;
    }
    for (guint i = 0; i < contents->findings->len; i++) {
        const ShownFinding *finding = &g_array_index(contents->findings, ShownFinding, i);
        add_span(excerpts, MIN(finding->from, finding->to), MAX(finding->from, finding->to));
        add_window(excerpts, finding->time, finding->time);
    }
    for (const Track *track = contents->tracks; track->plan; track++) {
        add_troubles(excerpts, track->events);
        add_troubles(excerpts, track->glitches);
    }
    g_array_sort(excerpts->windows, window_order);
    g_ptr_array_add(contents->notes,
                    g_strdup_printf("The voltage is kept only around the first characters, and %s "
                                    "findings and faults; --from and --to choose another stretch.",
                                    excerpts->room > 0 ? "the" : "the earlier"));
}

static void end_step(Track *track, Thinning *thinning)
{
    if (!thinning->open)
        return;
    bool rises = thinning->least.time < thinning->most.time;
    ShownSample pair[] = {rises ? thinning->least : thinning->most,
                          rises ? thinning->most : thinning->least};
    pair[0].joined = thinning->joined;
    g_array_append_vals(track->samples, pair, pair[0].time == pair[1].time ? 1 : 2);
    thinning->open = false;
    thinning->joined = true;
}

static void take_sample(const Excerpts *excerpts, Track *track, Thinning *thinning, Time time,
                        float value)
{
    const Window *windows = (const Window *)excerpts->windows->data;
    while (thinning->window < excerpts->windows->len && windows[thinning->window].to < time)
        thinning->window++;
    bool wanted = thinning->window < excerpts->windows->len &&
                  windows[thinning->window].from <= time && is_reading(value);
    if (!wanted || time >= thinning->step_end)
        end_step(track, thinning);
    thinning->joined &= wanted;
    if (!wanted)
        return;
    /* Twelve bits are more than a screen shows, and pack far better. */
    ShownSample sample = {time, (int32_t)lroundf(CLAMP(value, -2000, 2000) * 2000) * 500, true};
    if (!thinning->open)
        thinning->step_end = time + excerpts->step;
    if (!thinning->open || sample.value < thinning->least.value)
        thinning->least = sample;
    if (!thinning->open || sample.value > thinning->most.value)
        thinning->most = sample;
    thinning->open = true;
}

static void take_samples(void *context, int channel, float threshold, const Time *times,
                         const float *samples, size_t count, size_t stride)
{
    Excerpts *excerpts = context;
    int index = excerpts->contents->track_of_channel[channel];
    if (index < 0)
        return;
    Track *track = &excerpts->contents->tracks[index];
    track->thresholds[0] = fminf(track->thresholds[0], threshold);
    track->thresholds[1] = fmaxf(track->thresholds[1], threshold);
    for (size_t i = 0; i < count; i++)
        take_sample(excerpts, track, &excerpts->thinnings[index], times[i], samples[i * stride]);
}

static bool read_again(Excerpts *excerpts, const char *source, CaptureOptions options, Error *error)
{
    const Contents *contents = excerpts->contents;
    if (!capture_is_stored(contents->capture) || !strcmp(source, "-"))
        return FAIL(error, "that needs a file, which can be read twice");
    options.on_samples = take_samples;
    options.samples_context = excerpts;
    options.stop = NULL;
    g_autoptr(Capture) capture = capture_open(source, &options, error);
    if (!capture)
        return false;
    if (capture_info(capture)->channel_count != capture_info(contents->capture)->channel_count)
        return FAIL(error, "the file has changed");
    for (const Track *track = contents->tracks; track->plan; track++)
        capture_select(capture, track->plan->channel, true);
    const Batch *batch;
    while (capture_read(capture, &batch, error) == READ_MORE && batch->horizon <= contents->to)
        continue;
    for (size_t i = 0; i < contents->track_count; i++)
        end_step(&contents->tracks[i], &excerpts->thinnings[i]);
    return true;
}

void voltage_gather(Contents *contents, const char *source, const CaptureOptions *options)
{
    const CaptureInfo *info = capture_info(contents->capture);
    double unit = (double)SECOND, interval = 0;
    for (const Track *track = contents->tracks; track->plan; track++) {
        if (track->plan->is_lead || !(track->plan->framing.baud > 0))
            continue;
        unit = fmin(unit, framing_unit(&track->plan->framing));
        interval = fmax(interval, framing_interval(&track->plan->framing));
    }
    if (!info->analog_unit || !interval)
        return;
    double apart = fmax(unit / STEPS_IN_A_UNIT / 2, (double)info->uncertainty);
    g_autoptr(GArray) windows = g_array_new(FALSE, FALSE, sizeof(Window));
    Excerpts excerpts = {.contents = contents,
                         .step = llround(unit / STEPS_IN_A_UNIT),
                         .margin = llround(fmin(CHARACTERS_AROUND * interval, (double)DAY)),
                         .room = apart * SAMPLE_LIMIT / (double)(contents->track_count - 1),
                         .windows = windows,
                         .thinnings = g_new0(Thinning, contents->track_count)};
    choose_windows(&excerpts);
    Error error;
    if (!read_again(&excerpts, source, *options, &error))
        g_ptr_array_add(contents->notes, g_strdup_printf("No voltage is shown: %s.", error.text));
    g_free(excerpts.thinnings);
}
