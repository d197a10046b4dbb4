#include "capture/modem/detection/trial.h"

#include "capture/modem/demodulator/demodulator.h"
#include "capture/modem/detection/pulses.h"

#define USUAL_JUMPS 0.35

/* Each reads up to half as fast again. */
static const double trial_bauds[] = {47, 100, 300, 1200};

static Trial run_trial(const Excerpt *excerpt, const Tuning *tuning)
{
    g_autoptr(Demodulator) demodulator = demodulator_new(tuning, excerpt->samplerate);
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(Change));
    demodulator_feed(demodulator, excerpt->samples, excerpt->count, excerpt->stride, PACE_LAST,
                     changes);
    double seconds = (double)excerpt->count / excerpt->samplerate, clear = 0, jumps = 0;
    Trial trial = {.tuning = *demodulator_tuning(demodulator), .baud = pulses_baud(changes)};
    for (guint i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        trial.edges += change->clear ? 1 : change->time > 0 ? -1 : 0;
        trial.first_edge = clear ? trial.first_edge : change->time;
        clear += change->clear;
        jumps += change->jumped;
    }
    if (trial.edges < LEAST_EDGES)
        return (Trial){.tuning = trial.tuning};
    trial.merit = demodulator_explained(demodulator).amplitude / seconds;
    trial.power = demodulator_explained(demodulator).power / seconds;
    trial.jump_share = jumps / clear;
    trial.reversed = trial.baud > 0 && pulses_are_reversed(changes, trial.baud, seconds);
    return trial;
}

bool tones_are_near(const double heard[2], const double due[2])
{
    double allowed = fmax(GREATEST_OFFSET, 0.025 * tones_centre(due));
    return fabs(tones_centre(heard) - tones_centre(due)) < allowed &&
           fabs(tones_shift(heard) - tones_shift(due)) < 4 + fmin(40, 0.08 * tones_shift(due));
}

/* Tones that are well off seem to jump in phase, so the first trial allows that. */
Trial trial_tune_in(const Excerpt *excerpt, Tuning tuning)
{
    Tuning next = tuning;
    next.phase_jumps = true;
    Trial jumping = run_trial(excerpt, &next);
    if (!jumping.edges)
        return jumping;
    next = jumping.tuning;
    next.phase_jumps = false;
    Trial smooth = run_trial(excerpt, &next);
    /* Small jumps that are all alike pass for another tone. */
    bool misled = tones_are_near(jumping.tuning.hertz, tuning.hertz) &&
                  !tones_are_near(smooth.tuning.hertz, tuning.hertz);
    bool jumps = jumping.edges >= TELLING_EDGES && jumping.merit > smooth.merit &&
                 (jumping.jump_share > USUAL_JUMPS || misled);
    return jumps ? jumping : smooth;
}

static bool can_carry(const Excerpt *excerpt, const Tuning *tuning)
{
    return tuning->baud < 1.7 * tones_shift(tuning->hertz) &&
           4 * tuning->baud < excerpt->samplerate;
}

Trial trial_at_own_speed(const Excerpt *excerpt, Trial trial)
{
    Tuning tuning = trial.tuning;
    tuning.baud = trial.baud;
    if (trial.edges < TELLING_EDGES || tuning.baud < 10 || tuning.baud == trial.tuning.baud ||
        !can_carry(excerpt, &tuning))
        return trial;
    Trial matched = trial_tune_in(excerpt, tuning);
    return matched.edges > 0.7 * trial.edges && matched.merit > 0.9 * trial.merit ? matched : trial;
}

/* Short cells can follow noise, and more so if their phase is free. */
static bool is_better_faster(const Trial *faster, const Trial *slower)
{
    return faster->edges > 1.15 * slower->edges && faster->merit > slower->merit &&
           (!faster->tuning.phase_jumps || slower->edges < TELLING_EDGES ||
            faster->merit > 1.3 * slower->merit);
}

Trial trial_any_speed(const Excerpt *excerpt, double mark, double space)
{
    Tuning tuning = {.hertz = {space, mark}, .clearance = INFINITY};
    Trial best = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(trial_bauds); i++) {
        tuning.baud = trial_bauds[i];
        if (!can_carry(excerpt, &tuning))
            break;
        Trial trial = trial_tune_in(excerpt, tuning);
        if (is_better_faster(&trial, &best))
            best = trial;
    }
    return trial_at_own_speed(excerpt, best);
}
