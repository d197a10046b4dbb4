#include "capture/modem/demodulator/demodulator.h"

#include "capture/modem/demodulator/discriminator.h"

/* In units: the most that is read at once, and how much at either end is only there as context. */
enum {
    SHORTEST_STRETCH = 128,
    LONGEST_STRETCH = 400,
    LEAD_IN = 12,
    LEAD_OUT = 20,
    LEAST_ADVANCE = 40
};
/* In seconds: tones are taken not to drift in this time. */
#define STEADY_TIME 2
/* Amplitudes: a few steps of 16-bit sound, and 32 dB under the loudest carrier. */
#define QUIETEST 1e-4F
#define CROSSTALK 0.025F
/* Weights, as in Mistuning: of the tones that were given, and the most that the past keeps. */
#define FIRST_WEIGHT 2
#define GREATEST_WEIGHT 200
/* In hertz: how far the tones are followed. */
#define GREATEST_DRIFT 60
/* A carrier is always found if a unit of it has this many times the energy of the noise. */
#define SURE_CLARITY 10

struct Demodulator {
    Tuning given, tuning;
    double weights[2];
    Band band;
    Trellis *trellis;
    GArray *cells;  /* the discriminator's */
    GArray *found;  /* Changes of the stretch in hand */
    double settled; /* the sample up to which changes have been given */
    int states[2];  /* by ChangeKind; -1 at first */
    float level, floor;
    float noise;    /* the least of any stretch with no carrier; NaN before the first */
    GArray *bursts; /* of the stretch in hand */
    Explained explained;
};

Demodulator *demodulator_new(const Tuning *tuning, double samplerate)
{
    Demodulator *self = g_new(Demodulator, 1);
    *self = (Demodulator){.given = *tuning,
                          .tuning = *tuning,
                          .weights = {FIRST_WEIGHT, FIRST_WEIGHT},
                          .trellis = trellis_new(),
                          .cells = g_array_new(FALSE, FALSE, sizeof(Cell)),
                          .found = g_array_new(FALSE, FALSE, sizeof(Change)),
                          .bursts = g_array_new(FALSE, FALSE, sizeof(Burst)),
                          .states = {-1, -1},
                          .floor = QUIETEST,
                          .noise = NAN};
    band_init(&self->band, tuning, samplerate);
    return self;
}

void demodulator_free(Demodulator *demodulator)
{
    band_clear(&demodulator->band);
    trellis_free(demodulator->trellis);
    g_array_unref(demodulator->cells);
    g_array_unref(demodulator->found);
    g_array_unref(demodulator->bursts);
    g_free(demodulator);
}

double demodulator_horizon(const Demodulator *demodulator)
{
    return demodulator->settled / demodulator->band.rate;
}

const Tuning *demodulator_tuning(const Demodulator *demodulator)
{
    return &demodulator->tuning;
}

float demodulator_level(const Demodulator *demodulator)
{
    return demodulator->level;
}

Explained demodulator_explained(const Demodulator *demodulator)
{
    return demodulator->explained;
}

bool demodulator_may_miss(const Demodulator *demodulator, float level)
{
    return level > 0 && level * level < SURE_CLARITY * demodulator->noise;
}

void demodulator_set_loudest(Demodulator *demodulator, float level)
{
    demodulator->floor = MAX(QUIETEST, CROSSTALK * level);
}

static void measure_tones(const Stretch *stretch, const GArray *pieces, Mistuning heard[2])
{
    heard[SPACE] = heard[MARK] = (Mistuning){0, 0};
    for (guint i = 0; i < pieces->len; i++) {
        const Piece *piece = &g_array_index(pieces, Piece, i);
        if (heard[piece->tone].weight < GREATEST_WEIGHT)
            timing_add_mistuning(&heard[piece->tone], stretch, piece);
    }
}

static double in_hertz(const Demodulator *self, double radians)
{
    return radians * self->band.rate / (2 * G_PI);
}

/* A line or a radio moves both tones alike, so one that has not been heard follows the other. */
static void follow_tones(Demodulator *self, const Stretch *stretch, const GArray *pieces)
{
    Mistuning heard[2];
    measure_tones(stretch, pieces, heard);
    double moves[2], reach = fmin(GREATEST_DRIFT, 0.4 * tones_shift(self->given.hertz));
    for (int tone = SPACE; tone <= MARK; tone++)
        moves[tone] = in_hertz(self, heard[tone].sum / (heard[tone].weight + self->weights[tone]));
    for (int tone = SPACE; tone <= MARK; tone++) {
        double move = moves[heard[tone].weight > 0 ? tone : !tone], given = self->given.hertz[tone];
        self->tuning.hertz[tone] =
            CLAMP(self->tuning.hertz[tone] + move, given - reach, given + reach);
        self->weights[tone] = fmin(self->weights[tone] + heard[tone].weight, GREATEST_WEIGHT);
    }
}

/* A new carrier may be too far off for its phase to be followed, so it is first looked for as if
 * its phase jumped, and both tones are moved to it. */
static void acquire(Demodulator *self, Stretch stretch)
{
    stretch.phase_jumps = true;
    const GArray *cells = trellis_cut(self->trellis, &stretch);
    g_autoptr(GArray) bursts = carrier_find(&stretch, cells, self->floor, false);
    for (guint i = 0; i < bursts->len; i++) {
        const Burst *burst = &g_array_index(bursts, Burst, i);
        g_autoptr(GArray) pieces = keying_pieces(&stretch, cells, burst);
        Mistuning heard[2];
        measure_tones(&stretch, pieces, heard);
        double move = in_hertz(self, (heard[SPACE].sum + heard[MARK].sum) /
                                         (heard[SPACE].weight + heard[MARK].weight + FIRST_WEIGHT));
        double offset = tones_centre(self->tuning.hertz) + move - tones_centre(self->given.hertz);
        if (burst->off < 2 * LEAD_IN * stretch.unit || fabs(offset) > 0.8 * GREATEST_DRIFT)
            continue;
        for (int tone = SPACE; tone <= MARK && fabs(move) > self->given.baud / 40; tone++) {
            self->tuning.hertz[tone] += move;
            self->weights[tone] = FIRST_WEIGHT;
        }
        return;
    }
}

/* By insertion, since few are out of place. */
static void sort_changes(GArray *changes)
{
    Change *all = (Change *)changes->data;
    for (guint i = 1; i < changes->len; i++) {
        Change change = all[i];
        guint place = i;
        for (; place && all[place - 1].time > change.time; place--)
            all[place] = all[place - 1];
        all[place] = change;
    }
}

static void find_changes(Demodulator *self, Stretch stretch)
{
    int count = stretch.count;
    bool was_on = self->states[CHANGE_CARRIER] == 1;
    g_array_set_size(self->found, 0);
    g_array_set_size(self->bursts, 0);
    if (!was_on && !carrier_is_possible(&stretch, self->floor))
        return;
    if (!was_on && !stretch.phase_jumps) {
        acquire(self, stretch);
        stretch = band_stretch(&self->band, &self->tuning, count);
    }
    const GArray *cells = discriminator_cut(&stretch, self->cells)
                              ? self->cells
                              : trellis_cut(self->trellis, &stretch);
    g_autoptr(GArray) bursts = carrier_find(&stretch, cells, self->floor, was_on);
    for (guint i = 0; i < bursts->len; i++) {
        const Burst *burst = &g_array_index(bursts, Burst, i);
        g_autoptr(GArray) pieces = keying_pieces(&stretch, cells, burst);
        follow_tones(self, &stretch, pieces);
        stretch = band_stretch(&self->band, &self->tuning, count);
        keying_read(&stretch, cells, burst, pieces, self->found);
        self->level = burst->level;
        g_array_append_vals(self->bursts, burst, 1);
    }
    sort_changes(self->found);
}

static void read_stretch(Demodulator *self, int count)
{
    Stretch stretch = band_stretch(&self->band, &self->tuning, count);
    find_changes(self, stretch);
    if (!self->bursts->len && count > LEAD_OUT * stretch.unit)
        self->noise = fminf(self->noise, carrier_noise(&stretch));
}

static void give(Demodulator *self, Change change, GArray *changes)
{
    if (change.kind != CHANGE_DROWNED) {
        if (self->states[change.kind] == change.value)
            return;
        self->states[change.kind] = change.value;
    }
    change.time = (change.time + (double)self->band.first) / self->band.rate;
    change.doubt /= self->band.rate;
    g_array_append_val(changes, change);
}

/* Gives the changes from where the last stretch stopped until `to`. Should the two stretches
 * disagree about the state there, the seam is an edge of great doubt. */
static void give_until(Demodulator *self, double to, double unit, GArray *changes)
{
    const Change *found = (const Change *)self->found->data;
    double from = self->settled - (double)self->band.first;
    int states[] = {[CHANGE_LINE] = MARK, [CHANGE_CARRIER] = 0, [CHANGE_DROWNED] = 0};
    guint i = 0;
    for (; i < self->found->len && found[i].time <= from; i++)
        states[found[i].kind] = found[i].value;
    double doubt = self->settled > 0 ? unit / 2 : 0;
    give(self,
         (Change){from, 4 * doubt, CHANGE_CARRIER, .value = states[CHANGE_CARRIER],
                  .masked = doubt > 0 && !states[CHANGE_CARRIER]},
         changes);
    give(self, (Change){from, doubt, CHANGE_LINE, .value = states[CHANGE_LINE]}, changes);
    for (; i < self->found->len && found[i].time <= to; i++)
        give(self, found[i], changes);
    for (i = 0; i < self->bursts->len; i++) {
        const Burst *burst = &g_array_index(self->bursts, Burst, i);
        double seconds = fmax(0, fmin(burst->off, to) - fmax(burst->on, from)) / self->band.rate;
        self->explained.amplitude += burst->level * seconds;
        self->explained.power += burst->level * burst->level / 2 * seconds;
    }
    self->settled = to + (double)self->band.first;
}

/* Where to go on to the next stretch, at or before `latest`: once a carrier has ended, since the
 * next may need other tuning; and away from any change, so that both stretches agree there. */
static double find_seam(const Demodulator *self, double latest, double unit)
{
    const Change *found = (const Change *)self->found->data;
    double from = self->settled - (double)self->band.first;
    for (guint i = 0; i < self->found->len; i++)
        if (found[i].kind == CHANGE_CARRIER && !found[i].value && found[i].time > from)
            latest = fmin(latest, fmax(found[i].time + 2 * unit, from + LEAST_ADVANCE * unit));
    double seam = latest;
    for (guint i = self->found->len; i-- > 0 && seam > latest - 4 * unit;)
        if (fabs(found[i].time - seam) < unit / 4)
            seam = found[i].time - unit / 4;
    return seam;
}

void demodulator_feed(Demodulator *demodulator, const float *sound, size_t count, size_t stride,
                      Pace pace, GArray *changes)
{
    Band *band = &demodulator->band;
    band_feed(band, sound, count, stride);
    if (pace == PACE_LAST)
        band_finish(band);
    double unit = band->rate / demodulator->tuning.baud;
    double most =
        unit * CLAMP(STEADY_TIME * demodulator->tuning.baud, SHORTEST_STRETCH, LONGEST_STRETCH);
    double least = pace == PACE_THRIFTY ? most : unit * (LEAD_IN + 2 * LEAD_OUT);
    while (band->samples->len >= least || pace == PACE_LAST) {
        int length = (int)fmin(band->samples->len, ceil(most));
        bool last = pace == PACE_LAST && length == (int)band->samples->len;
        read_stretch(demodulator, length);
        double seam = find_seam(demodulator, length - (last ? 0 : LEAD_OUT * unit), unit);
        last &= seam > length - LEAD_OUT * unit;
        give_until(demodulator, last ? length : seam, unit, changes);
        if (last)
            return;
        band_drop(band, (uint64_t)(demodulator->settled - LEAD_IN * unit));
    }
}
