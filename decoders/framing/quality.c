#include "decoders/framing/quality.h"

#include <inttypes.h>
#include <math.h>

void quality_add(Quality *quality, const Event *event)
{
    if (event->kind != EVENT_CHAR) {
        quality->breaks += event->kind == EVENT_BREAK;
        quality->glitches += event->kind == EVENT_GLITCH;
        return;
    }
    quality->characters++;
    if (event->flags & (EVENT_CUT | EVENT_UNSURE))
        return;
    quality->parity_errors += (event->flags & FAULT_PARITY) != 0;
    quality->framing_errors += (event->flags & FAULT_FRAMING) != 0;
    if (!event->edge_count || event->flags & FAULT_NO_STOP)
        return;
    quality->measured++;
    quality->histogram[MIN((int)event->distortion, QUALITY_BINS - 1)]++;
    if (event->stop < quality->shortest_stop || (quality->shortest_stop == 0 && event->stop > 0))
        quality->shortest_stop = event->stop;
    EdgeTally *tallies = quality->edges[TO_MARK], *others = quality->edges[TO_SPACE];
    for (const float *edge = event->edges, *end = edge + event->edge_count; edge < end; edge++) {
        int position = MIN((int)(*edge + 0.5F), QUALITY_POSITIONS - 1);
        EdgeTally *these = tallies;
        edge_tally_add(these + position, *edge - (float)position);
        tallies = others;
        others = these;
    }
}

static void merge_tally(EdgeTally *into, const EdgeTally *from)
{
    if (!from->count)
        return;
    into->least = into->count ? MIN(into->least, from->least) : from->least;
    into->most = into->count ? MAX(into->most, from->most) : from->most;
    into->count += from->count;
    into->sum += from->sum;
    into->sum_of_squares += from->sum_of_squares;
}

static void merge_pulses(PulseTally *into, const PulseTally *from)
{
    into->count += from->count;
    into->longest = MAX(into->longest, from->longest);
}

void quality_merge(Quality *into, const Quality *from)
{
    into->characters += from->characters;
    into->parity_errors += from->parity_errors;
    into->framing_errors += from->framing_errors;
    into->breaks += from->breaks;
    into->glitches += from->glitches;
    into->measured += from->measured;
    merge_pulses(&into->bounces, &from->bounces);
    merge_pulses(&into->gaps, &from->gaps);
    if (from->shortest_stop > 0 &&
        (into->shortest_stop == 0 || from->shortest_stop < into->shortest_stop))
        into->shortest_stop = from->shortest_stop;
    for (int bin = 0; bin < QUALITY_BINS; bin++)
        into->histogram[bin] += from->histogram[bin];
    for (int direction = TO_MARK; direction <= TO_SPACE; direction++)
        for (int n = 0; n < QUALITY_POSITIONS; n++)
            merge_tally(&into->edges[direction][n], &from->edges[direction][n]);
}

/* Least squares of displacement on position: one slope, which is the speed error, and an offset
 * for each direction of edge, which is the bias or the end distortion. */
typedef struct {
    double count[2], mean_position[2], mean_offset[2];
    double xx, xy, yy; /* sums of products about those means */
} Fit;

static Fit fit_edges(const Quality *quality)
{
    Fit fit = {0};
    for (int direction = TO_MARK; direction <= TO_SPACE; direction++) {
        double count = 0, x = 0, y = 0;
        for (int n = 0; n < QUALITY_POSITIONS; n++) {
            const EdgeTally *tally = &quality->edges[direction][n];
            count += (double)tally->count;
            x += (double)tally->count * n;
            y += tally->sum;
            fit.xx += (double)tally->count * n * n;
            fit.xy += tally->sum * n;
            fit.yy += tally->sum_of_squares;
        }
        fit.count[direction] = count;
        fit.mean_position[direction] = count > 0 ? x / count : NAN;
        fit.mean_offset[direction] = count > 0 ? y / count : NAN;
        if (count > 0) {
            fit.xx -= x * x / count;
            fit.xy -= x * y / count;
            fit.yy -= y * y / count;
        }
    }
    return fit;
}

/* It takes edges of one direction at two positions. */
static bool fit_has_slope(const Fit *fit)
{
    return fit->xx > 0.25;
}

static double fit_slope(const Fit *fit)
{
    return fit_has_slope(fit) ? fit->xy / fit->xx : 0;
}

static double fit_scatter(const Fit *fit)
{
    return fmax(0, fit->yy - fit_slope(fit) * fit->xy);
}

/* The variance of the slope, going by the scatter of the very edges that fix it. In a run of one
 * character those may be a few false ones. */
static double slope_variance(const Quality *quality, const Fit *fit)
{
    double sum = 0;
    for (int direction = TO_MARK; direction <= TO_SPACE; direction++) {
        for (int n = 0; n < QUALITY_POSITIONS; n++) {
            const EdgeTally *tally = &quality->edges[direction][n];
            if (!tally->count)
                continue;
            double lever = n - fit->mean_position[direction];
            double due = fit->mean_offset[direction] + fit_slope(fit) * lever;
            sum +=
                lever * lever *
                (tally->sum_of_squares - 2 * due * tally->sum + (double)tally->count * due * due);
        }
    }
    return sum / (fit->xx * fit->xx);
}

/* How far the true slope may be from the fitted one. */
static double slope_doubt(const Quality *quality, const Fit *fit)
{
    double freedom = fit->count[TO_MARK] + fit->count[TO_SPACE] - 2 - (fit->count[TO_SPACE] > 0);
    if (freedom < 1 || !fit_has_slope(fit))
        return INFINITY;
    /* In standard errors. Few edges can line up by chance, so they must line up very well. */
    double needed = 4 + 200 / (freedom * freedom);
    return needed * sqrt(fmax(fit_scatter(fit) / freedom / fit->xx, slope_variance(quality, fit)));
}

double quality_stretch(const Quality *quality, bool if_clear)
{
    Fit fit = fit_edges(quality);
    double slope = fit_slope(&fit);
    return !if_clear || fabs(slope) > slope_doubt(quality, &fit) ? slope : 0;
}

double quality_least_stretch(const Quality *quality)
{
    Fit fit = fit_edges(quality);
    return fit_slope(&fit) - slope_doubt(quality, &fit);
}

QualityFigures quality_figures(const Quality *quality)
{
    QualityFigures figures = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    Fit fit = fit_edges(quality);
    double count = fit.count[TO_MARK] + fit.count[TO_SPACE];
    if (count == 0)
        return figures;
    double slope = fit_slope(&fit), percent = 100 / (1 + slope), mean[2];
    for (int direction = TO_MARK; direction <= TO_SPACE; direction++) {
        mean[direction] = fit.mean_offset[direction] - slope * fit.mean_position[direction];
        for (int n = 0; n < QUALITY_POSITIONS; n++) {
            const EdgeTally *tally = &quality->edges[direction][n];
            if (!tally->count)
                continue;
            double early = tally->least - slope * n, late = tally->most - slope * n;
            figures.earliest = fmin(figures.earliest, 100.0 * tally->least);
            figures.latest = fmax(figures.latest, 100.0 * tally->most);
            figures.synchronous = fmax(figures.synchronous, percent * fmax(-early, late));
            figures.fortuitous_peak =
                fmax(figures.fortuitous_peak,
                     percent * fmax(mean[direction] - early, late - mean[direction]));
        }
    }
    figures.gross = fmax(-figures.earliest, figures.latest);
    figures.bias = -percent * mean[TO_MARK];
    figures.end_distortion = percent * mean[TO_SPACE];
    figures.fortuitous_rms = percent * sqrt(fit_scatter(&fit) / count);
    figures.speed_error = fit_has_slope(&fit) ? percent - 100 : NAN;
    return figures;
}

static void append_pulses(GString *text, const PulseTally *tally, const char *what)
{
    if (tally->count > 1)
        g_string_append_printf(text, "%s%" PRIu64 " %s, for up to %s", text->len ? "; " : "",
                               tally->count, what, format_duration((double)tally->longest).text);
}

char *quality_contacts(const Quality *quality)
{
    GString *text = g_string_new(NULL);
    append_pulses(text, &quality->bounces, "edges bounce");
    append_pulses(text, &quality->gaps, "gaps open between marks");
    return g_string_free(text, !text->len);
}
