#include "capture/modem/survey/survey.h"

#include "capture/modem/demodulator/demodulator.h"
#include "capture/modem/survey/pulses.h"

enum { LEAST_EDGES = 2, SURE_EDGES = 16, PEAKS = 4 };
/* In hertz: how far off a tone may be, what is below all tones, and the shifts to look for. */
enum { GREATEST_OFFSET = 48, RUMBLE = 330, LEAST_SHIFT = 70, GREATEST_SHIFT = 1300 };

/* For tones that no table gives a speed for. Each reads up to half as fast again. */
static const double trial_bauds[] = {47, 100, 300, 1200};

typedef struct {
    Tuning tuning;
    int edges;
    double level, baud;
    bool reversed;
} Trial;

static Trial run_trial(const Excerpt *excerpt, const Tuning *tuning)
{
    g_autoptr(Demodulator) demodulator = demodulator_new(tuning, excerpt->samplerate);
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(Change));
    demodulator_feed(demodulator, excerpt->samples, excerpt->count, excerpt->stride, PACE_LAST,
                     changes);
    Trial trial = {.tuning = *demodulator_tuning(demodulator),
                   .level = demodulator_level(demodulator),
                   .baud = pulses_baud(changes)};
    for (guint i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        trial.edges += change->clear ? 1 : change->time > 0 ? -1 : 0;
    }
    trial.reversed =
        trial.baud > 0 &&
        pulses_are_reversed(changes, trial.baud, (double)excerpt->count / excerpt->samplerate);
    return trial;
}

static bool is_near(const double *heard, const double *due)
{
    double allowed = fmax(GREATEST_OFFSET, 0.025 * tones_centre(due));
    return fabs(tones_centre(heard) - tones_centre(due)) < allowed &&
           fabs(tones_shift(heard) - tones_shift(due)) < 4 + 0.08 * tones_shift(due);
}

/* Tones that are well off seem to jump in phase, so the first trial allows that, and tunes. */
static Trial tune_in(const Excerpt *excerpt, Tuning tuning)
{
    tuning.phase_jumps = true;
    Trial jumping = run_trial(excerpt, &tuning);
    if (jumping.edges < LEAST_EDGES)
        return jumping;
    tuning = jumping.tuning;
    tuning.phase_jumps = false;
    Trial smooth = run_trial(excerpt, &tuning);
    return smooth.edges >= 0.6 * jumping.edges || jumping.edges < SURE_EDGES ? smooth : jumping;
}

/* About how much sound it explains as keying. Almost any sound passes for tones whose phase jumps,
 * and a harmonic is keyed as often as its tone, but is weaker. */
static double merit_of(const Trial *trial)
{
    double baud = fmax(trial->baud, trial->tuning.baud / (trial->edges < SURE_EDGES ? 1 : 8));
    return MAX(trial->edges, 0) / baud * trial->level * (trial->tuning.phase_jumps ? 0.3 : 1);
}

static Hearing hearing_of(const Trial *trial, const Modem *modem, int direction)
{
    if (trial->edges < LEAST_EDGES)
        return (Hearing){0};
    return (Hearing){.edges = trial->edges,
                     .modem = *modem,
                     .direction = direction,
                     .tuning = trial->tuning,
                     .baud = trial->baud,
                     .merit = merit_of(trial)};
}

Tuning survey_nominal_tuning(const Modem *modem, int direction)
{
    const Direction *way = &modem->directions[direction];
    return (Tuning){.hertz = {way->hertz[SPACE], way->hertz[MARK]},
                    .baud = way->baud > 0 ? way->baud : tones_shift(way->hertz),
                    .clearance = modem_clearance(modem, direction)};
}

double survey_band_power(const Spectrum *spectrum, const Direction *direction)
{
    double centre = tones_centre(direction->hertz);
    double reach = tones_shift(direction->hertz) / 2 + GREATEST_OFFSET;
    return spectrum_mean(spectrum, centre - reach, centre + reach);
}

/* A line's voltage is strongest at the lowest frequencies, where tones have only hum. */
static double rumble(const Spectrum *spectrum)
{
    return spectrum_median(spectrum, 40, RUMBLE);
}

static Hearing try_direction(const Excerpt *excerpt, const Modem *modem, int direction, bool named)
{
    const Direction *way = &modem->directions[direction];
    if (excerpt->samplerate < modem_least_samplerate(modem) ||
        survey_band_power(&excerpt->spectrum, way) <=
            (named ? 0 : 1.5 * rumble(&excerpt->spectrum)))
        return (Hearing){0};
    Tuning tuning = survey_nominal_tuning(modem, direction);
    Trial trial = tune_in(excerpt, tuning);
    /* A slow direction's tones can be further off than one trial pulls in. */
    for (int side = -1; side <= 1 && way->baud < 4 * GREATEST_OFFSET; side += 2) {
        for (int tone = SPACE; tone <= MARK; tone++)
            tuning.hertz[tone] = way->hertz[tone] + side * GREATEST_OFFSET / 2.0;
        Trial aside = tune_in(excerpt, tuning);
        trial = merit_of(&aside) > merit_of(&trial) ? aside : trial;
    }
    bool too_slow = trial.edges >= SURE_EDGES && trial.baud < way->baud / 7;
    if (!is_near(trial.tuning.hertz, way->hertz) || (too_slow && !named))
        return (Hearing){0};
    return hearing_of(&trial, modem, direction);
}

static void keep_better(Hearing *best, Hearing hearing, double handicap)
{
    if (hearing.merit > handicap * best->merit)
        *best = hearing;
}

static double firm_edges(const Trial *trial)
{
    return trial->tuning.phase_jumps ? MIN(trial->edges, SURE_EDGES / 2) : trial->edges;
}

/* Tries two tones at each speed that their shift could carry, and then at the speed found. */
static Trial try_tones(const Excerpt *excerpt, double mark, double space)
{
    Tuning tuning = {.hertz = {space, mark}, .clearance = INFINITY};
    Trial best = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(trial_bauds); i++) {
        tuning.baud = trial_bauds[i];
        if (tuning.baud > 1.7 * fabs(mark - space) || 4 * tuning.baud > excerpt->samplerate)
            break;
        Trial trial = tune_in(excerpt, tuning);
        if (firm_edges(&trial) > 1.15 * firm_edges(&best) &&
            is_near(trial.tuning.hertz, tuning.hertz))
            best = trial;
    }
    if (best.edges < SURE_EDGES || best.baud < 10 || best.baud > 1.6 * best.tuning.baud)
        return best;
    tuning = best.tuning;
    tuning.baud = best.baud;
    Trial matched = tune_in(excerpt, tuning);
    return firm_edges(&matched) > 0.7 * firm_edges(&best) ? matched : best;
}

static Hearing try_any_tones(const Excerpt *excerpt, double high, double low, const Modem *wanted)
{
    Trial trial = try_tones(excerpt, high, low);
    double *hertz = trial.tuning.hertz;
    if (trial.reversed) {
        double mark = hertz[SPACE];
        hertz[SPACE] = hertz[MARK];
        hertz[MARK] = mark;
    }
    Modem modem = wanted              ? *wanted
                  : trial.baud <= 110 ? modem_of_shift(hertz[MARK], hertz[SPACE])
                                      : modem_of_tones(hertz[MARK], hertz[SPACE]);
    Hearing hearing = hearing_of(&trial, &modem, 0);
    hearing.by_ear = true;
    return hearing;
}

/* Tones that are keyed slowly for their shift are two peaks of the spectrum. */
static Hearing try_peaks(const Excerpt *excerpt, const Modem *wanted)
{
    const Spectrum *spectrum = &excerpt->spectrum;
    const double *given = wanted && !wanted->any_centre ? wanted->directions[0].hertz : NULL;
    double peaks[PEAKS];
    int count = spectrum_peaks(spectrum, RUMBLE, peaks, PEAKS);
    Hearing best = {0};
    for (int second = 1; second < count && (best.edges < SURE_EDGES || best.tuning.phase_jumps);
         second++) {
        if (spectrum_mean(spectrum, peaks[second] - 16, peaks[second] + 16) <
            1.5 * rumble(spectrum))
            break;
        for (int first = 0; first < second; first++) {
            double pair[] = {fmin(peaks[first], peaks[second]), fmax(peaks[first], peaks[second])};
            if (given && is_near(pair, given)) {
                bool high = given[MARK] > given[SPACE];
                Trial trial = try_tones(excerpt, pair[high], pair[!high]);
                keep_better(&best, hearing_of(&trial, wanted, 0), 1);
            } else if (!given && tones_shift(pair) > LEAST_SHIFT &&
                       tones_shift(pair) < GREATEST_SHIFT) {
                keep_better(&best, try_any_tones(excerpt, pair[1], pair[0], wanted), 1);
            }
        }
    }
    return best;
}

static Hearing try_wanted(const Excerpt *excerpt, const Modem *wanted)
{
    Hearing best = {0};
    if (wanted->directions[0].baud > 0) {
        for (int direction = 0; direction < wanted->direction_count; direction++)
            keep_better(&best, try_direction(excerpt, wanted, direction, true), 1);
        return best;
    }
    if (!wanted->any_centre) {
        const double *hertz = wanted->directions[0].hertz;
        Trial trial = try_tones(excerpt, hertz[MARK], hertz[SPACE]);
        best = hearing_of(&trial, wanted, 0);
    }
    keep_better(&best, try_peaks(excerpt, wanted), 1.1);
    return best;
}

Hearing survey_excerpt(const Excerpt *excerpt, const Modem *wanted)
{
    if (wanted)
        return try_wanted(excerpt, wanted);
    Hearing best = {0};
    for (const Modem *modem = modems; modem < modems + MODEM_COUNT; modem++)
        for (int direction = 0; direction < modem->direction_count && !modem->any_centre;
             direction++)
            keep_better(&best, try_direction(excerpt, modem, direction, false), 1);
    if (best.edges < SURE_EDGES || best.tuning.phase_jumps || best.baud > 1.2 * best.tuning.baud)
        keep_better(&best, try_peaks(excerpt, NULL), 1.3);
    return best;
}
