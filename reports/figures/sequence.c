/* A sequence chart. The suite's first line is on the left, and whoever it talks to on the right. */
#include "decoders/trace/notation_writer.h"
#include "reports/figures/figures.h"

enum { TURNS_BEFORE = 5, TURNS_AFTER = 2, TURN_HEIGHT = 15, TURN_LETTERS = 30 };

/* What one side sent without a pause, or with no `first`, the silence that was the fault. */
typedef struct {
    const Event *first, *last;
    bool at_fault;
} Turn;

typedef struct {
    const Suite *suite;
    Drawing *drawing;
    const Event *opening; /* the first event, if there may have been more before it */
    double left, right;
    const char *silence; /* what to call a fault that no event showed */
} Chart;

static bool is_pause(const Suite *suite, const Event *before, const Event *after)
{
    return (double)(after->time - before->end) > suite->interval / 4;
}

static char *turn_words(const Suite *suite, const Turn *turn)
{
    GString *words = g_string_new(NULL);
    NotationWriter writer = notation_writer(words, suite->names);
    if (turn->first->channel >= MIN(2, suite->line_count))
        notate_word(&writer, suite->sources[turn->first->channel].name);
    for (const Event *event = turn->first; event <= turn->last; event++)
        notate_event(&writer, event);
    return g_string_free(words, FALSE);
}

static bool continues(const Suite *suite, const Turn *turn, const Event *event)
{
    if (turn->at_fault || turn->last->channel != event->channel || event->kind != EVENT_CHAR ||
        turn->last->kind != EVENT_CHAR || is_pause(suite, turn->last, event))
        return false;
    g_autofree char *words = turn_words(suite, &(Turn){turn->first, event, false});
    return g_utf8_strlen(words, -1) <= TURN_LETTERS;
}

/* Returns how many; `*fault` is the index of the one at fault. */
static int gather_turns(const Suite *suite, const Finding *finding, Turn *turns, int *fault)
{
    int count = 0;
    *fault = -1;
    for (int i = 0; i <= finding->evidence_count; i++) {
        const Event *event = i < finding->evidence_count ? &finding->evidence[i] : NULL;
        if (finding->focus < 0 && *fault < 0 && (!event || event->time >= finding->time))
            turns[ *fault = count++] = (Turn){.at_fault = true};
        if (!event)
            break;
        if (i == finding->focus)
            turns[ *fault = count++] = (Turn){event, event, true};
        else if (count && continues(suite, &turns[count - 1], event))
            turns[count - 1].last = event;
        else
            turns[count++] = (Turn){event, event, false};
    }
    return count;
}

static void draw_turn(const Chart *chart, const Turn *turn, Time time)
{
    const Suite *suite = chart->suite;
    Drawing *drawing = chart->drawing;
    Colour colour = turn->at_fault ? INK_BAD : INK;
    Lettering lettering = {colour, ALIGN_CENTRE, turn->at_fault};
    double y = drawing->height + TURN_HEIGHT - 4, middle = (chart->left + chart->right) / 2;
    if (turn->at_fault)
        draw_box(drawing, FILL(WASH_BAD), 0, y - 10.5, drawing->width, y + 3.5);
    draw_text(drawing,
              (Lettering){turn->at_fault ? INK_BAD : INK_FAINT, ALIGN_RIGHT, turn->at_fault},
              chart->left - 4, y, "%.3f s", time_seconds(time));
    drawing->height += TURN_HEIGHT;
    if (!turn->first) {
        draw_text(drawing, lettering, middle, y, "%s", chart->silence);
        return;
    }
    int source = turn->first->channel;
    bool rightwards = (source < suite->line_count ? source : suite->sources[source].driver) == 0;
    g_autofree char *words = turn_words(suite, turn);
    g_autofree char *fitted = lettering_fit(words, chart->right - chart->left - 20);
    draw_text(drawing, lettering, middle, y - 3, "%s%s", turn->first == chart->opening ? "… " : "",
              fitted);
    draw_line(drawing, (Pen){colour, turn->at_fault ? 1.2 : 0.6, source >= suite->line_count},
              chart->left + (rightwards ? 0 : 3), y, chart->right - (rightwards ? 3 : 0), y);
    draw_arrowhead(drawing, colour, rightwards ? chart->right : chart->left, y,
                   rightwards ? 1 : -1);
}

static void draw_pause(const Chart *chart, Time length)
{
    chart->drawing->height += LINE_HEIGHT - 1;
    draw_text(chart->drawing, (Lettering){INK_FAINT, ALIGN_CENTRE, false},
              (chart->left + chart->right) / 2, chart->drawing->height - 2, "(%s)",
              format_duration(1e8 * round((double)length / 1e8)).text);
}

static void draw_parties(const Chart *chart)
{
    const Suite *suite = chart->suite;
    const char *other = suite->line_count == 2 ? suite->sources[1].name : "others";
    g_autofree char *left = lettering_fit(suite->sources[0].name, HALF_WIDTH / 2.4);
    g_autofree char *right = lettering_fit(other, HALF_WIDTH / 2.4);
    draw_text(chart->drawing, (Lettering){INK_FAINT, ALIGN_CENTRE, true}, chart->left, 8, "%s",
              left);
    draw_text(chart->drawing, (Lettering){INK_FAINT, ALIGN_CENTRE, true}, chart->right, 8, "%s",
              right);
    chart->drawing->height += 2;
    const double sides[] = {chart->left, chart->right};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++)
        draw_line(chart->drawing, STROKE(INK_FAINT, 0.8), sides[i], 12, sides[i],
                  chart->drawing->height);
}

Drawing *figure_sequence(const Suite *suite, const Finding *finding)
{
    Turn turns[G_N_ELEMENTS(finding->evidence) + 1];
    int fault, count = gather_turns(suite, finding, turns, &fault);
    g_autofree char *time = g_strdup_printf("%.3f s", time_seconds(finding->time));
    Chart chart = {.suite = suite,
                   .drawing = drawing_new(HALF_WIDTH, 13),
                   .opening = finding->evidence_count > EVIDENCE_BEFORE ? finding->evidence : NULL,
                   .left = lettering_width(time) + 10,
                   .right = HALF_WIDTH - 16,
                   .silence =
                       finding->measurement.at_least ? "time ran out" : "found at this moment"};
    const Event *latest = NULL; /* the last to end, of those drawn */
    for (int i = MAX(0, fault - TURNS_BEFORE); i < count && i <= fault + TURNS_AFTER; i++) {
        const Turn *turn = &turns[i];
        if (turn->first && latest && is_pause(suite, latest, turn->first) && turns[i - 1].first)
            draw_pause(&chart, turn->first->time - latest->end);
        draw_turn(&chart, turn, turn->first ? turn->first->time : finding->time);
        if (turn->first && (!latest || turn->last->end > latest->end))
            latest = turn->last;
    }
    draw_parties(&chart);
    return chart.drawing;
}
