#include "capture/samples/droop.h"

#include "capture/samples/threshold.h"

#include <math.h>

enum { WINDOW = 65536, STEP_LIMIT = 1024, FEWEST_STEPS = 4 };

struct DroopStretch {
    float windows[2][WINDOW];
    int filling; /* the other one is kept */
    size_t counts[2];
    double liveliness; /* of the one that is kept */
};

DroopStretch *droop_stretch_new(void)
{
    return g_new0(DroopStretch, 1);
}

/* An earlier window is given up only for a far livelier one: droop shows best as a burst begins. */
static void close_window(DroopStretch *stretch)
{
    const float *samples = stretch->windows[stretch->filling];
    double liveliness = 0;
    for (size_t i = 4; i < stretch->counts[stretch->filling]; i += 4) {
        float change = samples[i] - samples[i - 4];
        liveliness += change * change * change * change;
    }
    if (liveliness > 4 * stretch->liveliness) {
        stretch->liveliness = liveliness;
        stretch->filling ^= 1;
    }
    stretch->counts[stretch->filling] = 0;
}

void droop_stretch_add(DroopStretch *stretch, const float *samples, size_t count, size_t stride)
{
    for (size_t i = 0; i < count; i++) {
        size_t *filled = &stretch->counts[stretch->filling];
        stretch->windows[stretch->filling][*filled] =
            is_reading(samples[i * stride]) ? samples[i * stride] : 0;
        if (++*filled == WINDOW)
            close_window(stretch);
    }
}

/* The samples from the end of one step to the beginning of the next. */
typedef struct {
    size_t from, to;
    float side; /* 0.5 above the threshold, -0.5 below */
} Plateau;

typedef struct {
    const float *samples;
    size_t count;
    Plateau plateaus[STEP_LIMIT + 1];
    int steps;
} Window;

static float steepest_change(const Window *window, size_t span)
{
    float steepest = 0;
    for (size_t i = span; i < window->count; i++)
        steepest = fmaxf(steepest, fabsf(window->samples[i] - window->samples[i - span]));
    return steepest;
}

/* A step is a change of `least` within `span` samples. False unless they go up and down by turns.
 */
static bool find_plateaus(Window *window, size_t span, float least)
{
    Plateau *plateau = window->plateaus;
    *plateau = (Plateau){0, window->count, 0};
    for (size_t i = span; i < window->count; i++) {
        float change = window->samples[i] - window->samples[i - span],
              side = copysignf(0.5F, change);
        if (fabsf(change) < least)
            continue;
        if (side == plateau->side && i > plateau->from + span)
            return false;
        if (side != plateau->side) {
            plateau->to = i - span + (span > 2 ? 0 : 1);
            plateau->side = -side;
            if (plateau == window->plateaus + STEP_LIMIT)
                break;
            *++plateau = (Plateau){i, window->count, side};
        }
        plateau->from = i + span / 2;
    }
    window->steps = (int)(plateau - window->plateaus);
    return window->steps >= FEWEST_STEPS;
}

/* A sample is a constant, and the swing times its side; droop takes from that a share of the sum
 * of all earlier samples, each less the zero. */
enum { CONSTANT, SIDE, COUNT_BEFORE, SUM_BEFORE, TERMS };

/* Sums of the products of each two terms, with the sample as one more term. */
typedef double Products[TERMS + 1][TERMS + 1];

static void sum_products(const Window *window, Products products)
{
    double sum = 0;
    size_t i = 0;
    for (const Plateau *plateau = window->plateaus; plateau <= window->plateaus + window->steps;
         plateau++) {
        for (; i < plateau->to; sum += window->samples[i++]) {
            const double terms[] = {1, plateau->side, (double)i, sum, window->samples[i]};
            for (int row = 0; row <= TERMS && i >= plateau->from; row++)
                for (int column = 0; column <= TERMS; column++)
                    products[row][column] += terms[row] * terms[column];
        }
    }
}

/* One step of least squares: the last column is then the factors of the terms so far, and its last
 * cell the sum of the squares of what they leave. */
static bool fit_term(Products products, int term)
{
    double pivot = products[term][term];
    if (!(pivot > 1e-9))
        return false;
    for (int column = 0; column <= TERMS; column++)
        products[term][column] /= pivot;
    for (int row = 0; row <= TERMS; row++) {
        double share = row == term ? 0 : products[row][term];
        for (int column = 0; column <= TERMS; column++)
            products[row][column] -= share * products[term][column];
    }
    return true;
}

static float resting_side(const Window *window)
{
    const Plateau *longest = window->plateaus;
    for (const Plateau *other = longest; other <= window->plateaus + window->steps; other++)
        if (other->to + longest->from > longest->to + other->from)
            longest = other;
    return longest->side;
}

/* It droops if that explains most of what two steady levels do not. */
static Droop fit_droop(const Window *window)
{
    Products products = {0};
    sum_products(window, products);
    double count = products[CONSTANT][CONSTANT];
    if (!fit_term(products, CONSTANT) || !fit_term(products, SIDE))
        return (Droop){0};
    double steady = sqrt(fmax(0, products[TERMS][TERMS]) / count);
    if (!fit_term(products, COUNT_BEFORE) || !fit_term(products, SUM_BEFORE))
        return (Droop){0};
    double drooping = sqrt(fmax(0, products[TERMS][TERMS]) / count);
    double swing = products[SIDE][TERMS], rate = -products[SUM_BEFORE][TERMS];
    if (!(rate > 1e-6 && rate < 0.15 && steady > 0.01 * swing && drooping < 0.6 * steady &&
          drooping < 0.12 * swing))
        return (Droop){0};
    return (Droop){.swing = (float)swing,
                   .rate = (float)rate,
                   .zero = (float)(products[COUNT_BEFORE][TERMS] / rate),
                   .level = (float)swing * resting_side(window)};
}

Droop droop_measure(DroopStretch *stretch, double least_swing)
{
    close_window(stretch);
    Window window = {.samples = stretch->windows[!stretch->filling],
                     .count = stretch->counts[!stretch->filling]};
    /* The edges may be slow, and a click may be steeper than any of them. */
    for (size_t span = 2; span <= 32; span *= 2) {
        float steepest = steepest_change(&window, span);
        for (int share = 2; share <= 4 && steepest >= least_swing; share += 2) {
            Droop droop = find_plateaus(&window, span, steepest / (float)share) ? fit_droop(&window)
                                                                                : (Droop){0};
            if (droop.swing >= least_swing)
                return droop;
        }
    }
    return (Droop){0};
}

/* Adding back what was lost would also add up every error, so the result is drawn gently towards
 * the nearer of the two levels. */
void droop_undo(Droop *droop, float *samples, size_t count, size_t stride)
{
    float half = droop->swing / 2, pull = CLAMP(3 * droop->rate, 0.01F, 0.1F);
    for (float *sample = samples; sample < samples + count * stride; sample += stride) {
        if (!is_reading(*sample))
            continue;
        float now = *sample - droop->zero;
        if (droop->begun)
            droop->level += now - (1 - droop->rate) * droop->before;
        else if (fabsf(now) > half / 2)
            droop->level = copysignf(half, now);
        droop->begun = true;
        droop->before = now;
        *sample = droop->level = CLAMP(droop->level, -1.6F * half, 1.6F * half);
        droop->level += pull * (copysignf(half, droop->level) - droop->level);
    }
}
