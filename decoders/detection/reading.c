#include "decoders/detection/reading.h"

#include "decoders/detection/layout.h"
#include "decoders/detection/priors.h"

#include <math.h>

/* Costs, beside those of their edges. */
#define COST_INVERTED 1.4
#define COST_FAULT 2.0
#define COST_INSIDE_CHARACTER 1.5 /* of a capture that opens or ends so */
#define COST_STEADY_SPACE 4.0     /* the same */
#define COST_GLITCH_EDGE 0.3

static const double stop_lengths[] = {1, 1.42, 1.5, 2};
enum { STOP_LENGTHS = 4, PACE_SAME = STOP_LENGTHS, PACE_WHOLE_UNITS, PACE_FREE, PACES };

/* How far edges are from their places, and the cost of each for that. */
typedef struct {
    double scatter, edge_cost;
} Precision;

static Precision precision_of(const Layout *layout, const Clock *clock)
{
    double blur = layout->excerpt->blur;
    int freedom =
        MAX(1, clock->edges - 1 - (clock->late_leverage[0] > 0) - (clock->late_leverage[1] > 0));
    double scatter = fmax(sqrt(clock->squares / freedom), blur);
    return (Precision){scatter, log(scatter / blur)};
}

static double clock_cost(const Layout *layout, const Clock *clock)
{
    Precision precision = precision_of(layout, clock);
    double doubt = precision.scatter / clock->unit;
    double cost = (clock->edges + 1) * precision.edge_cost +
                  speed_cost((double)SECOND / clock->unit, doubt / sqrt(clock->leverage));
    for (int to_mark = 0; to_mark < 2; to_mark++)
        if (clock->late_leverage[to_mark] > 0)
            cost += bias_cost(clock->late[to_mark] / clock->unit,
                              doubt / sqrt(clock->late_leverage[to_mark]));
    /* Few would sample a line less than twice in a unit. */
    return cost + (clock->unit < 3.8 * layout->excerpt->blur ? 6 : 0);
}

/* Returns its cost. */
static double choose_clock(Layout *layout)
{
    double least = INFINITY;
    for (const Clock *clock = layout->clocks; clock < layout->clocks + CLOCKS; clock++) {
        double cost = clock_cost(layout, clock);
        layout->clock = cost < least ? *clock : layout->clock;
        least = fmin(least, cost);
    }
    return least;
}

static int nearest_stop(double stop)
{
    return (stop > 1.21) + (stop > 1.46) + (stop > 1.75);
}

/* Of the start edges that follow characters: at once, at a steady pace, or at any time. A
 * pace that is both of the first two counts as steady if `steady` is set. */
static double pace_cost(const Layout *layout, Precision precision, bool steady)
{
    static const double weights[PACES] = {0.5, 0.02, 0.04, 0.2, 0.15, 0.15, 0.6};
    int counts[PACES] = {0};
    double cost = 0, before = NAN, tolerance = AGREEMENT * precision.scatter / layout->clock.unit;
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        double stop = layout_stop(layout, group);
        if (isnan(stop))
            continue;
        int pace = nearest_stop(stop);
        bool same = fabs(stop - before) <= tolerance;
        if ((steady && same) || fabs(stop - stop_lengths[pace]) > tolerance)
            pace = same                                                 ? PACE_SAME
                   : stop < 12 && fabs(stop - round(stop)) <= tolerance ? PACE_WHOLE_UNITS
                                                                        : PACE_FREE;
        counts[pace]++;
        cost += pace == PACE_FREE ? layout->excerpt->plain[group->next] : precision.edge_cost;
        cost += pace == PACE_WHOLE_UNITS ? 2 : 0;
        cost += stop < 0.8 - tolerance ? COST_FAULT : 0;
        before = stop;
    }
    return cost + kinds_cost(counts, weights, PACES);
}

/* Of all that is not a whole character, with the start edge that follows it. */
static double faults_cost(const Layout *layout)
{
    static const double weights[GROUP_KINDS] = {2, 0.03, 0.1, 0.05};
    const Excerpt *excerpt = layout->excerpt;
    double cost = kinds_cost(layout->counts, weights, GROUP_KINDS);
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++) {
        if (group->kind == GROUP_CHARACTER)
            continue;
        for (int edge = group->start + 1; edge <= MIN(group->next, excerpt->count); edge++)
            cost += excerpt->plain[edge];
        cost += group->kind == GROUP_BREAK ? COST_FAULT / 4 : COST_FAULT;
    }
    return cost;
}

/* Of edges `first` to `last`, in a character that an end of the excerpt cuts. They must cost what
 * those of whole characters do, or a reading would win by where it happens to be cut. */
static double piece_cost(const Layout *layout, int first, int last, Precision precision,
                         double unit_cost)
{
    const Excerpt *excerpt = layout->excerpt;
    const Clock *clock = &layout->clock;
    double cost = 0;
    for (int edge = first; edge <= MIN(last, excerpt->count); edge++) {
        double late =
            clock->late[(edge - layout->first) & 1] - clock->late[~(edge - layout->first) & 1];
        double units = (excerpt_width(excerpt, edge) - late) / clock->unit;
        bool whole =
            units > 0.5 && units < layout->word_bits + 3 &&
            fabs(units - round(units)) * clock->unit <= 1.4 * AGREEMENT * precision.scatter;
        cost += whole ? precision.edge_cost + units * unit_cost : excerpt->plain[edge] + 1;
    }
    return cost;
}

static double ends_cost(const Layout *layout, Precision precision, double unit_cost)
{
    const Excerpt *excerpt = layout->excerpt;
    double character = (layout->word_bits + 1.75) * layout->clock.unit;
    double cost = piece_cost(layout, 2, layout->first, precision, unit_cost) +
                  piece_cost(layout, layout->cut + 1, excerpt->count, precision, unit_cost);
    if (layout->first > 0)
        cost += excerpt->opens ? excerpt->plain[1] : piece_cost(layout, 1, 1, precision, unit_cost);
    bool opens_steady = excerpt_width(excerpt, 1) >= character;
    if (excerpt->opens && layout->first != 1)
        cost += opens_steady ? COST_STEADY_SPACE : COST_INSIDE_CHARACTER;
    if (excerpt->opens && !opens_steady)
        cost += COST_INSIDE_CHARACTER / 2;
    bool ends_at_space = !((excerpt->count - layout->first) & 1);
    if (excerpt->ends && layout->cut <= excerpt->count)
        cost += COST_INSIDE_CHARACTER;
    else if (excerpt->ends && ends_at_space)
        cost += COST_STEADY_SPACE;
    return cost;
}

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
                 (stop == 2 || layout->word_bits == 5 || counts[length] > 0.7 * seen);
    reading->framing.stop = shown ? stop : 1;
    reading->whole_stops = fabs(mean - round(mean)) < 0.05 && 2 * counts[length] > seen;
}

static void count_words(Reading *reading, const uint16_t *words, int count)
{
    const Framing *frame = &reading->framing;
    uint64_t seen[(1 << WORD_BITS_LIMIT) / 64] = {0};
    unsigned mask = (1U << frame->bits) - 1;
    reading->ends_in_mark = true;
    for (int i = 0; i < count; i++) {
        reading->ends_in_mark &= words[i] >> (framing_word_bits(frame) - 1);
        reading->parity_faults += words[i] != framing_word(frame, words[i] & mask);
        reading->different += !(seen[words[i] / 64] >> words[i] % 64 & 1);
        seen[words[i] / 64] |= UINT64_C(1) << words[i] % 64;
    }
    reading->first_value = (uint16_t)(words[0] & mask);
}

/* All but the frame and the costs. */
static Reading describe(const Layout *layout, bool inverted)
{
    const Clock *clock = &layout->clock;
    const Excerpt *excerpt = layout->excerpt;
    Reading reading = {.unit = clock->unit,
                       .scatter = sqrt(clock->squares / clock->edges) / clock->unit,
                       .glitches =
                           (double)excerpt->glitch_edges / (excerpt->glitch_edges + excerpt->count),
                       .characters = layout->counts[GROUP_CHARACTER],
                       .faults = layout->counts[GROUP_NO_STOP] + layout->counts[GROUP_STRAY],
                       .breaks = layout->counts[GROUP_BREAK]};
    bool exact = clock->edges > 2 && reading.scatter < 1e-9;
    double scatter = exact ? 0 : precision_of(layout, clock).scatter / clock->unit;
    reading.framing.baud =
        nominal_speed((double)SECOND / clock->unit, scatter / sqrt(clock->leverage));
    reading.framing.inverted = inverted;
    find_stop(layout, &reading);
    return reading;
}

/* Replaces the readings that this layout makes cheaper. */
static void cost_layout(Layout *layout, const Attempt *attempt, Reading readings[PARITIES])
{
    const Excerpt *excerpt = layout->excerpt;
    double cost = choose_clock(layout);
    Precision precision = precision_of(layout, &layout->clock);
    cost += fmin(pace_cost(layout, precision, false), pace_cost(layout, precision, true)) +
            faults_cost(layout) + excerpt->glitch_cost + COST_GLITCH_EDGE * excerpt->glitch_edges +
            (attempt->inverted ? COST_INVERTED : 0);
    uint16_t words[EXCERPT_EDGES / 2 + 1];
    int count = 0;
    for (const Group *group = layout->groups; group < layout->groups + layout->count; group++)
        if (group->kind == GROUP_CHARACTER)
            words[count++] = group->word;
    Reading common = describe(layout, attempt->inverted);
    for (int p = 0; p < (attempt->parity ? 1 : PARITIES) && count; p++) {
        Reading reading = common;
        reading.framing.parity = (char)(attempt->parity ? attempt->parity : "NEO"[p]);
        reading.framing.bits = layout->word_bits - (reading.framing.parity != 'N');
        if (reading.framing.bits < 5 || reading.framing.bits > 9)
            continue;
        double data = words_cost(words, count, &reading.framing);
        double unit_cost = fmin(G_LN2, data / count / (layout->word_bits + 2));
        reading.cost = cost + data + ends_cost(layout, precision, unit_cost);
        if (reading.cost < readings[p].cost) {
            count_words(&reading, words, count);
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
    for (int p = 0; p < PARITIES; p++)
        readings[p].gain = plain - readings[p].cost;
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
