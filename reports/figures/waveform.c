#include "reports/figures/waveform.h"

#include "decoders/trace/notation_writer.h"

#include <math.h>

/* In points. A character narrower than LEAST_DRAWN is only a block, and one narrower than
 * LEAST_NAMED is named together with its neighbours. */
enum { INSET = 2, SWING = 16, LEAST_DRAWN = 9, LEAST_NAMED = 17, LEAST_GRID = 3, RUN_WORDS = 90 };
enum { EVENT_AMISS = FAULT_PARITY | FAULT_FRAMING | EVENT_CUT | EVENT_UNSURE };

/* One lane, as it is being drawn. */
typedef struct {
    Drawing *drawing;
    const Waveform *waveform;
    const Lane *lane;
    GPtrArray *events;
    double top, bottom;
} Strip;

static double x_of(const Drawing *drawing, const Waveform *waveform, Time time)
{
    Time within = CLAMP(time, waveform->from, waveform->to);
    return INSET + (drawing->width - 2 * INSET) * (double)(within - waveform->from) /
                       (double)(waveform->to - waveform->from);
}

static double strip_x(const Strip *strip, Time time)
{
    return x_of(strip->drawing, strip->waveform, time);
}

static double points_in(const Strip *strip, double picoseconds)
{
    return picoseconds * strip->drawing->width /
           (double)(strip->waveform->to - strip->waveform->from);
}

static const Event *event_at(const Strip *strip, guint index)
{
    return index < strip->events->len ? strip->events->pdata[index] : NULL;
}

static bool in_view(const Waveform *waveform, const Event *event)
{
    return event->end >= waveform->from && event->time < waveform->to;
}

int character_edges(const Event *event, const Framing *framing, float edges[EVENT_EDGES])
{
    int count = 0;
    for (; count < event->edge_count; count++)
        edges[count] = event->edges[count];
    if (count || event->flags & EVENT_CUT)
        return count;
    int bits = framing_word_bits(framing);
    unsigned word = framing_word(framing, event->value);
    if (event->flags & FAULT_PARITY && framing->parity != 'N')
        word ^= 1U << framing->bits;
    unsigned units = word << 1 | ~0U << (bits + (event->flags & FAULT_NO_STOP ? 2 : 1));
    for (int unit = 1; unit <= bits + 2 && count < EVENT_EDGES; unit++)
        if ((units >> unit ^ units >> (unit - 1)) & 1)
            edges[count++] = (float)unit;
    return count;
}

char *event_words(const Event *event, const Names *names)
{
    GString *words = g_string_new(NULL);
    NotationWriter writer = notation_writer(words, names);
    notate_event(&writer, event);
    return g_string_free(words, FALSE);
}

/* Too narrow for its edges, or a byte whose timestamp puts it on top of another. */
static bool is_block(const Strip *strip, guint index)
{
    const Event *event = strip->events->pdata[index];
    if (event->kind != EVENT_CHAR)
        return (event->flags & EVENT_UNTIMED) != 0;
    const Event *before = index ? strip->events->pdata[index - 1] : NULL;
    const Event *after = event_at(strip, index + 1);
    Time length = event->end - event->time, slack = length / 20;
    bool piled = (before && before->end - slack > event->time) ||
                 (after && event->end - slack > after->time);
    return points_in(strip, (double)length) < LEAST_DRAWN || (piled && !event->edge_count);
}

static void shade(const Strip *strip, Colour colour, Time from, Time to)
{
    if (to < strip->waveform->from || from >= strip->waveform->to)
        return;
    double left = strip_x(strip, from), right = fmax(strip_x(strip, to), left + 1);
    draw_box(strip->drawing, FILL(colour), left, strip->top - 2, right, strip->bottom + 2);
}

/* Narrows a stretch to its wider part beside each limit that crosses it. */
static void avoid_limit_lines(const Strip *strip, double *left, double *right)
{
    const Ruler *ruler = strip->waveform->ruler;
    for (int i = 0; ruler && i < 2; i++) {
        double x = strip_x(strip, i ? ruler->most : ruler->least);
        if (x > *left && x < *right)
            *(x - *left > *right - x ? right : left) = x;
    }
}

static void mark_unknown(const Strip *strip, Time from, Time to, const char *why)
{
    double left = strip_x(strip, from), right = strip_x(strip, to);
    if (right - left < 0.5)
        return;
    draw_box(strip->drawing, FILL(WASH), left, strip->top - 1, right, strip->bottom + 1);
    avoid_limit_lines(strip, &left, &right);
    if (right - left > lettering_width(why) + 4)
        draw_text(strip->drawing, (Lettering){INK_FAINT, ALIGN_CENTRE, false}, (left + right) / 2,
                  strip->bottom - 5.5, "%s", why);
}

static void draw_unit_grid(const Strip *strip)
{
    const Framing *framing = &strip->lane->framing;
    if (strip->lane->is_lead || !(framing->baud > 0) ||
        points_in(strip, framing_unit(framing)) < LEAST_GRID)
        return;
    Path *grid = draw_path(strip->drawing, STROKE(INK_GRID, 0.4));
    for (guint i = 0; i < strip->events->len; i++) {
        const Event *event = strip->events->pdata[i];
        for (int unit = 0; event->kind == EVENT_CHAR && !is_block(strip, i); unit++) {
            Time time = event->time + llround(unit * framing_unit(framing));
            if (time > event->end + 1 || time > strip->waveform->to)
                break;
            if (time < strip->waveform->from)
                continue;
            path_move(grid, strip_x(strip, time), strip->top - 2);
            path_line(grid, strip_x(strip, time), strip->bottom + 2);
        }
    }
}

/* The line itself. */
typedef struct {
    const Strip *strip;
    Path *path;
    int level; /* -1 while it is not known */
    Time since;
} Stylus;

static void change_level(Stylus *stylus, Time time, int level)
{
    const Strip *strip = stylus->strip;
    time = MAX(time, stylus->since);
    if (stylus->level >= 0 && time >= strip->waveform->from &&
        stylus->since <= strip->waveform->to) {
        double x = strip_x(strip, time), y = stylus->level ? strip->top : strip->bottom;
        if (stylus->since <= strip->waveform->from || !stylus->path->points->len)
            path_move(stylus->path, strip_x(strip, stylus->since), y);
        path_line(stylus->path, x, y);
        if (level >= 0 && time <= strip->waveform->to)
            path_line(stylus->path, x, level ? strip->top : strip->bottom);
    } else if (stylus->level < 0) {
        mark_unknown(strip, stylus->since, time, "not seen");
        stylus->path = draw_path(strip->drawing, stylus->path->pen);
    }
    stylus->level = level;
    stylus->since = time;
}

/* `next` is when the lane's next event begins. */
static void trace_character(Stylus *stylus, const Event *event, Time next)
{
    const Framing *framing = &stylus->strip->lane->framing;
    float edges[EVENT_EDGES];
    int count = character_edges(event, framing, edges);
    change_level(stylus, event->time, 0);
    for (int i = 0; i < count; i++)
        change_level(stylus, event->time + llround(edges[i] * framing_unit(framing)), i % 2 == 0);
    if (stylus->level || event->flags & EVENT_CUT)
        return;
    /* The edge that ends a missing stop is not kept; it came before the space made a BREAK. */
    double unit = framing_unit(framing), bits = framing_word_bits(framing);
    Time marking = MIN(next, stylus->since + llround((bits + 2) * unit));
    change_level(stylus, event->time + llround((bits + 1.5) * unit), -1);
    change_level(stylus, marking, 1);
}

static int first_level(const Strip *strip)
{
    const Event *first = event_at(strip, 0);
    if (!strip->lane->is_lead)
        return 1;
    return first && first->kind == EVENT_LEAD && !(first->flags & EVENT_INITIAL) ? !first->value
                                                                                 : -1;
}

static void draw_levels(const Strip *strip)
{
    Stylus stylus = {strip, draw_path(strip->drawing, STROKE(INK, 0.9)), first_level(strip),
                     strip->lane->known_from};
    for (guint i = 0; i < strip->events->len; i++) {
        const Event *event = strip->events->pdata[i];
        if (event->kind == EVENT_LEAD || event->kind == EVENT_LOST) {
            change_level(&stylus, event->time, event->kind == EVENT_LEAD ? event->value : -1);
            continue;
        }
        if (stylus.level < 0)
            change_level(&stylus, event->time, 1);
        if (event->kind == EVENT_GLITCH || is_block(strip, i))
            continue;
        if (event->kind == EVENT_CHAR) {
            const Event *next = event_at(strip, i + 1);
            trace_character(&stylus, event, next ? next->time : strip->lane->known_to);
        } else {
            change_level(&stylus, event->time, 0);
            change_level(&stylus, event->end, 1);
        }
    }
    change_level(&stylus, strip->lane->known_to, -1);
}

static void draw_blocks_and_glitches(const Strip *strip)
{
    for (guint i = 0; i < strip->events->len; i++) {
        const Event *event = strip->events->pdata[i];
        if (!in_view(strip->waveform, event))
            continue;
        double left = strip_x(strip, event->time);
        double right = fmax(strip_x(strip, event->end) - 0.6, left + 0.8);
        if (event->kind == EVENT_GLITCH)
            draw_box(strip->drawing, FILL(INK_BAD), left, strip->top, right, strip->bottom);
        else if (is_block(strip, i))
            draw_box(strip->drawing, FILL(event == strip->waveform->focus ? INK_BAD : INK_FAINT),
                     left, strip->top, right, strip->bottom);
    }
}

/* A row of lettering, filled from the left. What there is no room for is left out. */
typedef struct {
    Drawing *drawing;
    Lettering lettering;
    double baseline, free_from, free_to;
} Row;

static bool row_add(Row *row, double left, double right, const char *text)
{
    double width = lettering_width(text);
    double x = fmax(fmin((left + right - width) / 2, row->free_to - width), row->free_from);
    if (x > right || x + width < left || x + width > row->free_to + 0.01)
        return false;
    draw_text(row->drawing, row->lettering, x + width / 2, row->baseline, "%s", text);
    row->free_from = x + width + LETTER_WIDTH / 2;
    return true;
}

/* Spells the narrow characters that run on from `*index`, and leaves it at the last. */
static char *spell_run(const Strip *strip, guint *index)
{
    GString *words = g_string_new(NULL);
    NotationWriter writer = notation_writer(words, strip->waveform->names);
    if (event_at(strip, *index)->time <= strip->lane->known_from)
        notate_word(&writer, "…");
    for (;; ++*index) {
        const Event *event = strip->events->pdata[*index];
        const Event *next = event_at(strip, *index + 1);
        notate_value(&writer, event);
        if (!next || next->kind != EVENT_CHAR || !in_view(strip->waveform, next) ||
            points_in(strip, (double)(next->time - event->end)) > LEAST_DRAWN)
            return g_string_free(words, FALSE);
    }
}

static char *name_event(const Strip *strip, guint *index)
{
    const Event *event = strip->events->pdata[*index];
    if (event->kind != EVENT_CHAR)
        return event_words(event, strip->waveform->names);
    if (points_in(strip, (double)(event->end - event->time)) < LEAST_NAMED ||
        is_block(strip, *index))
        return spell_run(strip, index);
    return g_strdup(event_label(event, strip->waveform->names).text);
}

/* A lead that stays still has no edge to be told by. */
static void name_held_level(const Strip *strip, Row *row)
{
    const Event *held = NULL;
    for (guint i = 0; event_at(strip, i) && event_at(strip, i)->time < strip->waveform->from; i++)
        held = event_at(strip, i);
    if (held && held->kind == EVENT_LEAD)
        row_add(row, 0, 0, held->value ? "ON" : "OFF");
}

static void draw_names(const Strip *strip)
{
    Row row = {
        strip->drawing, {INK, ALIGN_CENTRE, false}, strip->top - 4, 0, strip->drawing->width};
    name_held_level(strip, &row);
    for (guint i = 0; i < strip->events->len; i++) {
        const Event *event = strip->events->pdata[i];
        if (!in_view(strip->waveform, event) || event->kind == EVENT_GLITCH)
            continue;
        g_autofree char *name = name_event(strip, &i);
        double left = strip_x(strip, event->time);
        double right = strip_x(strip, ((const Event *)strip->events->pdata[i])->end);
        bool sliver = event->time < strip->waveform->from || event->end > strip->waveform->to;
        if (sliver && right - left < LEAST_DRAWN)
            continue;
        g_autofree char *generous = lettering_fit(name, fmax(right - left, RUN_WORDS));
        g_autofree char *tight = lettering_fit(name, fmax(right - left, 4 * LETTER_WIDTH));
        if (!row_add(&row, left, right, generous))
            row_add(&row, left, right, tight);
    }
}

/* The focus has the row to itself; otherwise it is for every fault. */
static bool is_pointed_at(const Waveform *waveform, const Event *event)
{
    bool faulty =
        event->kind == EVENT_GLITCH || (event->kind == EVENT_CHAR && event->flags & EVENT_AMISS);
    return in_view(waveform, event) && (waveform->focus ? event == waveform->focus : faulty);
}

/* Returns whether there were any. */
static bool draw_pointers(const Strip *strip)
{
    Drawing *drawing = strip->drawing;
    Row row = {drawing, {INK_BAD, ALIGN_CENTRE, true}, strip->bottom + 14, 0, drawing->width};
    bool any = false;
    for (guint i = 0; i < strip->events->len; i++) {
        const Event *event = strip->events->pdata[i];
        if (!is_pointed_at(strip->waveform, event))
            continue;
        double x = (strip_x(strip, event->time) + strip_x(strip, event->end)) / 2;
        Path *pointer = draw_path(drawing, FILL(INK_BAD));
        path_move(pointer, x, strip->bottom + 2.5);
        path_line(pointer, x - 2.5, strip->bottom + 7);
        path_line(pointer, x + 2.5, strip->bottom + 7);
        g_autofree char *words = event_words(event, strip->waveform->names);
        row_add(&row, x, x, words);
        any = true;
    }
    return any;
}

static void draw_limit_lines(const Strip *strip, const Ruler *ruler)
{
    const Time limits[] = {ruler->least, ruler->most};
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++)
        if (limits[i] > strip->waveform->from && limits[i] < strip->waveform->to)
            draw_line(strip->drawing, DASHES(INK_GOOD, 0.9), strip_x(strip, limits[i]),
                      strip->top - 2, strip_x(strip, limits[i]), strip->bottom + 2);
}

static void draw_lane(Drawing *drawing, const Waveform *waveform, size_t index)
{
    const Lane *lane = &waveform->lanes[index];
    const Ruler *ruler = waveform->ruler;
    g_autoptr(GPtrArray) events = g_ptr_array_new();
    for (size_t i = 0; i < waveform->event_count; i++)
        if (waveform->events[i].channel == index)
            g_ptr_array_add(events, (void *)&waveform->events[i]);
    draw_text(drawing, (Lettering){INK_FAINT, ALIGN_LEFT, true}, 0, drawing->height + 8, "%s",
              lane->name);
    double top = drawing->height + 2 * LINE_HEIGHT + 2;
    Strip strip = {drawing, waveform, lane, events, top, top + SWING};
    if (ruler)
        shade(&strip, WASH_BAD, MIN(ruler->from, ruler->to), MAX(ruler->from, ruler->to));
    for (guint i = 0; i < events->len && !ruler; i++) {
        const Event *event = events->pdata[i];
        if (is_pointed_at(waveform, event))
            shade(&strip, WASH_BAD, event->time, event->end);
    }
    mark_unknown(&strip, waveform->from, lane->known_from, waveform->unknown);
    mark_unknown(&strip, lane->known_to, waveform->to, waveform->unknown);
    draw_unit_grid(&strip);
    draw_levels(&strip);
    draw_blocks_and_glitches(&strip);
    if (ruler)
        draw_limit_lines(&strip, ruler);
    if (waveform->moment)
        draw_line(drawing, DASHES(INK_BAD, 1.2), strip_x(&strip, *waveform->moment), top - 2,
                  strip_x(&strip, *waveform->moment), strip.bottom + 4);
    draw_names(&strip);
    drawing->height = strip.bottom + (draw_pointers(&strip) ? 17 : 4);
}

/* The measured span as a bar, and under it the region in which it should have ended. */
static void draw_ruler(Drawing *drawing, const Waveform *waveform)
{
    const Ruler *ruler = waveform->ruler;
    double from = x_of(drawing, waveform, ruler->from), to = x_of(drawing, waveform, ruler->to);
    double y = drawing->height + 14, beyond = fmin(to + 16, drawing->width);
    draw_text(drawing, (Lettering){INK_BAD, ALIGN_CENTRE, true}, (from + to) / 2, y - 6, "%s",
              ruler->measured);
    draw_line(drawing, STROKE(INK_BAD, 2), from, y, to, y);
    draw_line(drawing, STROKE(INK_BAD, 0.8), from, y - 3.5, from, y + 12);
    if (ruler->open) {
        draw_line(drawing, DASHES(INK_BAD, 1.2), to, y, beyond - 4, y);
        draw_arrowhead(drawing, INK_BAD, beyond, y, 1);
    } else {
        draw_line(drawing, STROKE(INK_BAD, 0.8), to, y - 3.5, to, y + 3.5);
    }
    double least = ruler->least == -TIME_NEVER ? from : x_of(drawing, waveform, ruler->least);
    double most = x_of(drawing, waveform, ruler->most);
    y += 9;
    draw_line(drawing, STROKE(INK_GOOD, 0.4), from, y, least, y);
    draw_box(drawing, FILL(WASH_GOOD), least, y - 3, most, y + 3);
    draw_box(drawing, STROKE(INK_GOOD, 0.7), least, y - 3, most, y + 3);
    if (ruler->most > waveform->to)
        draw_arrowhead(drawing, INK_GOOD, most - 1, y, 1);
    draw_text(drawing, (Lettering){INK_GOOD, ALIGN_CENTRE, true}, (least + most) / 2, y + 11.5,
              "%s", ruler->allowed);
    drawing->height = y + 15;
}

static void draw_time_axis(Drawing *drawing, const Waveform *waveform)
{
    double from = time_seconds(waveform->from), to = time_seconds(waveform->to);
    double y = drawing->height + 2, step = round_step((to - from) * 50 / drawing->width);
    int decimals = (int)fmax(0, -floor(log10(step) + 1e-9));
    Row row = {drawing, {INK_FAINT, ALIGN_CENTRE, false}, y + 11, 0, drawing->width};
    Path *axis = draw_path(drawing, STROKE(INK_FAINT, 0.5));
    path_move(axis, INSET, y);
    path_line(axis, drawing->width - INSET, y);
    for (int64_t tick = llround(ceil(from / step)); (double)tick * step <= to; tick++) {
        double time = (double)tick * step, x = x_of(drawing, waveform, llround(time * SECOND));
        g_autofree char *text = g_strdup_printf("%.*f s", decimals, time);
        double half = lettering_width(text) / 2;
        path_move(axis, x, y);
        path_line(axis, x, y + 3);
        if (x - half >= row.free_from && x + half <= row.free_to)
            row_add(&row, x, x, text);
    }
    drawing->height = y + 14;
}

void draw_waveform(Drawing *drawing, const Waveform *waveform)
{
    for (size_t i = 0; i < waveform->lane_count; i++)
        if (waveform->lanes[i].name)
            draw_lane(drawing, waveform, i);
    if (waveform->ruler)
        draw_ruler(drawing, waveform);
    draw_time_axis(drawing, waveform);
}
