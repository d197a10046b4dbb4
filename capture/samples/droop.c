#include "capture/samples/droop.h"

#include "capture/samples/threshold.h"

#include <math.h>

enum { WINDOW = 65536, STEP_LIMIT = 1024, FEWEST_STEPS = 4 };

struct DroopStretch {
    float windows[2][WINDOW];
    int filling; /* the other one is kept */
    size_t counts[2];
    double liveliness;    /* of the one that is kept */
    bool follows_silence; /* the same */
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
        stretch->follows_silence = liveliness > 1000 * stretch->liveliness;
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
    bool follows_silence;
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

/* Sums of products, about the means of each plateau, of a sample (y), of how many come before it in
 * its plateau (n) and of their sum (s). */
typedef struct {
    double nn, ns, ss, ny, sy;
} Products;

static void add_products(Products *products, const float *samples, size_t count)
{
    double sum = 0, n = 0, s = 0, y = 0;
    for (size_t i = 0; i < count; sum += samples[i++]) {
        double before = (double)i;
        products->nn += before * before;
        products->ns += before * sum;
        products->ss += sum * sum;
        products->ny += before * samples[i];
        products->sy += sum * samples[i];
        n += before;
        s += sum;
        y += samples[i];
    }
    products->nn -= n * n / (double)count;
    products->ns -= n * s / (double)count;
    products->ss -= s * s / (double)count;
    products->ny -= n * y / (double)count;
    products->sy -= s * y / (double)count;
}

/* Along a plateau, each sample loses a share of its distance from the zero. Each plateau is fitted
 * from its own beginning, for `reach` samples at most, so that a second stage of coupling, or
 * clipping, does not add up. */
static bool fit_decay(const Window *window, size_t reach, Droop *droop)
{
    Products sums = {0};
    for (const Plateau *plateau = window->plateaus; plateau <= window->plateaus + window->steps;
         plateau++)
        if (plateau->to > plateau->from)
            add_products(&sums, window->samples + plateau->from,
                         MIN(reach, plateau->to - plateau->from));
    double determinant = sums.nn * sums.ss - sums.ns * sums.ns;
    if (!(determinant > 1e-9))
        return false;
    double rate = (sums.ny * sums.ns - sums.sy * sums.nn) / determinant;
    if (!(rate > 1e-6 && rate < 0.15))
        return false;
    droop->rate = (float)rate;
    droop->zero = (float)((sums.ny * sums.ss - sums.sy * sums.ns) / determinant / rate);
    return true;
}

/* The mean step, with what drooped away while it lasted. */
static float find_swing(const Window *window, const Droop *droop)
{
    const float *samples = window->samples;
    double sum = 0;
    for (const Plateau *plateau = window->plateaus + 1; plateau <= window->plateaus + window->steps;
         plateau++) {
        size_t from = MAX(plateau[-1].to, 1) - 1, to = MIN(plateau->from, window->count - 1);
        double step = samples[to] - samples[from];
        for (size_t i = from; i < to; i++)
            step += droop->rate * (samples[i] - droop->zero);
        sum += 2 * plateau->side * step;
    }
    return (float)(sum / window->steps);
}

/* The root mean square by which the plateaus miss two steady levels: as recorded, or with `droop`
 * undone. */
static double unsteadiness(const Window *window, const Droop *droop)
{
    Droop undoing = droop ? *droop : (Droop){0};
    double counts[2] = {0}, sums[2] = {0}, squares = 0;
    size_t i = 0;
    for (const Plateau *plateau = window->plateaus; plateau <= window->plateaus + window->steps;
         plateau++) {
        for (; i < plateau->to; i++) {
            float sample = window->samples[i];
            if (droop)
                droop_undo(&undoing, &sample, 1, 1);
            double counted = i >= plateau->from;
            counts[plateau->side > 0] += counted;
            sums[plateau->side > 0] += counted * sample;
            squares += counted * sample * sample;
        }
    }
    for (int side = 0; side < 2; side++)
        squares -= sums[side] * sums[side] / MAX(1, counts[side]);
    return sqrt(fmax(0, squares) / MAX(1, counts[0] + counts[1]));
}

static float longest_side(const Window *window)
{
    const Plateau *longest = window->plateaus;
    for (const Plateau *other = longest; other <= window->plateaus + window->steps; other++)
        if (other->to + longest->from > longest->to + other->from)
            longest = other;
    return longest->side;
}

/* It droops if undoing that makes it far steadier. Returns the unsteadiness that is left, as a
 * share of the swing; or infinity. */
static double fit_droop(const Window *window, size_t reach, Droop *droop)
{
    if (!fit_decay(window, reach, droop))
        return INFINITY;
    droop->swing = find_swing(window, droop);
    if (!(droop->swing > 0))
        return INFINITY;
    droop->level = droop->swing * window->plateaus->side;
    double recorded = unsteadiness(window, NULL), undone = unsteadiness(window, droop);
    /* A stretch that begins amid the signal does not show how the recording began. */
    if (!window->follows_silence)
        droop->level = droop->swing * longest_side(window);
    bool droops =
        recorded > 0.02 * droop->swing && undone < 0.5 * recorded && undone < 0.12 * droop->swing;
    return droops ? undone / droop->swing : INFINITY;
}

typedef struct {
    Droop droop;
    double unsteadiness;
} Fit;

/* Whole plateaus show a slow droop best. Two fast stages act as one only just after a step. */
static void improve_fit(Fit *best, const Window *window, size_t span, double least_swing)
{
    const size_t reaches[] = {WINDOW, 8 * span};
    for (size_t i = 0; i < G_N_ELEMENTS(reaches); i++) {
        Fit fit = {0};
        fit.unsteadiness = fit_droop(window, reaches[i], &fit.droop);
        if (fit.unsteadiness < best->unsteadiness && fit.droop.swing >= least_swing)
            *best = fit;
    }
}

Droop droop_measure(DroopStretch *stretch, double least_swing)
{
    close_window(stretch);
    Window window = {.samples = stretch->windows[!stretch->filling],
                     .count = stretch->counts[!stretch->filling],
                     .follows_silence = stretch->follows_silence};
    Fit best = {.unsteadiness = INFINITY};
    /* The edges may be slow, and a click may be steeper than any of them. */
    for (size_t span = 2; span <= 32; span *= 2) {
        float steepest = steepest_change(&window, span);
        for (int share = 2; share <= 4 && steepest >= least_swing; share += 2)
            if (find_plateaus(&window, span, steepest / (float)share))
                improve_fit(&best, &window, span, least_swing);
    }
    return best.droop;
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
