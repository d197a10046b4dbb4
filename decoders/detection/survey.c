#include "decoders/detection/survey.h"

#include "decoders/detection/priors.h"
#include "decoders/detection/pulse_train.h"

#include <math.h>

/* A search tries every reading of some edges. A check tries one, and costs a hundredth of that. */
enum { SEARCH_EDGES = 200, CHECK_EDGES = 80, END_EDGES = 40, SEARCHES = 5, CHECKS = 50 };
#define CLEAR_GAIN 10

#include <stdio.h> //DBG
static Ranking dbg(Ranking r, EdgeRange g)
{
    if (getenv("DBG")) {
        fprintf(stderr, "-- %u..%u\n", g.first, g.last);
        for (int i = 0; i < r.count && i < 5; i++) {
            Reading *x = &r.readings[i];
            fprintf(
                stderr,
                "%g (%g) %s inv%d cost %.1f gain %.1f ch %d f %d p %d b %d sc %.3f gl %.2f v %x\n",
                x->framing.baud, 1e12 / x->unit, framing_label(&x->framing).text,
                x->framing.inverted, x->cost, x->gain, x->characters, x->faults, x->parity_faults,
                x->breaks, x->scatter, x->glitches, x->first_value);
        }
    }
    return r;
} // DBG
static Ranking search(const Opening *opening, EdgeRange range, const Framing *given)
{
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, range);
    if (getenv("DBG"))
        dbg(rank_readings(&excerpt, given), range); // DBG
    return rank_readings(&excerpt, given);
}

static bool is_clean(const Reading *reading)
{
    return isfinite(reading->cost) && reading->scatter < 0.17 &&
           reading->faults + reading->parity_faults <= reading->characters / 10 &&
           reading->breaks <= reading->characters;
}

static bool is_line(const Opening *opening, EdgeRange range, const Ranking *ranking)
{
    const Reading *best = ranking->readings;
    if (!ranking->count || !is_clean(best) || best->characters < 4 || best->glitches > 0.85)
        return false;
    return is_pulse_train(opening, range) ? is_repeated_character(best) : best->gain > CLEAR_GAIN;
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

/* The first few edges may be a line of their own, so they are searched by themselves too. */
static void find_first_line(Survey *survey, const Opening *opening, const Framing *given)
{
    guint count = opening->edges->len;
    survey->range = opening_range(opening, 0, SEARCH_EDGES);
    survey->ranking = search(opening, survey->range, given);
    if (count < 2 * END_EDGES || is_line(opening, survey->range, &survey->ranking))
        return;
    guint step = MAX(CHECK_EDGES, (count - CHECK_EDGES) / SEARCHES + 1);
    for (guint first = 0; first < count - CHECK_EDGES + step; first += step) {
        EdgeRange range = first
                              ? opening_range(opening, MIN(first, count - CHECK_EDGES), CHECK_EDGES)
                              : opening_range(opening, 0, END_EDGES);
        Ranking ranking =
            is_pulse_train(opening, range) ? (Ranking){0} : search(opening, range, given);
        if (!is_line(opening, range, &ranking))
            continue;
        /* Noise does not keep the line's time: what does is its faults, or shows another bus. */
        bool same = survey->ranking.count && same_speed(survey->ranking.readings, ranking.readings);
        survey->ranking = ranking;
        survey->range = (EdgeRange){0, range.last};
        if (first && !(same && !is_usual_speed(ranking.readings->framing.baud)))
            survey->range.first = find_change(opening, survey->range, NULL, ranking.readings);
        return;
    }
}

/* Extends the range while the line goes on alike, and looks beyond that for another speed. */
static void follow_line(Survey *survey, const Opening *opening, const Framing *given)
{
    const Reading *line = survey->ranking.readings;
    guint count = opening->edges->len, from = survey->range.first, last_alike = from;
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
            if (!alike && first > from && !is_pulse_train(opening, range) &&
                is_line(opening, range, &ranking)) {
                survey->changes = true;
                survey->other = *other;
                survey->change =
                    find_change(opening, (EdgeRange){last_alike, range.last}, line, other);
                survey->range.last =
                    unbroken ? survey->change : MIN(survey->range.last, survey->change);
                return;
            }
        }
        unbroken &= alike || first < survey->range.last;
        last_alike = alike ? range.first : last_alike;
        if (unbroken && alike)
            survey->range.last = MAX(survey->range.last, range.last);
    }
}

Survey survey_opening(const Opening *opening, const Framing *given)
{
    Survey survey = {0};
    find_first_line(&survey, opening, given);
    if (!survey.ranking.count || opening->edges->len < 2 * END_EDGES)
        return survey;
    if (is_clean(survey.ranking.readings))
        follow_line(&survey, opening, given);
    else
        survey.range.last = opening->edges->len;
    survey.range.last = MIN(survey.range.last, survey.range.first + EXCERPT_EDGES);
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, survey.range);
    survey.ranking = rank_again(&survey.ranking, &excerpt, given);
    dbg(survey.ranking, survey.range); // DBG
    return survey;
}
