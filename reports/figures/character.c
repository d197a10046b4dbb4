/* One character on its unit grid: the bits that were read, and how far each edge was off. */
#include "reports/figures/figures.h"
#include "reports/figures/waveform.h"

#include <string.h>

enum { LEFT = 12, TOP = 28, BOTTOM = 58 };

static void draw_units(Drawing *drawing, const Framing *framing, const float *edges, int count,
                       double unit)
{
    const Lettering faint = {INK_FAINT, ALIGN_CENTRE, false}, plain = {INK, ALIGN_CENTRE, false};
    int bits = framing_word_bits(framing);
    for (int n = 0; n <= bits + 1; n++) {
        double x = LEFT + n * unit, width = n > bits ? framing->stop * unit : unit;
        int level = 0;
        for (int i = 0; i < count; i++)
            level ^= edges[i] < (float)n + 0.5F;
        draw_line(drawing, STROKE(INK_GRID, 0.5), x, TOP - 14, x, BOTTOM + 3);
        draw_text(drawing, plain, x + width / 2, TOP - 5, "%d", level);
        if (n == 0 || n > bits)
            draw_text(drawing, faint, x + width / 2, 9, "%s", n ? "stop" : "start");
        else if (n > framing->bits)
            draw_text(drawing, faint, x + width / 2, 9, "P");
        else
            draw_text(drawing, faint, x + width / 2, 9, "%d", n);
    }
    double end = LEFT + (1 + bits + framing->stop) * unit;
    draw_line(drawing, STROKE(INK_GRID, 0.5), end, TOP - 14, end, BOTTOM + 3);
}

static void draw_tolerances(Drawing *drawing, const float *edges, int count, double limit,
                            double unit)
{
    double half = fmin(limit, 50) / 100 * unit;
    for (int i = 0; i < count; i++) {
        double x = LEFT + roundf(edges[i]) * unit;
        draw_box(drawing, FILL(WASH_GOOD), x - half, TOP - 2, x + half, BOTTOM + 2);
        draw_box(drawing, FILL(INK_GOOD), x - half, BOTTOM + 2, x + half, BOTTOM + 5);
    }
    draw_text(drawing, (Lettering){INK_GOOD, ALIGN_LEFT, true}, 0, drawing->height + 7,
              "■ allowed: ± %s %% of a unit", format_number(limit, 2).text);
    drawing->height += LINE_HEIGHT;
}

/* A short stop interval ends where the next character starts; a missing one is known only as
 * far as where it was sampled. */
static void draw_levels(Drawing *drawing, const Event *event, const Framing *framing,
                        const float *edges, int count, double unit)
{
    Path *path = draw_path(drawing, STROKE(INK, 1.1));
    double sampled = LEFT + (framing_word_bits(framing) + 1.5) * unit;
    double end = count % 2 ? drawing->width : sampled;
    path_move(path, 0, TOP);
    path_line(path, LEFT, TOP);
    path_line(path, LEFT, BOTTOM);
    for (int i = 0; i < count; i++) {
        double x = fmin(LEFT + edges[i] * unit, end);
        path_line(path, x, i % 2 ? TOP : BOTTOM);
        path_line(path, x, i % 2 ? BOTTOM : TOP);
    }
    double next = LEFT + (1 + framing_word_bits(framing) + (double)event->stop) * unit;
    bool followed = count % 2 && next < end && next > LEFT + edges[count - 1] * unit;
    path_line(path, followed ? next : end, count % 2 ? TOP : BOTTOM);
    if (followed) {
        path_line(path, next, BOTTOM);
        path_line(path, fmin(next + unit / 2, end), BOTTOM);
    }
}

static void point_at_worst_edge(Drawing *drawing, const Event *event, Colour colour, double unit)
{
    float worst = event->edges[0];
    for (int i = 1; i < event->edge_count; i++)
        if (fabsf(event->edges[i] - roundf(event->edges[i])) > fabsf(worst - roundf(worst)))
            worst = event->edges[i];
    double x = LEFT + worst * unit, offset = 100 * (worst - roundf(worst));
    draw_line(drawing, STROKE(colour, 0.8), x, BOTTOM, x, BOTTOM + 10);
    draw_text(drawing, (Lettering){colour, ALIGN_CENTRE, colour == INK_BAD}, x, BOTTOM + 17,
              "worst edge: %s %% %s", format_number(fabs(offset), 2).text,
              offset < 0 ? "early" : "late");
    drawing->height = BOTTOM + 21;
}

Drawing *figure_character(const Suite *suite, const Finding *finding, const Event *event)
{
    const Framing *framing = &suite->sources[event->channel].framing;
    const Measurement *measurement = &finding->measurement;
    Drawing *drawing = drawing_new(HALF_WIDTH, BOTTOM + 6);
    double unit = (HALF_WIDTH - 2.0 * LEFT) / (1 + framing_word_bits(framing) + framing->stop);
    float edges[EVENT_EDGES];
    int count = character_edges(event, framing, edges);
    bool judged = event->edge_count && measurement->unit && !strcmp(measurement->unit, "%") &&
                  fabs(measurement->value - event->distortion) < 0.01;
    if (judged || (event->edge_count && event->distortion >= 1))
        point_at_worst_edge(drawing, event, judged ? INK_BAD : INK_FAINT, unit);
    if (judged && !isnan(measurement->max))
        draw_tolerances(drawing, edges, count, measurement->max, unit);
    draw_units(drawing, framing, edges, count, unit);
    draw_levels(drawing, event, framing, edges, count, unit);
    return drawing;
}
