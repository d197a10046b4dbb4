#include "decoders/detection/segments.h"

#include "decoders/detection/pulse_train.h"
#include "decoders/detection/readings/priors.h"

#include <math.h>

/* A search tries every reading of some edges. A check tries one, and costs a hundredth of that. */
enum { SEARCH_EDGES = 200, CHECK_EDGES = 80, END_EDGES = 40, SEARCHES = 5, CHECKS = 25 };
#define CLEAR_GAIN 10

static Ranking search(const Opening *opening, EdgeRange range, const Framing *given)
{
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, range);
    return rank_readings(&excerpt, given);
}

static bool is_clean(const Reading *reading)
{
    return isfinite(reading->cost) && reading->scatter < fmax(0.17, reading->blur) &&
           reading->faults + reading->parity_faults <= reading->characters / 10 &&
           reading->breaks <= reading->characters;
}

static bool is_line(const Opening *opening, EdgeRange range, const Ranking *ranking)
{
    const Reading *best = ranking->readings;
    if (!ranking->count || !is_clean(best) || best->characters < 4)
        return false;
    return is_pulse_train(opening, range)
               ? is_usual_speed(best->framing.baud) && is_repeated_character(best)
               : best->gain > CLEAR_GAIN;
}

static bool reads_alike(const Opening *opening, EdgeRange range, const Reading *model)
{
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, range);
    Reading reading = read_alike(&excerpt, model);
    return is_clean(&reading) && same_speed(&reading, model) &&
           reading.scatter < 2 * model->scatter + 0.06 &&
           reading.glitches < model->glitches + 0.25 &&
           reading.breaks <= (model->breaks ? reading.characters : 1);
}

/* NULL stands for noise. */
static double cost_as(const Excerpt *whole, int first, int last, const Reading *model)
{
    Excerpt part;
    excerpt_part(&part, whole, first, last);
    double plain = excerpt_plain_cost(&part);
    return model ? fmin(plain, read_alike(&part, model).cost) : plain;
}

/* The first edge of `after`, which the end of the range reads as; its beginning does not. */
static guint find_change(const Opening *opening, EdgeRange range, const Reading *before,
                         const Reading *after)
{
    while (range.last - range.first > 4 * CHECK_EDGES) {
        EdgeRange middle =
            opening_range(opening, (range.first + range.last - CHECK_EDGES) / 2, CHECK_EDGES);
        if (reads_alike(opening, middle, after))
            range.last = middle.last;
        else
            range.first = middle.first;
    }
    Excerpt whole;
    excerpt_take(&whole, opening, range);
    int best = 1;
    double least = INFINITY;
    for (int edge = 1 + (whole.level == after->framing.inverted); edge < whole.count; edge += 2) {
        double cost =
            cost_as(&whole, 1, edge - 1, before) + cost_as(&whole, edge, whole.count, after);
        /* Of edges that do about as well, the one after the longest pause. */
        cost -= log1p(excerpt_width(&whole, edge) / after->unit);
        best = cost < least ? edge : best;
        least = fmin(least, cost);
    }
    return range.first + best - 1;
}

/* Of the edges before `end`. Noise does not keep the line's time: what does is the line's own
 * faults, or shows that it is another bus. */
static bool is_noise(const Opening *opening, guint end, const Reading *line)
{
    if (end * (1 - line->glitches) <= WORD_BITS_LIMIT)
        return false;
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, opening_range(opening, 0, MIN(end, SEARCH_EDGES)));
    Reading reading = read_alike(&excerpt, line);
    return !(isfinite(reading.cost) && same_speed(&reading, line) && reading.characters >= 4 &&
             reading.scatter < line->scatter + 0.04 && reading.gain > -(double)excerpt.count / 10);
}

/* A few fast characters before a slow line would pass for its glitches. */
static void find_line_in_front(Segments *segments, const Opening *opening, const Framing *given)
{
    EdgeRange range = opening_range(opening, 0, END_EDGES);
    if (reads_alike(opening, range, segments->ranking.readings) || is_pulse_train(opening, range))
        return;
    Ranking ranking = search(opening, range, given);
    const Reading *front = ranking.readings;
    bool flawless = ranking.count && !front->faults && !front->breaks && front->different >= 5 &&
                    front->scatter < 0.05;
    if ((flawless || is_line(opening, range, &ranking)) && is_usual_speed(front->framing.baud) &&
        !front->breaks && !same_speed(front, segments->ranking.readings))
        *segments = (Segments){.ranking = ranking, .range = range};
}

/* Where the first search finds no line, short stretches are searched, from the front on. */
static void find_first_line(Segments *segments, const Opening *opening, const Framing *given)
{
    guint count = opening->edges->len;
    segments->range = opening_range(opening, 0, SEARCH_EDGES);
    segments->ranking = search(opening, segments->range, given);
    if (count < 2 * END_EDGES)
        return;
    if (is_line(opening, segments->range, &segments->ranking)) {
        find_line_in_front(segments, opening, given);
        return;
    }
    guint step = MAX(CHECK_EDGES, (count - CHECK_EDGES) / SEARCHES + 1);
    for (guint first = 0; first < count - CHECK_EDGES + step; first += step) {
        EdgeRange range = first
                              ? opening_range(opening, MIN(first, count - CHECK_EDGES), CHECK_EDGES)
                              : opening_range(opening, 0, END_EDGES);
        Ranking ranking =
            is_pulse_train(opening, range) ? (Ranking){0} : search(opening, range, given);
        if (!is_line(opening, range, &ranking))
            continue;
        segments->ranking = ranking;
        segments->range = (EdgeRange){0, range.last};
        guint begins = first ? find_change(opening, segments->range, NULL, ranking.readings) : 0;
        segments->range.first = is_noise(opening, begins, ranking.readings) ? begins : 0;
        return;
    }
}

static bool is_other_line(const Opening *opening, EdgeRange range, const Ranking *ranking)
{
    const Reading *other = ranking->readings;
    return !is_pulse_train(opening, range) && is_line(opening, range, ranking) &&
           4 * other->breaks <= other->characters && other->different > 1;
}

/* The line changes to `other` within the range. Its frame is then found from where it begins. */
static void place_change(Segments *segments, const Opening *opening, const Framing *given,
                         EdgeRange range, const Reading *other)
{
    const Reading *line = segments->ranking.readings;
    EdgeRange after =
        opening_range(opening, find_change(opening, range, line, other), SEARCH_EDGES);
    Ranking ranking = search(opening, after, given);
    bool confirmed = is_other_line(opening, after, &ranking) && same_speed(ranking.readings, other);
    segments->changes = true;
    segments->other = confirmed ? *ranking.readings : *other;
    segments->change = segments->other.framing.inverted == other->framing.inverted
                           ? after.first
                           : find_change(opening, range, line, &segments->other);
}

/* Extends the range while the line goes on alike, and looks beyond that for another speed. */
static void follow_line(Segments *segments, const Opening *opening, const Framing *given)
{
    const Reading *line = segments->ranking.readings;
    guint count = opening->edges->len, from = segments->range.first, last_alike = from;
    guint step = MAX(CHECK_EDGES, (count - from) / CHECKS);
    bool unbroken = true;
    for (guint first = from, searches = 0; first < count && searches < SEARCHES; first += step) {
        EdgeRange range = opening_range(opening, MIN(first, count - END_EDGES), CHECK_EDGES);
        bool alike = reads_alike(opening, range, line);
        if (!alike) {
            Ranking ranking = search(opening, range, given);
            const Reading *other = ranking.readings;
            alike = ranking.count && same_speed(other, line);
            searches++;
            if (!alike && first > from && is_other_line(opening, range, &ranking)) {
                place_change(segments, opening, given, (EdgeRange){last_alike, range.last}, other);
                segments->range.last =
                    unbroken ? segments->change : MIN(segments->range.last, segments->change);
                return;
            }
        }
        unbroken &= alike || first < segments->range.last;
        last_alike = alike ? range.first : last_alike;
        if (unbroken && alike)
            segments->range.last = MAX(segments->range.last, range.last);
    }
}

Segments find_segments(const Opening *opening, const Framing *given)
{
    Segments segments = {0};
    find_first_line(&segments, opening, given);
    if (!segments.ranking.count || opening->edges->len < 2 * END_EDGES)
        return segments;
    if (is_clean(segments.ranking.readings))
        follow_line(&segments, opening, given);
    else
        segments.range.last = opening->edges->len;
    segments.range.last = MIN(segments.range.last, segments.range.first + EXCERPT_EDGES);
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, segments.range);
    segments.ranking = rank_again(&segments.ranking, &excerpt, given);
    return segments;
}
