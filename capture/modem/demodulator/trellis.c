#include "capture/modem/demodulator/trellis.h"

/* What a cell pays, in units of signal. */
#define COST_PER_UNIT_OFF 0.25F
#define COST_OF_JUMP 0.4F
#define COST_OF_JUMP_IF_WIDE 0.2F /* a step is then too coarse to carry the phase over an edge */
#define COST_OF_USUAL_JUMP 0.02F
/* The share of the phase reference that each cell hands on. */
#define MEMORY 0.6F
#define UNREACHED (-1e30F)
static const Lanes unreached = {UNREACHED, UNREACHED, UNREACHED, UNREACHED};

/* A cell follows a cell of space or of mark in phase, or else jumps. */
enum { JUMP = 2, WAYS = 3, LENGTHS = 2 * LANES, CHOICE_MASK = 31, LEVEL_STEPS = 16 };

typedef struct {
    Phasor turn;            /* takes a phase from the space tone's frame to the mark tone's */
    double energy;          /* so far */
    Phasor phases[2][WAYS]; /* that a cell of each tone takes up, if it begins here in each way */
    /* Of the best cell of each tone that ends here: */
    float scores[2];
    float sizes[2];     /* of the phase that it hands on */
    uint8_t choices[2]; /* way * LENGTHS + how much longer it is than the shortest */
} Step;

/* The best cells so far of one tone that end at each of the next LENGTHS steps. */
typedef struct {
    Lanes scores[2], choices[2];
} Endings;

struct Trellis {
    GArray *cells;
    Step *steps;
    /* By step, in rows of their own so that LANES are read at once: */
    float *re[2], *im[2]; /* the sum of the samples so far, against each tone */
    float *levels;        /* of a unit of signal hereabouts */
    float *rows;
    int capacity, count;
    int shortest; /* in steps */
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
    g_free(trellis->rows);
    g_free(trellis);
}

/* The rows go on past the last step, where cells that are tried may end. */
static void lay_out(Trellis *trellis)
{
    int row = trellis->count + LENGTHS;
    if (row <= trellis->capacity)
        return;
    trellis->capacity = row;
    trellis->steps = g_renew(Step, trellis->steps, row);
    g_free(trellis->rows);
    float *next = trellis->rows = g_new0(float, 5 * (size_t)row);
    for (int tone = SPACE; tone <= MARK; tone++, next += 2 * (size_t)row) {
        trellis->re[tone] = next;
        trellis->im[tone] = next + row;
    }
    trellis->levels = next;
}

static void set_costs(Trellis *trellis, const Stretch *stretch)
{
    double unit = stretch->unit / stretch->stride;
    trellis->shortest = (int)fmax(2, round(unit / 2));
    for (int lane = 0; lane < LENGTHS; lane++)
        trellis->length_costs[lane] =
            COST_PER_UNIT_OFF * (float)fabs((trellis->shortest + lane) / unit - 1);
    trellis->jump_cost = stretch->phase_jumps       ? COST_OF_USUAL_JUMP
                         : stretch_is_wide(stretch) ? COST_OF_JUMP_IF_WIDE
                                                    : COST_OF_JUMP;
}

static void correlate(Trellis *trellis, const Stretch *stretch)
{
    const Phasor *sample = stretch->samples, *turns = stretch->turns;
    /* The real parts for space and mark, and then the imaginary. */
    Lanes tones = {1, 1, 0, 0}, sums = {0};
    Lanes cosines = {turns[SPACE].re, turns[MARK].re, turns[SPACE].re, turns[MARK].re};
    Lanes sines = {turns[SPACE].im, turns[MARK].im, -turns[SPACE].im, -turns[MARK].im};
    /* A step begins half a sample before its first. */
    Phasor half_back = phasor_at((stretch->radians[MARK] - stretch->radians[SPACE]) / 2);
    double energy = 0;
    for (int n = 0; n <= trellis->count; n++) {
        Phasor space = {tones[SPACE], tones[2 + SPACE]}, mark = {tones[MARK], tones[2 + MARK]};
        trellis->steps[n].turn = phasor_times(phasor_against(mark, space), half_back);
        trellis->steps[n].energy = energy;
#pragma GCC unroll 2
        for (int tone = SPACE; tone <= MARK; tone++) {
            trellis->re[tone][n] = sums[tone];
            trellis->im[tone][n] = sums[2 + tone];
        }
        for (int i = 0; i < stretch->stride && n < trellis->count; i++, sample++) {
            Lanes swapped = LANES_PICK(tones, tones, 2, 3, 0, 1);
            energy += phasor_power(*sample);
            sums += tones * sample->re + swapped * (Lanes){-1, -1, 1, 1} * sample->im;
            tones = tones * cosines + swapped * sines;
        }
    }
}

static void find_levels(Trellis *trellis, const Stretch *stretch)
{
    const Step *steps = trellis->steps;
    for (int n = 0; n <= trellis->count; n += LANES) {
        int from = MAX(0, n - LEVEL_STEPS), to = MIN(trellis->count, n + LEVEL_STEPS);
        double power = (steps[to].energy - steps[from].energy) / MAX(1, to - from);
        float level = (float)(sqrt(power / stretch->stride) * stretch->unit);
        for (int i = n; i < n + LANES && i <= trellis->count; i++)
            trellis->levels[i] = level;
    }
}

/* With the choice in the lowest bits, which saves looking for the way that gained most. */
static inline Lanes with_choice(Lanes gains, int way, int lane)
{
    LaneBits choices = (LaneBits){0, 1, 2, 3} + (way * LENGTHS + lane);
    return (Lanes)(((LaneBits)gains & ~CHOICE_MASK) | choices);
}

/* Tries the cells of a tone that begin at step `from`, in every way and of every length. */
static inline void try_cells(const Trellis *trellis, int from, int tone, Endings *endings)
{
    const Step *step = &trellis->steps[from];
    const float *re = trellis->re[tone], *im = trellis->im[tone];
    float lead = MAX(step->scores[SPACE], step->scores[MARK]);
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        int lane = half * LANES, to = from + trellis->shortest + lane;
        Phasors sums = {lanes_load(re + to) - re[from], lanes_load(im + to) - im[from]};
        Lanes best = lanes_root(phasors_power(sums)) - trellis->jump_cost * trellis->levels[from];
        best = with_choice(best, JUMP, lane);
#pragma GCC unroll 2
        for (int way = SPACE; way <= MARK; way++) {
            Phasor phase = step->phases[tone][way];
            Lanes gain =
                lanes_root(phasors_power((Phasors){sums.re + phase.re, sums.im + phase.im}));
            gain += step->scores[way] - lead - step->sizes[way];
            best = lanes_max(best, with_choice(gain, way, lane));
        }
        Lanes costs = lanes_load(trellis->length_costs + lane) * lanes_load(trellis->levels + to);
        Lanes scores = best - costs + lead;
        endings->choices[half] =
            lanes_choose(scores >= endings->scores[half], best, endings->choices[half]);
        endings->scores[half] = lanes_max(scores, endings->scores[half]);
    }
}

/* Returns the first of eight lanes, and moves the others up. */
static inline Lanes take_first(Lanes pair[2])
{
    Lanes first = pair[0];
    pair[0] = LANES_PICK(pair[0], pair[1], 1, 2, 3, 4);
    pair[1] = LANES_PICK(pair[1], unreached, 1, 2, 3, 4);
    return first;
}

/* Keeps the best cell of a tone that ends at step `n`, once all have been tried. */
static inline void end_cell(Trellis *trellis, int n, int tone, Endings *endings)
{
    Step *step = &trellis->steps[n];
    const float *re = trellis->re[tone], *im = trellis->im[tone];
    int choice = ((LaneBits)take_first(endings->choices))[0] & CHOICE_MASK;
    int from = n - trellis->shortest - choice % LENGTHS;
    Phasor sum = {re[n] - re[from], im[n] - im[from]};
    sum = phasor_add(sum, trellis->steps[from].phases[tone][choice / LENGTHS]);
    step->scores[tone] = take_first(endings->scores)[0];
    step->choices[tone] = (uint8_t)choice;
    step->phases[tone][tone] = phasor_scale(sum, MEMORY);
}

/* Lets the cells that end at this step be followed, by either tone. */
static inline void hand_on(Step *step)
{
    Phasor space = step->phases[SPACE][SPACE], mark = step->phases[MARK][MARK];
    Lanes sizes = lanes_root((Lanes){phasor_power(space), phasor_power(mark)});
    step->sizes[SPACE] = sizes[SPACE];
    step->sizes[MARK] = sizes[MARK];
    step->phases[MARK][SPACE] = phasor_times(space, step->turn);
    step->phases[SPACE][MARK] = phasor_against(mark, step->turn);
    step->phases[SPACE][JUMP] = step->phases[MARK][JUMP] = (Phasor){0, 0};
}

static void search(Trellis *trellis)
{
    Endings none = {.scores = {unreached, unreached}}, endings[] = {none, none};
    for (int n = 0; n < trellis->shortest; n++) {
        float score = n ? UNREACHED : 0;
        trellis->steps[n] = (Step){.energy = trellis->steps[n].energy, .scores = {score, score}};
    }
    for (int n = trellis->shortest; n <= trellis->count; n++) {
#pragma GCC unroll 2
        for (int tone = SPACE; tone <= MARK; tone++) {
            try_cells(trellis, n - trellis->shortest, tone, &endings[tone]);
            end_cell(trellis, n, tone, &endings[tone]);
        }
        hand_on(&trellis->steps[n]);
    }
}

static int better_tone(const Step *step)
{
    return step->scores[MARK] >= step->scores[SPACE];
}

static void trace_back(Trellis *trellis, int stride)
{
    const Step *steps = trellis->steps;
    int most = trellis->count / trellis->shortest;
    g_array_set_size(trellis->cells, (guint)most);
    Cell *end = (Cell *)trellis->cells->data + most, *cell = end;
    for (int n = trellis->count, tone = better_tone(&steps[n]); n > 0;) {
        int way = steps[n].choices[tone] / LENGTHS, lane = steps[n].choices[tone] % LENGTHS;
        int from = n - trellis->shortest - lane;
        int before = way == JUMP ? better_tone(&steps[from]) : way;
        *--cell = (Cell){.from = from * stride,
                         .to = n * stride,
                         .tone = tone,
                         .jumped = way == JUMP,
                         .match = steps[n].scores[tone] - steps[from].scores[before],
                         .paid = trellis->length_costs[lane] * trellis->levels[n] +
                                 (way == JUMP ? trellis->jump_cost * trellis->levels[from] : 0),
                         .energy = (float)(steps[n].energy - steps[from].energy)};
        n = from;
        tone = before;
    }
    g_array_remove_range(trellis->cells, 0, (guint)(most - (end - cell)));
}

static void find_cells(Trellis *trellis, const Stretch *stretch)
{
    correlate(trellis, stretch);
    find_levels(trellis, stretch);
    search(trellis);
    trace_back(trellis, stretch->stride);
}

WITH_AVX2 static void find_cells_with_avx2(Trellis *trellis, const Stretch *stretch)
{
    find_cells(trellis, stretch);
}

const GArray *trellis_cut(Trellis *trellis, const Stretch *stretch)
{
    trellis->count = stretch->count / stretch->stride;
    set_costs(trellis, stretch);
    if (trellis->count < trellis->shortest + LENGTHS - 1)
        return g_array_set_size(trellis->cells, 0);
    lay_out(trellis);
    (has_avx2() ? find_cells_with_avx2 : find_cells)(trellis, stretch);
    return trellis->cells;
}
