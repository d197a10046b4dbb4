#include "capture/modem/demodulator/trellis.h"

/* What a cell pays, in units of signal. */
#define COST_PER_UNIT_OFF 0.25F
#define COST_OF_JUMP 0.4F
#define COST_OF_JUMP_IF_WIDE 0.2F /* a step is then too coarse to carry the phase over an edge */
#define COST_OF_USUAL_JUMP 0.02F
/* The share of the phase reference that each cell hands on. */
#define MEMORY 0.6F
#define UNREACHED (-1e30F)

/* A cell follows a cell of space or of mark in phase, or else jumps. */
enum { JUMP = 2, WAYS = 3, LENGTHS = 2 * LANES, CHOICE_MASK = 31, LEVEL_STEPS = 16 };

/* The ways to begin a cell of one tone, by the step that it begins at. Its score at a later step is
 * base + |offset + that step's sum|, so that LANES beginnings can be tried at once. */
typedef struct {
    float *re, *im, *base;
} Beginnings;

typedef struct {
    Phasor sums[2]; /* of the samples so far, against each tone */
    Phasor turn;    /* takes a phase from the space tone's frame to the mark tone's */
    float level;    /* of a unit of signal hereabouts */
    double energy;  /* so far */
    float scores[2];
    uint8_t choices[2]; /* way * LENGTHS + lane, of the best cell of each tone that ends here */
} Step;

struct Trellis {
    GArray *cells;
    Step *steps;
    float *memory;
    int capacity, count;
    int longest; /* in steps; the cell in lane n is n shorter */
    Beginnings beginnings[2][WAYS];
    float length_costs[LENGTHS], jump_cost;
};

Trellis *trellis_new(void)
{
    Trellis *trellis = g_new0(Trellis, 1);
    trellis->cells = g_array_new(FALSE, FALSE, sizeof(Cell));
    return trellis;
}

void trellis_free(Trellis *trellis)
{
    g_array_unref(trellis->cells);
    g_free(trellis->steps);
    g_free(trellis->memory);
    g_free(trellis);
}

/* Each array of beginnings has `longest` unreachable ones before step 0. */
static void lay_out(Trellis *trellis)
{
    int row = trellis->longest + trellis->count + 1;
    if (row > trellis->capacity) {
        trellis->capacity = row;
        trellis->steps = g_renew(Step, trellis->steps, row);
        trellis->memory = g_renew(float, trellis->memory, (size_t)row * 2 * WAYS * 3);
    }
    float *next = trellis->memory + trellis->longest;
    for (int i = 0; i < 2 * WAYS; i++, next += 3 * (size_t)row) {
        Beginnings *way = &trellis->beginnings[i / WAYS][i % WAYS];
        *way = (Beginnings){next, next + row, next + 2 * (size_t)row};
        for (int n = -trellis->longest; n < 0; n++) {
            way->re[n] = way->im[n] = 0;
            way->base[n] = UNREACHED;
        }
    }
}

static void set_costs(Trellis *trellis, const Stretch *stretch)
{
    double unit = stretch->unit / stretch->stride;
    trellis->longest = (int)fmax(2, round(unit / 2)) + LENGTHS - 1;
    for (int lane = 0; lane < LENGTHS; lane++)
        trellis->length_costs[lane] =
            COST_PER_UNIT_OFF * (float)fabs((trellis->longest - lane) / unit - 1);
    trellis->jump_cost = stretch->phase_jumps       ? COST_OF_USUAL_JUMP
                         : stretch_is_wide(stretch) ? COST_OF_JUMP_IF_WIDE
                                                    : COST_OF_JUMP;
}

static void correlate(Trellis *trellis, const Stretch *stretch)
{
    const double *radians = stretch->radians;
    const Phasor *sample = stretch->samples;
    Phasor tones[2] = {{1, 0}, {1, 0}}, sums[2] = {{0, 0}, {0, 0}};
    Phasor turns[2] = {phasor_mirror(stretch->turns[SPACE]), phasor_mirror(stretch->turns[MARK])};
    /* A step begins half a sample before its first. */
    Phasor half_back = phasor_at((radians[MARK] - radians[SPACE]) / 2);
    double energy = 0;
    for (int n = 0; n <= trellis->count; n++) {
        Step *step = &trellis->steps[n];
        step->sums[SPACE] = sums[SPACE];
        step->sums[MARK] = sums[MARK];
        step->energy = energy;
        step->turn = phasor_times(phasor_against(tones[MARK], tones[SPACE]), half_back);
        for (int i = 0; i < stretch->stride && n < trellis->count; i++, sample++) {
            energy += phasor_power(*sample);
#pragma GCC unroll 2
            for (int tone = SPACE; tone <= MARK; tone++) {
                sums[tone] = phasor_add(sums[tone], phasor_times(*sample, tones[tone]));
                tones[tone] = phasor_times(tones[tone], turns[tone]);
            }
        }
    }
}

static void find_levels(Trellis *trellis, const Stretch *stretch)
{
    Step *steps = trellis->steps;
    for (int n = 0; n <= trellis->count; n += LANES) {
        int from = MAX(0, n - LEVEL_STEPS), to = MIN(trellis->count, n + LEVEL_STEPS);
        double power = (steps[to].energy - steps[from].energy) / MAX(1, to - from);
        float level = (float)(sqrt(power / stretch->stride) * stretch->unit);
        for (int i = n; i < n + LANES && i <= trellis->count; i++)
            steps[i].level = level;
    }
}

/* The best cell of a tone that ends at step `n`. Returns its score less `usual`, with the choice in
 * the lowest bits, which saves looking for the lane that held it. */
static inline Lanes best_cell(const Trellis *trellis, int n, int tone, float usual)
{
    const Step *step = &trellis->steps[n];
    Phasor sum = step->sums[tone];
    Lanes best = {UNREACHED, UNREACHED, UNREACHED, UNREACHED};
#pragma GCC unroll 2
    for (int lane = 0; lane < LENGTHS; lane += LANES) {
        Lanes cost = lanes_load(trellis->length_costs + lane) * step->level + usual;
        int from = n - trellis->longest + lane;
#pragma GCC unroll 3
        for (int way = 0; way < WAYS; way++) {
            const Beginnings *start = &trellis->beginnings[tone][way];
            Lanes re = lanes_load(start->re + from) + sum.re;
            Lanes im = lanes_load(start->im + from) + sum.im;
            Lanes score = lanes_load(start->base + from) - cost + lanes_root(re * re + im * im);
            LaneBits choice = (LaneBits){0, 1, 2, 3} + (way * LENGTHS + lane);
            best = lanes_max(best, (Lanes)(((LaneBits)score & ~CHOICE_MASK) | choice));
        }
    }
    return lanes_greatest(best);
}

static inline void offer(Trellis *trellis, int n, int tone, int way, Phasor reference, float base)
{
    Beginnings *start = &trellis->beginnings[tone][way];
    Phasor offset = phasor_less(reference, trellis->steps[n].sums[tone]);
    start->re[n] = offset.re;
    start->im[n] = offset.im;
    start->base[n] = base;
}

/* Lets the cells that end at step `n`, with these phase references, be followed. */
static inline void hand_on(Trellis *trellis, int n, const Phasor references[2])
{
    const Step *step = &trellis->steps[n];
    Phasor space = references[SPACE], mark = references[MARK], none = {0, 0};
    Lanes sizes = lanes_root((Lanes){phasor_power(space), phasor_power(mark)});
    float after_space = step->scores[SPACE] - sizes[SPACE];
    float after_mark = step->scores[MARK] - sizes[MARK];
    float afresh = MAX(step->scores[SPACE], step->scores[MARK]) - trellis->jump_cost * step->level;
    offer(trellis, n, SPACE, SPACE, space, after_space);
    offer(trellis, n, MARK, SPACE, phasor_times(space, step->turn), after_space);
    offer(trellis, n, SPACE, MARK, phasor_against(mark, step->turn), after_mark);
    offer(trellis, n, MARK, MARK, mark, after_mark);
    offer(trellis, n, SPACE, JUMP, none, afresh);
    offer(trellis, n, MARK, JUMP, none, afresh);
}

static void search(Trellis *trellis)
{
    Phasor references[2] = {{0, 0}, {0, 0}};
    int shortest = trellis->longest - LENGTHS + 1;
    for (int n = 0; n < shortest; n++) {
        trellis->steps[n].scores[SPACE] = trellis->steps[n].scores[MARK] = n ? UNREACHED : 0;
        hand_on(trellis, n, references);
    }
    for (int n = shortest; n <= trellis->count; n++) {
        Step *step = &trellis->steps[n];
        float usual = MAX(step[-shortest].scores[MARK], 0);
#pragma GCC unroll 2
        for (int tone = SPACE; tone <= MARK; tone++) {
            Lanes best = best_cell(trellis, n, tone, usual);
            int choice = ((LaneBits)best)[0] & CHOICE_MASK;
            int from = n - trellis->longest + choice % LENGTHS;
            const Beginnings *start = &trellis->beginnings[tone][choice / LENGTHS];
            step->scores[tone] = usual + best[0];
            step->choices[tone] = (uint8_t)choice;
            references[tone] = phasor_scale(
                phasor_add((Phasor){start->re[from], start->im[from]}, step->sums[tone]), MEMORY);
        }
        hand_on(trellis, n, references);
    }
}

static int better_tone(const Step *step)
{
    return step->scores[MARK] >= step->scores[SPACE];
}

static void trace_back(Trellis *trellis, int stride)
{
    const Step *steps = trellis->steps;
    g_array_set_size(trellis->cells, (guint)trellis->count);
    Cell *end = (Cell *)trellis->cells->data + trellis->count, *cell = end;
    for (int n = trellis->count, tone = better_tone(&steps[n]); n > 0;) {
        int way = steps[n].choices[tone] / LENGTHS, lane = steps[n].choices[tone] % LENGTHS;
        int from = n - trellis->longest + lane;
        int before = way == JUMP ? better_tone(&steps[from]) : way;
        *--cell = (Cell){.from = from * stride,
                         .to = n * stride,
                         .tone = tone,
                         .jumped = way == JUMP,
                         .match = steps[n].scores[tone] - steps[from].scores[before],
                         .paid = trellis->length_costs[lane] * steps[n].level +
                                 (way == JUMP ? trellis->jump_cost * steps[from].level : 0),
                         .energy = (float)(steps[n].energy - steps[from].energy)};
        n = from;
        tone = before;
    }
    g_array_remove_range(trellis->cells, 0, (guint)(trellis->count - (end - cell)));
}

const GArray *trellis_cut(Trellis *trellis, const Stretch *stretch)
{
    trellis->count = stretch->count / stretch->stride;
    set_costs(trellis, stretch);
    if (trellis->count < trellis->longest)
        return g_array_set_size(trellis->cells, 0);
    lay_out(trellis);
    correlate(trellis, stretch);
    find_levels(trellis, stretch);
    search(trellis);
    trace_back(trellis, stretch->stride);
    return trellis->cells;
}
