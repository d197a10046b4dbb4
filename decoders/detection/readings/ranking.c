#include "decoders/detection/readings/ranking.h"

#include "decoders/detection/readings/speeds.h"

#include <math.h>
#include <string.h>

/* A reading that costs this much more than the best is not tried again. */
#define HOPELESS 25
/* Of each fault beyond a few. A longer frame that has none is likelier than so faulty a sender. */
#define COST_HABITUAL_FAULT 3
enum { FRAMES_OF_A_SIGNAL = 3 };

bool same_speed(const Reading *one, const Reading *other)
{
    return fabs(one->unit / other->unit - 1) < 0.045;
}

static bool same_signal(const Reading *one, const Reading *other)
{
    return same_speed(one, other) && one->framing.inverted == other->framing.inverted;
}

/* That of its own frame, or of the worst if its speed and polarity have their share already. */
static int place_to_contest(const Ranking *ranking, const Reading *reading)
{
    for (int place = 0, frames = 0; place < ranking->count; place++) {
        const Reading *other = &ranking->readings[place];
        if (same_signal(other, reading) &&
            (++frames == FRAMES_OF_A_SIGNAL || (other->framing.bits == reading->framing.bits &&
                                                other->framing.parity == reading->framing.parity)))
            return place;
    }
    return ranking->count;
}

static void rank(Ranking *ranking, const Reading *reading)
{
    Reading *readings = ranking->readings;
    int place = MIN(place_to_contest(ranking, reading), RANKING_LIMIT - 1);
    if (place < ranking->count && readings[place].cost <= reading->cost)
        return;
    ranking->count = MAX(ranking->count, place + 1);
    for (; place > 0 && readings[place - 1].cost > reading->cost; place--)
        readings[place] = readings[place - 1];
    readings[place] = *reading;
}

/* Once a reading makes sense, one with many more faults cannot win. */
static int fault_limit(const Ranking *ranking)
{
    const Reading *best = ranking->readings;
    return ranking->count && best->gain > 0 ? 3 + 2 * best->faults + best->characters / 16
                                            : EXCERPT_EDGES;
}

static void try_word_length(Ranking *ranking, const Excerpt *clean, const Framing *given,
                            Attempt attempt)
{
    attempt.parity = (char)(given->bits ? given->parity : 0);
    attempt.fault_limit = fault_limit(ranking);
    Reading readings[PARITIES];
    read_excerpt(clean, &attempt, readings);
    for (Reading *reading = readings; reading < readings + PARITIES; reading++) {
        reading->framing.baud = given->baud > 0 ? given->baud : reading->framing.baud;
        reading->framing.stop = given->bits ? given->stop : reading->framing.stop;
        reading->cost +=
            COST_HABITUAL_FAULT * MAX(0, reading->faults - 2 - reading->characters / 20);
        bool has_parity = given->bits || reading->parity_faults <= (reading->characters + 2) / 4 ||
                          reading->framing.bits == 9;
        if (has_parity && isfinite(reading->cost) && reading->framing.baud >= 0.001)
            rank(ranking, reading);
    }
}

/* With every length of word, if neither the attempt nor `given` has one. */
static void try_unit(Ranking *ranking, const Excerpt *raw, const Framing *given, Attempt attempt)
{
    static const int word_lengths[] = {8, 9, 7, 5, 6, 10};
    if (given->inverted && !attempt.inverted)
        return;
    Excerpt clean;
    excerpt_without_glitches(&clean, raw, attempt.unit);
    int only = given->bits ? framing_word_bits(given) : attempt.word_bits;
    for (size_t i = 0; i < (only ? 1 : G_N_ELEMENTS(word_lengths)); i++) {
        attempt.word_bits = only ? only : word_lengths[i];
        try_word_length(ranking, &clean, given, attempt);
    }
}

Ranking rank_readings(const Excerpt *excerpt, const Framing *given)
{
    Ranking ranking = {0};
    Proposal proposals[PROPOSAL_LIMIT];
    int count = given->baud > 0 ? 2 : propose_units(excerpt, proposals);
    for (int i = 0; i < count; i++) {
        Proposal proposal = given->baud > 0 ? (Proposal){framing_unit(given), i, 0} : proposals[i];
        try_unit(&ranking, excerpt, given,
                 (Attempt){.unit = proposal.unit, .inverted = proposal.inverted});
    }
    return ranking;
}

/* The best speed is tried in every frame again: a long frame may first show further on. */
Ranking rank_again(const Ranking *ranking, const Excerpt *excerpt, const Framing *given)
{
    Ranking again = {0};
    const Reading *best = ranking->readings;
    for (const Reading *reading = best;
         reading < best + ranking->count && reading->cost < best->cost + HOPELESS; reading++) {
        const Reading *first = best;
        while (!same_signal(first, reading))
            first++;
        int word_bits = same_speed(reading, best) ? 0 : framing_word_bits(&reading->framing);
        if (first == reading)
            try_unit(&again, excerpt, given,
                     (Attempt){.unit = reading->unit,
                               .inverted = reading->framing.inverted,
                               .word_bits = word_bits});
    }
    return again.count ? again : *ranking;
}
