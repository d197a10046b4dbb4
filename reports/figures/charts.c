/* The charts of a sender's signal quality. */
#include "reports/figures/figures.h"

enum { LEFT = 30, RIGHT = HALF_WIDTH - 8, TOP = 24, BOTTOM = 80, HEIGHT = 104 };

static const Lettering tick_lettering = {INK_FAINT, ALIGN_CENTRE, false};

static Drawing *chart_new(const char *upwards, const char *across)
{
    Drawing *drawing = drawing_new(HALF_WIDTH, HEIGHT);
    draw_text(drawing, (Lettering){INK_FAINT, ALIGN_LEFT, false}, 0, 8, "%s", upwards);
    draw_text(drawing, tick_lettering, (LEFT + RIGHT) / 2.0, HEIGHT - 3, "%s", across);
    return drawing;
}

static void draw_level(Drawing *drawing, double y, Label label)
{
    draw_line(drawing, STROKE(INK_GRID, 0.4), LEFT, y, RIGHT, y);
    draw_text(drawing, (Lettering){INK_FAINT, ALIGN_RIGHT, false}, LEFT - 3, y + 2.5, "%s",
              label.text);
}

static void draw_tick(Drawing *drawing, double x, Label label)
{
    draw_line(drawing, STROKE(INK_FAINT, 0.5), x, BOTTOM, x, BOTTOM + 3);
    draw_text(drawing, tick_lettering, x, BOTTOM + 11, "%s", label.text);
}

static Label short_count(double count)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T"};
    size_t prefix = 0;
    for (; count >= 1000 && prefix + 1 < G_N_ELEMENTS(prefixes); prefix++)
        count /= 1000;
    Label label = format_number(count, 1);
    g_strlcat(label.text, prefixes[prefix], sizeof label.text);
    return label;
}

/* A bin that holds anything is always visible: one bad character in a million is the point. */
static void draw_bars(Drawing *drawing, const uint64_t *bins, int count, double dark_from)
{
    double most = 1, width = (double)(RIGHT - LEFT) / count;
    for (int bin = 0; bin < count; bin++)
        most = fmax(most, (double)bins[bin]);
    double step = round_step(fmax(1, most / 4));
    int levels = (int)ceil(most / step);
    for (int level = 0; level <= levels; level++)
        draw_level(drawing, BOTTOM - (double)(BOTTOM - TOP) * level / levels,
                   short_count(level * step));
    for (int bin = 0; bin < count; bin++) {
        double height = fmax(2, (BOTTOM - TOP) * (double)bins[bin] / (levels * step));
        if (bins[bin])
            draw_box(drawing, FILL(bin >= dark_from ? INK_BAD : INK_DATA), LEFT + bin * width + 0.4,
                     BOTTOM - height, LEFT + (bin + 1) * width - 0.4, BOTTOM);
    }
    draw_line(drawing, STROKE(INK_FAINT, 0.5), LEFT, BOTTOM, RIGHT, BOTTOM);
}

double distortion_limit(const Suite *suite, int line)
{
    double limit = NAN;
    for (size_t i = 0; i < suite->requirements.count; i++) {
        const Requirement *requirement = &suite->requirements.items[i];
        if (requirement->line == line && !requirement->not_applicable)
            limit = fmin(limit, requirement->distortion_limit);
    }
    return limit;
}

Drawing *figure_distortion(const Result *result, int line)
{
    const Quality *quality = &result->quality[line];
    double limit = distortion_limit(result->suite, line);
    double reach = fmax(10, fmax(1.2 * limit, quality_figures(quality).gross + 1));
    int bins = (int)fmin(QUALITY_BINS, 10 * ceil(reach / 10)), step = (int)round_step(bins / 6.0);
    Drawing *drawing = chart_new("characters", "gross distortion, % of a unit");
    draw_bars(drawing, quality->histogram, bins, limit);
    for (int bin = 0; bin <= bins; bin += step)
        draw_tick(drawing, LEFT + (double)(RIGHT - LEFT) * bin / bins, format_number(bin, 0));
    if (limit >= 0 && limit <= bins) {
        double x = LEFT + (RIGHT - LEFT) * limit / bins;
        draw_line(drawing, DASHES(INK, 1), x, TOP - 4, x, BOTTOM);
        draw_text(drawing, (Lettering){INK, ALIGN_CENTRE, true}, x, TOP - 6.5, "limit %s %%",
                  format_number(limit, 2).text);
    }
    return drawing;
}

/* Changes to mark point up and are solid; changes to space point down and are hollow. */
static void draw_edge_symbol(Drawing *drawing, int direction, double x, double y)
{
    double tip = direction == TO_MARK ? -2.6 : 2.6;
    const Pen pens[] = {FILL(direction == TO_MARK ? INK : PAPER), STROKE(INK, 0.6)};
    for (size_t i = 0; i < G_N_ELEMENTS(pens); i++) {
        Path *path = draw_path(drawing, pens[i]);
        path_move(path, x, y + tip);
        path_line(path, x - 2.4, y - tip * 0.7);
        path_line(path, x + 2.4, y - tip * 0.7);
        path_line(path, x, y + tip);
    }
}

Drawing *figure_displacement(const Result *result, int line)
{
    const Quality *quality = &result->quality[line];
    int positions = framing_word_bits(&result->suite->sources[line].framing) + 1;
    for (int n = positions + 1; n < QUALITY_POSITIONS; n++)
        if (quality->edges[TO_MARK][n].count || quality->edges[TO_SPACE][n].count)
            positions = n;
    double step = round_step(fmax(1, quality_figures(quality).gross / 2));
    double middle = (TOP + BOTTOM) / 2.0, scale = (BOTTOM - TOP) / (4 * step / 100);
    Drawing *drawing = chart_new("% of a unit late", "units after the start edge");
    for (int level = -2; level <= 2; level++)
        draw_level(drawing, middle - level * (BOTTOM - TOP) / 4.0, format_number(level * step, 0));
    for (int direction = TO_MARK; direction <= TO_SPACE; direction++) {
        draw_edge_symbol(drawing, direction, RIGHT - 88 + 46 * direction, 5.5);
        draw_text(drawing, (Lettering){INK_FAINT, ALIGN_LEFT, false}, RIGHT - 83 + 46 * direction,
                  8, "to %s", direction == TO_MARK ? "mark" : "space");
    }
    for (int n = 1; n <= positions; n++) {
        double centre = LEFT + (RIGHT - LEFT) * (n - 0.5) / positions;
        draw_tick(drawing, centre, format_number(n, 0));
        for (int direction = TO_MARK; direction <= TO_SPACE; direction++) {
            const EdgeTally *tally = &quality->edges[direction][n];
            double x = centre + (direction == TO_MARK ? -3.2 : 3.2);
            if (!tally->count)
                continue;
            draw_line(drawing, STROKE(INK_FAINT, 0.8), x, middle - scale * tally->least, x,
                      middle - scale * tally->most);
            draw_edge_symbol(drawing, direction, x,
                             middle - scale * tally->sum / (double)tally->count);
        }
    }
    return drawing;
}

Drawing *figure_responses(const ResponseTimes *times)
{
    Drawing *drawing = chart_new("responses", "ms after the other side ended");
    draw_bars(drawing, times->bins, RESPONSE_BINS, INFINITY);
    for (int bin = 0; bin < RESPONSE_BINS; bin += 2)
        draw_tick(drawing, LEFT + (RIGHT - LEFT) * (bin + 1.0) / RESPONSE_BINS,
                  format_number(1 << bin, 0));
    return drawing;
}
