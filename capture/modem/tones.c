#include "capture/modem/tones.h"

#include "capture/modem/demodulator/demodulator.h"

enum { BLOCK = 8192, LOOK_AHEAD_SIGNALS = 500000, FEW_SIGNALS = 100, TELEPRINTER_BAUD = 80 };
/* In units: an edge this doubtful may be in the wrong unit; a character with its stop; and carriers
 * that change this close together changed at once. */
#define GREATEST_DOUBT 0.25
#define CHARACTER 12
#define AT_ONCE 4
/* A finding may be dated from a stimulus this long before the character that was misread. */
#define REPLY_TIME (3 * SECOND)

/* Times here are in seconds. */
typedef struct {
    Leg leg;
    Demodulator *demodulator;
    int line, lead; /* channels */
    double unit;
    bool flipped; /* --invert will turn it over again */
    bool carrier;
    double last_edge, last_trouble;
    double first_switch, last_switch; /* of the carrier; NaN before the first */
    unsigned switches;
} Listener;

struct Tones {
    Capture *capture;
    Sound sound;
    Listener listeners[AUDIO_CHANNEL_LIMIT];
    int count;
    float *block;
    uint64_t frames;
    GArray *changes, *waiting;
    guint given, certain; /* counts of the waiting signals; those that are certain are in order */
    Time horizon;
    double doubt;
    bool doubt_is_stated;
    ReadStatus status;
    Error damage;
};

static Time time_of(double seconds)
{
    return llround(fmin(seconds * (double)SECOND, (double)TIME_LIMIT));
}

static void distrust(Tones *tones, const Listener *listener, double time)
{
    Capture *capture = tones->capture;
    if (capture->suspect_from == TIME_NEVER)
        capture_note(capture,
                     "%s: at %s s the tones are too unclear to be sure of, so nothing from about "
                     "there on can fail a sender",
                     capture->info.channels[listener->line].name, format_number(time, 2).text);
    capture->suspect_from = MIN(capture->suspect_from, MAX(0, time_of(time) - REPLY_TIME));
}

/* Noise on an idle line misleads nobody, so trouble counts only near an edge. */
static void weigh(Tones *tones, Listener *listener, const Change *change)
{
    double time = change->time, near = CHARACTER * listener->unit;
    bool edge = change->kind == CHANGE_LINE;
    bool dropout =
        change->kind == CHANGE_CARRIER && change->value && time - listener->last_switch < near;
    if (change->kind == CHANGE_DROWNED || dropout ||
        change->doubt > GREATEST_DOUBT * listener->unit ||
        (tones->doubt_is_stated && change->doubt > tones->doubt))
        listener->last_trouble = time;
    if (edge)
        listener->last_edge = time;
    if (time - fmin(listener->last_edge, listener->last_trouble) < near)
        distrust(tones, listener, time);
    if (!tones->doubt_is_stated)
        tones->doubt = fmax(tones->doubt, fmin(change->doubt, listener->unit / 2));
    if (change->kind == CHANGE_CARRIER) {
        listener->first_switch = listener->switches++ ? listener->first_switch : time;
        listener->last_switch = time;
    }
}

static void add_level(Tones *tones, const Listener *listener, int channel, double time, int level)
{
    Signal signal = {.time = time_of(time),
                     .channel = (uint16_t)channel,
                     .value = (uint16_t)(level ^ listener->flipped),
                     .kind = SIGNAL_LEVEL};
    g_array_append_val(tones->waiting, signal);
}

/* Sound that opens with whole units of space was most likely made to begin with a start edge. */
static bool opens_with_a_start(const Listener *listener, const GArray *changes)
{
    for (guint i = 2; i < changes->len && listener->leg.baud > 0; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        double units = change->time * listener->leg.baud;
        if (change->kind == CHANGE_LINE)
            return units > 0.5 && units < CHARACTER &&
                   fabs(units - round(units)) < change->doubt * listener->leg.baud;
    }
    return false;
}

static void take_changes(Tones *tones, Listener *listener)
{
    for (guint i = 0; i < tones->changes->len; i++) {
        Change change = g_array_index(tones->changes, Change, i);
        if (change.time > 0) {
            weigh(tones, listener, &change);
        } else if (change.kind == CHANGE_LINE && change.value == SPACE &&
                   opens_with_a_start(listener, tones->changes)) {
            add_level(tones, listener, listener->line, 0, MARK);
            change.time = 1e-6;
        }
        if (change.kind == CHANGE_LINE) {
            add_level(tones, listener, listener->line, change.time, change.value);
        } else if (change.kind == CHANGE_CARRIER) {
            add_level(tones, listener, listener->lead, change.time, !change.value);
            listener->carrier = change.value;
        }
    }
    g_array_set_size(tones->changes, 0);
}

static void settle_until(Tones *tones, Time horizon)
{
    GArray *waiting = tones->waiting;
    tones->horizon = horizon;
    /* Each leg's signals are in order, and the legs seldom change at once. */
    Signal *signals = (Signal *)waiting->data;
    for (guint i = tones->certain + 1; i < waiting->len; i++) {
        Signal signal = signals[i];
        guint place = i;
        for (; place > tones->certain && signals[place - 1].time > signal.time; place--)
            signals[place] = signals[place - 1];
        signals[place] = signal;
    }
    while (tones->certain < waiting->len && signals[tones->certain].time <= horizon)
        tones->certain++;
}

static void read_block(Tones *tones)
{
    const Sound *sound = &tones->sound;
    size_t frames = sound->live ? MIN(BLOCK, (size_t)(sound->samplerate / 10) + 1) : BLOCK;
    tones->status = sound->read(sound->state, tones->block, &frames, &tones->damage);
    tones->frames += frames;
    Pace pace = tones->status != READ_MORE ? PACE_LAST : sound->live ? PACE_PROMPT : PACE_THRIFTY;
    double horizon = (double)tones->frames / sound->samplerate;
    float loudest = 0;
    for (int i = 0; i < tones->count; i++)
        loudest = MAX(loudest, demodulator_level(tones->listeners[i].demodulator));
    for (Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        demodulator_set_loudest(each->demodulator, loudest);
        demodulator_feed(each->demodulator, tones->block + each->leg.audio_channel, frames,
                         sound->channels, pace, tones->changes);
        take_changes(tones, each);
        if (pace != PACE_LAST)
            horizon = fmin(horizon, demodulator_horizon(each->demodulator));
    }
    settle_until(tones, time_of(horizon));
}

static void look_ahead(Tones *tones, const Call *call)
{
    const CaptureOptions *options = &tones->capture->options;
    Time limit = options->time_limit ? options->time_limit : TIME_NEVER;
    double frames = tones->sound.live ? call->seconds * tones->sound.samplerate : INFINITY;
    do
        read_block(tones);
    while (tones->status == READ_MORE && tones->waiting->len < LOOK_AHEAD_SIGNALS &&
           tones->horizon < limit && (double)tones->frames < frames &&
           (tones->sound.live || !options->stop || !*options->stop));
    /* Room for the noise that is yet to come. */
    if (tones->status == READ_MORE && tones->horizon < limit)
        tones->doubt = fmax(1.5 * tones->doubt, 0.01 * tones->listeners[0].unit);
    tones->doubt_is_stated = true;
    /* An interval has two edges. Whole microseconds, since finer times would mean nothing. */
    tones->capture->info.uncertainty += (time_of(2 * tones->doubt) / MICROSECOND + 1) * MICROSECOND;
}

/* A carrier that only comes and goes with all the sound shows nothing of its equipment. */
static void find_keyed_carriers(Tones *tones)
{
    double first = INFINITY, last = 0;
    for (const Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        bool began_on = each->carrier != (each->switches % 2 == 1);
        first = fmin(first, began_on ? 0 : each->first_switch);
        last = fmax(last, each->carrier ? INFINITY : each->last_switch);
    }
    for (const Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        double margin = AT_ONCE * each->unit;
        bool keyed = each->switches > 2 ||
                     (each->first_switch > first + margin && each->first_switch < last - margin) ||
                     (each->last_switch > first + margin && each->last_switch < last - margin);
        tones->capture->info.channels[each->line].carrier = keyed ? each->lead : 0;
    }
}

/* A few characters with pauses between fit any frame, and teleprinters on the air have this one. */
static void declare_teleprinter(Tones *tones, const Listener *listener)
{
    const Leg *leg = &listener->leg;
    Framing *framing = &tones->capture->info.channels[listener->line].framing;
    if (tones->waiting->len < FEW_SIGNALS && tones->status != READ_MORE && leg->baud > 0 &&
        leg->baud < TELEPRINTER_BAUD)
        *framing = (Framing){.bits = 5, .parity = 'N', .stop = 1.5};
}

static char *leg_name(const Call *call, const Leg *leg, size_t audio_channels)
{
    if (call->leg_count == call->modem.direction_count)
        return g_strdup(call->modem.directions[leg->direction].name);
    return audio_channels == 2 ? g_strdup(leg->audio_channel ? "right" : "left")
                               : g_strdup_printf("CH%d", leg->audio_channel + 1);
}

static bool add_channels(Tones *tones, const Call *call, Error *error)
{
    for (int i = 0; i < 2 * tones->count; i++) {
        bool lead = i >= tones->count;
        g_autofree char *line =
            leg_name(call, &call->legs[i % tones->count], tones->sound.channels);
        g_autofree char *name = g_strconcat(line, lead ? CARRIER_SUFFIX : "", NULL);
        if (!capture_add_channel(tones->capture, name, lead ? CHANNEL_LEAD : CHANNEL_LEVELS, error))
            return false;
    }
    return true;
}

static Listener listener_of(const Tones *tones, const Call *call, int index)
{
    Listener listener = {.leg = call->legs[index],
                         .line = index,
                         .lead = call->leg_count + index,
                         .unit = 1 / call->legs[index].tuning.baud,
                         .flipped = tones->capture->options.framing.inverted,
                         .last_edge = -INFINITY,
                         .last_trouble = -INFINITY,
                         .first_switch = NAN,
                         .last_switch = NAN};
    Tuning tuning = listener.leg.tuning;
    /* --invert exchanges the tones, but no carrier must still come out as an idle line. */
    for (int tone = SPACE; tone <= MARK && listener.flipped && !listener.leg.by_ear; tone++)
        tuning.hertz[tone] = listener.leg.tuning.hertz[!tone];
    listener.demodulator = demodulator_new(&tuning, tones->sound.samplerate);
    return listener;
}

static void describe(const Tones *tones, const Modem *modem, const Listener *listener)
{
    Capture *capture = tones->capture;
    const Channel *line = &capture->info.channels[listener->line];
    const double *hertz = demodulator_tuning(listener->demodulator)->hertz;
    g_autoptr(GString) note = g_string_new(NULL);
    g_string_printf(note, "%s: %s%s%s tones", line->name, listener->leg.heard ? "found " : "",
                    demodulator_level(listener->demodulator) > 0 ? "" : "no carrier with ",
                    modem->title ? modem->title : "FSK");
    if (modem->name && (!listener->leg.heard || !capture->options.modem))
        g_string_append_printf(note, " (%s)", modem->name);
    g_string_append_printf(note, ", mark %.0f Hz, space %.0f Hz", hertz[MARK], hertz[SPACE]);
    if (tones->sound.channels > 1)
        g_string_append_printf(note, ", in audio channel %d", listener->leg.audio_channel + 1);
    if (listener->leg.tuning.phase_jumps)
        g_string_append(note, "; their phase jumps, which blurs the edges");
    capture_note(capture, "%s", note->str);
}

Tones *tones_open(Capture *capture, Sound sound, const Call *call, Error *error)
{
    Tones *tones = g_new(Tones, 1);
    *tones = (Tones){.capture = capture,
                     .sound = sound,
                     .count = call->leg_count,
                     .block = g_new(float, BLOCK *sound.channels),
                     .changes = g_array_new(FALSE, FALSE, sizeof(Change)),
                     .waiting = g_array_new(FALSE, FALSE, sizeof(Signal))};
    for (int i = 0; i < tones->count; i++)
        tones->listeners[i] = listener_of(tones, call, i);
    if (!add_channels(tones, call, error)) {
        tones_free(tones);
        return NULL;
    }
    capture->info.samplerate = sound.samplerate;
    capture->info.demodulated = true;
    capture->info.live = sound.live;
    sound.rewind(sound.state, true);
    look_ahead(tones, call);
    find_keyed_carriers(tones);
    for (int i = 0; i < tones->count; i++) {
        if (call->modem.any_centre)
            declare_teleprinter(tones, &tones->listeners[i]);
        describe(tones, &call->modem, &tones->listeners[i]);
    }
    return tones;
}

void tones_free(Tones *tones)
{
    if (!tones)
        return;
    for (int i = 0; i < tones->count; i++)
        demodulator_free(tones->listeners[i].demodulator);
    g_array_unref(tones->changes);
    g_array_unref(tones->waiting);
    g_free(tones->block);
    g_free(tones);
}

ReadStatus tones_read(Tones *tones, Batch *batch, Error *error)
{
    if (tones->given == tones->certain && tones->status == READ_MORE) {
        if (tones->given)
            g_array_remove_range(tones->waiting, 0, tones->given);
        tones->given = tones->certain = 0;
        read_block(tones);
    }
    const Signal *signals = (const Signal *)tones->waiting->data;
    for (; tones->given < tones->certain && batch_room(batch); tones->given++)
        if (tones->capture->info.channels[signals[tones->given].channel].selected)
            batch->signals[batch->count++] = signals[tones->given];
    bool all = tones->given == tones->certain;
    batch->horizon = all ? tones->horizon : signals[tones->given].time;
    if (all && tones->status == READ_DAMAGED)
        *error = tones->damage;
    return all ? tones->status : READ_MORE;
}
