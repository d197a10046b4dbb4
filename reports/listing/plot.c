#include "reports/listing/plot.h"

#include "reports/figures/svg.h"
#include "reports/figures/waveform.h"
#include "support/output.h"

#include <math.h>

enum { EVENT_LIMIT = 10000, LANE_LIMIT = 16, ROW_LIMIT = 12, WIDTH = 720, BORDER = 12 };
/* In characters' time: the stretch that is drawn unless one is named, and the most to a row. */
enum { USUAL_STRETCH = 64, ROW_STRETCH = 16 };

struct Plot {
    const char *path;
    const Capture *capture;
    const Names *names;
    Time from, to;
    bool to_was_given, active;
    Time interval; /* of the fastest line */
    Lane lanes[LANE_LIMIT];
    size_t lane_count;
    Event earlier[LANE_LIMIT]; /* a lead's level or a loss that still holds when the plot begins */
    bool has_earlier[LANE_LIMIT];
    GArray *events;
    GPtrArray *labels, *notes;
};

Plot *plot_new(const char *path, Time from, Time to, Error *error)
{
    if (!path_has_extension(path, ".svg")) {
        error_set(error, "%s: a plot is written as SVG; end the name in .svg", path);
        return NULL;
    }
    if (from != TIME_NEVER && to <= from) {
        error_set(
            error, "there is nothing to plot from %s s to %s s; --to must be later than --from",
            format_number(time_seconds(from), 9).text, format_number(time_seconds(to), 9).text);
        return NULL;
    }
    if (!output_possible(path, error))
        return NULL;
    Plot *plot = g_new(Plot, 1);
    *plot = (Plot){.path = path,
                   .from = from,
                   .to = to,
                   .to_was_given = to != TIME_NEVER,
                   .events = g_array_new(FALSE, FALSE, sizeof(Event)),
                   .labels = g_ptr_array_new_with_free_func(g_free),
                   .notes = g_ptr_array_new_with_free_func(g_free)};
    return plot;
}

void plot_free(Plot *plot)
{
    if (!plot)
        return;
    g_array_unref(plot->events);
    g_ptr_array_unref(plot->labels);
    g_ptr_array_unref(plot->notes);
    g_free(plot);
}

void plot_begin(Plot *plot, const Capture *capture, const ChannelPlan *plans, size_t count,
                const Names *names)
{
    const CaptureInfo *info = capture_info(capture);
    double interval = INFINITY;
    plot->capture = capture;
    plot->names = names;
    plot->lane_count = MIN(count, LANE_LIMIT);
    for (size_t i = 0; i < plot->lane_count; i++) {
        const Framing *framing = &plans[i].framing;
        const char *name = info->channels[plans[i].channel].name;
        bool timed = !plans[i].is_lead && framing->baud > 0;
        char *label =
            timed ? g_strdup_printf("%s (%s baud %s)", name, format_number(framing->baud, 3).text,
                                    framing_label(framing).text)
                  : g_strdup(name);
        g_ptr_array_add(plot->labels, label);
        plot->lanes[i] = (Lane){label, *framing, plans[i].is_lead, info->start, TIME_NEVER};
        interval = timed ? fmin(interval, framing_interval(framing)) : interval;
    }
    plot->interval = isinf(interval) ? 100 * MILLISECOND : MAX(1, llround(interval));
    if (count > LANE_LIMIT)
        g_ptr_array_add(plot->notes, g_strdup_printf("only %d of the %zu channels are plotted; "
                                                     "choose others with --channel",
                                                     LANE_LIMIT, count));
}

/* The first thing that happens settles whichever ends were left open. */
static void notice_activity(Plot *plot, const Event *event)
{
    if (plot->active || event->flags & EVENT_INITIAL ||
        (plot->from != TIME_NEVER && event->end < plot->from))
        return;
    plot->active = true;
    if (plot->from == TIME_NEVER && event->time < plot->to)
        plot->from = event->time - plot->interval / 2;
    if (plot->to == TIME_NEVER)
        plot->to = MAX(plot->from, event->time - plot->interval / 2) +
                   MIN(plot->interval, DAY / USUAL_STRETCH) * USUAL_STRETCH;
}

void plot_event(Plot *plot, const Event *event)
{
    if (event->channel >= plot->lane_count)
        return;
    notice_activity(plot, event);
    if (event->time >= plot->to)
        return;
    if (event->end < plot->from) {
        plot->earlier[event->channel] = *event;
        plot->has_earlier[event->channel] = true;
    } else if (plot->events->len < EVENT_LIMIT) {
        g_array_append_vals(plot->events, event, 1);
    } else {
        plot->to = MAX(event->time, plot->from + 1);
        g_ptr_array_add(plot->notes,
                        g_strdup_printf("the plot ends early, at %.6f s, after %d events; "
                                        "go on from there with --from",
                                        time_seconds(plot->to), EVENT_LIMIT));
    }
}

/* Fits the stretch to the capture, now that its end is known. */
static bool settle_stretch(Plot *plot, Time end, Error *error)
{
    Time start = capture_info(plot->capture)->start, last = INT64_MIN;
    for (guint i = 0; i < plot->events->len; i++)
        last = MAX(last, g_array_index(plot->events, Event, i).end);
    if (!plot->to_was_given && plot->events->len)
        plot->to = MIN(plot->to, last + plot->interval / 2);
    plot->from = plot->from == TIME_NEVER ? start : MAX(plot->from, start);
    plot->to = MIN(plot->to, end);
    if (plot->from >= plot->to)
        return FAIL(error, "%s: there is nothing to plot there; the capture runs from %s s to %s s",
                    capture_name(plot->capture), format_number(time_seconds(start), 6).text,
                    format_number(time_seconds(end), 6).text);
    for (size_t i = 0; i < plot->lane_count; i++) {
        plot->lanes[i].known_to = end;
        if (plot->has_earlier[i])
            g_array_prepend_val(plot->events, plot->earlier[i]);
    }
    return true;
}

static void add_line(Drawing *drawing, Colour colour, const char *text)
{
    drawing->height += LINE_HEIGHT;
    draw_text(drawing, (Lettering){colour, ALIGN_LEFT, colour != INK_FAINT}, 0, drawing->height - 2,
              "%s", text);
}

static Drawing *draw_plot(const Plot *plot, const char *title)
{
    const CaptureInfo *info = capture_info(plot->capture);
    Drawing *drawing = drawing_new(WIDTH, 0);
    add_line(drawing, INK, title);
    add_line(drawing, INK_FAINT,
             "Mark and ON are high. Fine lines are the unit grid; a block is a character too "
             "narrow to draw.");
    if (!info->edges)
        add_line(drawing, INK,
                 "Nominal waveform: this source gives bytes, and no edges were measured.");
    for (guint i = 0; i < plot->notes->len; i++)
        add_line(drawing, INK_BAD, plot->notes->pdata[i]);
    double length = (double)(plot->to - plot->from);
    int rows = (int)fmin(ROW_LIMIT, ceil(length / (double)plot->interval / ROW_STRETCH));
    Waveform waveform = {.to = plot->from,
                         .lanes = plot->lanes,
                         .lane_count = plot->lane_count,
                         .events = (const Event *)plot->events->data,
                         .event_count = plot->events->len,
                         .names = plot->names,
                         .unknown = "not captured"};
    for (int row = 1; row <= rows; row++) {
        waveform.from = waveform.to;
        waveform.to = plot->from + llround(length * row / rows);
        drawing->height += LINE_HEIGHT;
        draw_waveform(drawing, &waveform);
    }
    return drawing;
}

/* A drawing has no ground or margin of its own, so it goes inside a sheet that has. */
static void put_sheet(FILE *stream, const Drawing *drawing, const char *title)
{
    int height = (int)ceil(drawing->height);
    int across = WIDTH + 2 * BORDER, down = height + 2 * BORDER;
    g_autofree char *place = g_strdup_printf("x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"", BORDER,
                                             BORDER, WIDTH, height);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            across * 5 / 3, down * 5 / 3, across, down);
    put_svg(stream, drawing, place, title);
    fputs("</svg>\n", stream);
}

bool plot_save(Plot *plot, Time end, Error *error)
{
    Output output;
    if (!settle_stretch(plot, end, error) || !output_open(&output, plot->path, error))
        return false;
    g_autofree char *name = lettering_fit(capture_name(plot->capture), WIDTH * 0.6);
    g_autofree char *title =
        g_strdup_printf("%s%s, from %s s to %s s", name,
                        capture_info(plot->capture)->synthetic ? " (synthetic)" : "",
                        format_number(time_seconds(plot->from), 6).text,
                        format_number(time_seconds(plot->to), 6).text);
    g_autoptr(Drawing) drawing = draw_plot(plot, title);
    put_sheet(output.stream, drawing, title);
    return output_commit(&output, error);
}

const GPtrArray *plot_notes(const Plot *plot)
{
    return plot->notes;
}
