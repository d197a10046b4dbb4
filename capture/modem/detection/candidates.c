#include "capture/modem/detection/candidates.h"

#include "capture/modem/detection/voltage.h"

enum { PEAKS = 4 };
/* In hertz: what is below all tones, and the shifts to look for. */
enum { RUMBLE = 330, LEAST_SHIFT = 70, GREATEST_SHIFT = 1300 };
/* How much better other tones must fit than a modem of the table, or those that were given. */
#define HANDICAP 1.04

Tuning direction_tuning(const Modem *modem, int direction)
{
    const Direction *way = &modem->directions[direction];
    return (Tuning){.hertz = {way->hertz[SPACE], way->hertz[MARK]},
                    .baud = way->baud > 0 ? way->baud : fmin(300, tones_shift(way->hertz) / 2),
                    .clearance = modem_clearance(modem, direction)};
}

double direction_power(const Spectrum *spectrum, const Direction *direction)
{
    double centre = tones_centre(direction->hertz);
    double reach = tones_shift(direction->hertz) / 2 + GREATEST_OFFSET;
    return spectrum_mean(spectrum, centre - reach, centre + reach);
}

/* The spectrum of a line's voltage falls from the lowest frequencies on. Hum may fill one of these
 * ranges, and a modem's sidebands the other. */
static bool stands_out(const Spectrum *spectrum, double power)
{
    return power > 1.5 * fmin(spectrum_median(spectrum, 40, RUMBLE),
                              2 * spectrum_median(spectrum, RUMBLE, 3 * RUMBLE));
}

static double rms_of(const Excerpt *excerpt)
{
    const Spectrum *spectrum = &excerpt->spectrum;
    return spectrum_rms(spectrum, 100, spectrum->count * spectrum->hertz_per_bin);
}

static double power_at(const Spectrum *spectrum, double hertz)
{
    return spectrum_mean(spectrum, hertz - 16, hertz + 16);
}

/* Text that repeats puts peaks in the spectrum of a voltage, but no two are most of its power, as
 * even clipped tones are. */
static bool is_pattern_in_voltage(const Excerpt *excerpt, const Trial *trial)
{
    return trial->power < 0.68 * pow(rms_of(excerpt), 2) && voltage_is_likely(excerpt);
}

/* The third harmonic of a square wave is keyed with it. And almost any sound passes for tones whose
 * phase jumps, so those must be most of the sound. */
static bool is_plausible(const Excerpt *excerpt, const Trial *trial)
{
    bool harmonic = true;
    for (int tone = SPACE; tone <= MARK; tone++) {
        double hertz = trial->tuning.hertz[tone], own = power_at(&excerpt->spectrum, hertz);
        double ratio = power_at(&excerpt->spectrum, hertz / 3) / own;
        harmonic &= ratio > 4 && ratio < 30;
    }
    if (tones_centre(trial->tuning.hertz) < 2 * RUMBLE && is_pattern_in_voltage(excerpt, trial))
        return false;
    return !harmonic && (!trial->tuning.phase_jumps || trial->merit > 0.55 * rms_of(excerpt));
}

/* Keyed tones take turns. Two that sound together, as on an idle call, have twice the power. */
static bool sound_together(const Excerpt *excerpt, const Trial *trial)
{
    double power = 0;
    for (int tone = SPACE; tone <= MARK; tone++) {
        double hertz = trial->tuning.hertz[tone];
        power += pow(spectrum_rms(&excerpt->spectrum, hertz - 35, hertz + 35), 2);
    }
    return power > 1.7 * trial->power;
}

/* A few edges may be anything, however loud; and a phase that is free also follows the noise. */
static double standing(const Trial *trial)
{
    return trial->merit * MIN(trial->edges, TELLING_EDGES) * (trial->tuning.phase_jumps ? 0.9 : 1);
}

static void keep_better(Hearing *best, Hearing hearing, double handicap)
{
    if (standing(&hearing.trial) > handicap * standing(&best->trial))
        *best = hearing;
}

/* Noise on a slower modem's tone passes for jumps in phase, in pulses shorter than a unit. */
static bool has_its_speed(const Trial *trial, const Direction *way)
{
    bool too_slow = trial->edges >= TELLING_EDGES && trial->baud < way->baud / 7;
    bool too_fast = trial->tuning.phase_jumps && trial->baud > 1.08 * way->baud;
    return !too_slow && !too_fast;
}

static Hearing try_direction(const Excerpt *excerpt, const Modem *modem, int direction, bool named)
{
    const Direction *way = &modem->directions[direction];
    Hearing best = {.modem = *modem, .direction = direction};
    if (excerpt->samplerate < modem_least_samplerate(modem) ||
        !(named || stands_out(&excerpt->spectrum, direction_power(&excerpt->spectrum, way))))
        return best;
    Tuning tuning = direction_tuning(modem, direction);
    /* A slow direction's tones can be further off than one trial pulls in. */
    int sides = way->baud < 4 * GREATEST_OFFSET;
    for (int side = -sides; side <= sides; side++) {
        for (int tone = SPACE; tone <= MARK; tone++)
            tuning.hertz[tone] = way->hertz[tone] + side * GREATEST_OFFSET / 2.0;
        Trial trial = trial_tune_in(excerpt, tuning);
        if (trial.tuning.phase_jumps && trial.baud < way->baud)
            trial = trial_at_own_speed(excerpt, trial);
        if (trial.merit > best.trial.merit && tones_are_near(trial.tuning.hertz, way->hertz) &&
            (named || (has_its_speed(&trial, way) && is_plausible(excerpt, &trial))))
            best.trial = trial;
    }
    return best;
}

static Hearing try_any_tones(const Excerpt *excerpt, const double pair[2], const Modem *wanted)
{
    Trial trial = trial_any_speed(excerpt, pair[1], pair[0]);
    /* With so few cycles to a unit, it is more likely a pattern in a faster line's voltage. */
    if (!wanted && (pair[0] < 3 * trial.baud || is_pattern_in_voltage(excerpt, &trial) ||
                    !is_plausible(excerpt, &trial)))
        return (Hearing){0};
    if (sound_together(excerpt, &trial))
        return (Hearing){0};
    double *hertz = trial.tuning.hertz, mark = hertz[!trial.reversed];
    hertz[SPACE] = hertz[trial.reversed];
    hertz[MARK] = mark;
    Modem modem = wanted              ? *wanted
                  : trial.baud <= 120 ? modem_of_shift(hertz[MARK], hertz[SPACE])
                                      : modem_of_tones(hertz[MARK], hertz[SPACE]);
    return (Hearing){trial, modem, .by_ear = true};
}

static Hearing try_pair(const Excerpt *excerpt, const double pair[2], const Modem *wanted)
{
    if (wanted && !wanted->any_centre) {
        const double *given = wanted->directions[0].hertz;
        bool high = given[MARK] > given[SPACE];
        if (tones_are_near(pair, given))
            return (Hearing){trial_any_speed(excerpt, pair[high], pair[!high]), .modem = *wanted};
    } else if (tones_shift(pair) > LEAST_SHIFT && tones_shift(pair) < GREATEST_SHIFT) {
        return try_any_tones(excerpt, pair, wanted);
    }
    return (Hearing){0};
}

static bool is_convincing(const Hearing *hearing)
{
    const Trial *trial = &hearing->trial;
    return trial->edges >= TELLING_EDGES && !trial->tuning.phase_jumps &&
           trial->baud < 1.2 * trial->tuning.baud;
}

/* Tones that are keyed slowly for their shift are two peaks of the spectrum. */
static Hearing try_peaks(const Excerpt *excerpt, const Modem *wanted)
{
    const Spectrum *spectrum = &excerpt->spectrum;
    double peaks[PEAKS];
    int count = spectrum_peaks(spectrum, RUMBLE, peaks, PEAKS);
    Hearing best = {0};
    for (int second = 1; second < count && !is_convincing(&best); second++) {
        if (!stands_out(spectrum, power_at(spectrum, peaks[second])))
            break;
        for (int first = 0; first < second; first++) {
            double pair[] = {fmin(peaks[first], peaks[second]), fmax(peaks[first], peaks[second])};
            keep_better(&best, try_pair(excerpt, pair, wanted), 1);
        }
    }
    return best;
}

static void try_modem(Hearing *best, const Excerpt *excerpt, const Modem *modem, bool named)
{
    for (int direction = 0; direction < modem->direction_count && !modem->any_centre; direction++)
        keep_better(best, try_direction(excerpt, modem, direction, named), 1);
}

Hearing candidates_best(const Excerpt *excerpt, const Modem *wanted)
{
    Hearing best = {0};
    if (wanted && wanted->directions[0].baud > 0) {
        try_modem(&best, excerpt, wanted, true);
        return best;
    }
    if (wanted && !wanted->any_centre) {
        const double *hertz = wanted->directions[0].hertz;
        best = (Hearing){trial_any_speed(excerpt, hertz[MARK], hertz[SPACE]), .modem = *wanted};
    }
    for (int i = 0; i < MODEM_COUNT && !wanted; i++)
        try_modem(&best, excerpt, &modems[i], false);
    if (wanted || !is_convincing(&best))
        keep_better(&best, try_peaks(excerpt, wanted), HANDICAP);
    return best;
}
