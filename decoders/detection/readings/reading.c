#include "decoders/detection/readings/reading.h"

#include "decoders/detection/readings/priors.h"
#include "decoders/detection/readings/timing.h"

#include <math.h>

#define COST_INVERTED 1.4
#define COST_STOP_AS_BIT 9.0 /* of a ninth or tenth bit that is always mark */
#define CHANCE_SCATTER 0.2   /* in units */

/* The length of the shortest stop intervals, but for a few early characters. A line that never
 * shows its own is given 1, which faults no character. */
static void find_stop(const Layout *layout, Reading *reading)
{
    int counts[STOP_LENGTHS] = {0}, seen = 0, shorter = 0;
    double sums[STOP_LENGTHS] = {0};
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        double stop = layout_stop(layout, group);
        seen += !isnan(stop);
        if (stop < 2.3) {
            int length = stop > 1.75 ? 3 : stop > 1.26 ? 2 : 0;
            counts[length]++;
            sums[length] += stop;
        }
    }
    int length = 0, close = counts[0] + counts[2] + counts[3];
    while (length < 3 && (shorter += counts[length]) <= (close < 4 ? 0 : 1 + close / 20))
        length++;
    double mean = counts[length] ? sums[length] / counts[length] : 0;
    double stop = stop_lengths[nearest_stop(mean)];
    /* Beyond five bits a fraction is more often the sender's pause than its frame. */
    bool shown = fabs(mean - stop) < 0.08 + layout->excerpt->blur / layout->clock.unit &&
                 ((stop == 2 && (counts[length] > 3 || 4 * counts[length] >= seen)) ||
                  layout->word_bits == 5 || counts[length] > 0.7 * seen);
    reading->framing.stop = shown ? stop : 1;
    reading->whole_stops = fabs(mean - round(mean)) < 0.05 && 2 * counts[length] > seen;
}

static void describe_words(Reading *reading, const WordTally *tally)
{
    const Framing *frame = &reading->framing;
    unsigned mask = (1U << frame->bits) - 1, commonest = tally->words[0];
    int one_pulse = 0;
    reading->lone_spaces = true;
    for (const uint16_t *word = tally->words; word < tally->words + tally->different; word++) {
        int count = tally->counts[*word];
        unsigned spaces = ~((unsigned)*word << 1) & ((2U << framing_word_bits(frame)) - 1);
        reading->parity_faults += *word != framing_word(frame, *word & mask) ? count : 0;
        reading->lone_spaces &= !(spaces & spaces >> 1);
        one_pulse += spaces & (spaces + 1) ? 0 : count;
        commonest = count > tally->counts[commonest] ? *word : commonest;
    }
    reading->different = tally->different;
    reading->single_pulses = one_pulse >= 0.98 * tally->total;
    reading->usual_value = (uint16_t)(commonest & mask);
}

static bool is_exact(const Clock *clock, int fewest_edges)
{
    return clock->edges >= fewest_edges && sqrt(clock->squares / clock->edges) < 1e-6 * clock->unit;
}

/* A simulator's edges may fit one clock exactly, though a simpler one is within their blur. */
static double find_speed(const Layout *layout)
{
    const Clock *clock = &layout->clock, *fullest = &layout->clocks[CLOCKS - 1];
    if (!is_exact(clock, 3) && is_exact(fullest, 8))
        clock = fullest;
    double scatter = is_exact(clock, 3) ? 0 : precision_of(layout, clock).scatter / clock->unit;
    return nominal_speed((double)SECOND / clock->unit, scatter / sqrt(clock->leverage));
}

/* All but the frame and the costs. */
static Reading describe(const Layout *layout, bool inverted)
{
    const Clock *clock = &layout->clock;
    const Excerpt *excerpt = layout->excerpt;
    Reading reading = {.unit = clock->unit,
                       .scatter = sqrt(clock->squares / clock->edges) / clock->unit,
                       .blur = excerpt->blur / clock->unit,
                       .glitches =
                           (double)excerpt->glitch_edges / (excerpt->glitch_edges + excerpt->count),
                       .characters = layout->counts[GROUP_CHARACTER],
                       .faults = layout->counts[GROUP_NO_STOP] + layout->counts[GROUP_STRAY],
                       .breaks = layout->counts[GROUP_BREAK]};
    reading.framing.baud = find_speed(layout);
    reading.framing.inverted = inverted;
    find_stop(layout, &reading);
    return reading;
}

/* Replaces the readings that this layout makes cheaper. */
static void cost_layout(Layout *layout, const Attempt *attempt, Reading readings[PARITIES])
{
    double cost = choose_clock(layout);
    Precision precision = precision_of(layout, &layout->clock);
    cost += between_cost(layout, precision) + (attempt->inverted ? COST_INVERTED : 0);
    WordTally tally = {0};
    unsigned always = ~0U;
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        if (group->kind == GROUP_CHARACTER) {
            tally_word(&tally, group->word);
            always &= group->word;
        }
    }
    bool ends_in_mark = always >> (layout->word_bits - 1) & 1;
    cost += ends_in_mark && layout->word_bits > 8 ? COST_STOP_AS_BIT : 0;
    Reading common = describe(layout, attempt->inverted);
    common.ends_in_mark = ends_in_mark;
    for (int p = 0; p < (attempt->parity ? 1 : PARITIES) && tally.total; p++) {
        Reading reading = common;
        reading.framing.parity = (char)(attempt->parity ? attempt->parity : "NEO"[p]);
        reading.framing.bits = layout->word_bits - (reading.framing.parity != 'N');
        if (reading.framing.bits < 5 || reading.framing.bits > 9)
            continue;
        double data = words_cost(&tally, &reading.framing);
        double unit_cost = fmin(G_LN2, data / tally.total / (layout->word_bits + 2));
        reading.cost = cost + data + ends_cost(layout, precision, unit_cost);
        if (reading.cost < readings[p].cost) {
            describe_words(&reading, &tally);
            readings[p] = reading;
        }
    }
}

/* An excerpt may begin inside a character, so each edge to space in that one may be the first
 * start. So may the beginning itself. */
void read_excerpt(const Excerpt *clean, const Attempt *attempt, Reading readings[PARITIES])
{
    for (int p = 0; p < PARITIES; p++)
        readings[p] = (Reading){.cost = INFINITY};
    Layout layout;
    layout.excerpt = clean;
    layout.word_bits = attempt->word_bits;
    double reach = clean->times[0] + (attempt->word_bits + 1.5) * attempt->unit;
    for (int first = clean->level != attempt->inverted; first < clean->count; first += 2) {
        if (first > 2 && clean->times[first - 1] > reach)
            break;
        layout.first = first;
        if (layout_find(&layout, attempt->unit, attempt->fault_limit))
            cost_layout(&layout, attempt, readings);
    }
    double plain = excerpt_plain_cost(clean);
    for (Reading *reading = readings; reading < readings + PARITIES; reading++) {
        /* Any edges are this near to some unit boundary, so what such a reading gains is luck. */
        if (reading->cost < plain && reading->scatter > fmax(CHANCE_SCATTER, reading->blur))
            reading->cost = plain - (plain - reading->cost) / 100;
        reading->gain = plain - reading->cost;
    }
}

Reading read_alike(const Excerpt *raw, const Reading *model)
{
    const Framing *framing = &model->framing;
    Excerpt clean;
    excerpt_without_glitches(&clean, raw, model->unit);
    Reading readings[PARITIES];
    read_excerpt(&clean,
                 &(Attempt){model->unit, framing->inverted, framing_word_bits(framing),
                            framing->parity, EXCERPT_EDGES},
                 readings);
    return readings[0];
}
