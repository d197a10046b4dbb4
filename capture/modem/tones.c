#include "capture/modem/tones.h"

#include "capture/modem/clarity.h"
#include "capture/modem/demodulator/demodulator.h"

enum { BLOCK = 8192, LOOK_AHEAD_SIGNALS = 500000, FEW_SIGNALS = 100, TELEPRINTER_BAUD = 80 };
/* In units. */
#define LONGEST_CHARACTER 12
/* The amplitude of the weaker direction of a call may be this share of the other's. */
#define WEAKER 0.1F
/* A finding may be dated from a stimulus this long before the character that was misread. */
#define REPLY_TIME (3 * SECOND)

typedef struct {
    Leg leg;
    Demodulator *demodulator;
    Clarity clarity;
    int line, lead; /* channels */
    bool flipped;   /* --invert will turn it over again */
    bool warned;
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
    bool duplex;
    ReadStatus status;
    Error damage;
};

static Time time_of(double seconds)
{
    return llround(fmin(seconds * (double)SECOND, (double)TIME_LIMIT));
}

/* Only for the lines that are used: trouble on another bears on no verdict. */
static void report_trouble(Tones *tones, Listener *listener)
{
    Capture *capture = tones->capture;
    const Channel *line = &capture->info.channels[listener->line];
    double time = listener->clarity.unclear_from;
    if (isinf(time) || !line->selected)
        return;
    if (!listener->warned)
        capture_note(capture,
                     "%s: at %s s the tones are too unclear to be sure of, so nothing from about "
                     "there on can fail a sender",
                     line->name, format_number(time, 2).text);
    listener->warned = true;
    capture->suspect_from = MIN(capture->suspect_from, MAX(0, time_of(time) - REPLY_TIME));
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
            return units > 0.5 && units < LONGEST_CHARACTER &&
                   fabs(units - round(units)) < change->doubt * listener->leg.baud;
    }
    return false;
}

/* The line is known again at once, and at mark. */
static void add_loss(Tones *tones, const Listener *listener, double time)
{
    Signal signal = {
        .time = time_of(time), .channel = (uint16_t)listener->line, .kind = SIGNAL_LOST};
    g_array_append_val(tones->waiting, signal);
    add_level(tones, listener, listener->line, time, MARK);
}

static void take_changes(Tones *tones, Listener *listener)
{
    const Clarity *other = tones->duplex ? &tones->listeners[!listener->line].clarity : NULL;
    for (guint i = 0; i < tones->changes->len; i++) {
        Change change = g_array_index(tones->changes, Change, i);
        if (clarity_follow(&listener->clarity, &change, other))
            add_loss(tones, listener, change.time);
        if (change.time <= 0 && change.kind == CHANGE_LINE && change.value == SPACE &&
            opens_with_a_start(listener, tones->changes)) {
            add_level(tones, listener, listener->line, 0, MARK);
            change.time = 1e-6;
        }
        if (change.kind == CHANGE_LINE)
            add_level(tones, listener, listener->line, change.time, change.value);
        else if (change.kind == CHANGE_CARRIER)
            add_level(tones, listener, listener->lead, change.time, !change.value);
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

static float loudest_level(const Tones *tones)
{
    float loudest = 0;
    for (int i = 0; i < tones->count; i++)
        loudest = MAX(loudest, demodulator_level(tones->listeners[i].demodulator));
    return loudest;
}

static void read_block(Tones *tones)
{
    const Sound *sound = &tones->sound;
    size_t frames = sound->live ? MIN(BLOCK, (size_t)(sound->samplerate / 10) + 1) : BLOCK;
    tones->status = sound->read(sound->state, tones->block, &frames, &tones->damage);
    tones->frames += frames;
    Pace pace = tones->status != READ_MORE ? PACE_LAST : sound->live ? PACE_PROMPT : PACE_THRIFTY;
    double horizon = (double)tones->frames / sound->samplerate;
    float loudest = loudest_level(tones);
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

/* Returns false if it stopped before the end. */
static bool look_ahead(Tones *tones, const Call *call)
{
    const CaptureOptions *options = &tones->capture->options;
    Time limit = options->time_limit ? options->time_limit : TIME_NEVER;
    double frames = tones->sound.live ? call->seconds * tones->sound.samplerate : INFINITY;
    do
        read_block(tones);
    while (tones->status == READ_MORE && tones->waiting->len < LOOK_AHEAD_SIGNALS &&
           tones->horizon < limit && (double)tones->frames < frames &&
           (tones->sound.live || !options->stop || !*options->stop));
    return tones->status != READ_MORE || tones->horizon >= limit;
}

/* Whole microseconds, since finer times would mean nothing. */
static Time doubt_of(double seconds)
{
    return (time_of(seconds) / MICROSECOND + 1) * MICROSECOND;
}

/* Unless `all_heard`, with room for the noise that is yet to come. */
static void state_doubt(Tones *tones, bool all_heard)
{
    CaptureInfo *info = &tones->capture->info;
    double edge_doubt = 0;
    for (const Listener *each = tones->listeners; each < tones->listeners + tones->count; each++)
        edge_doubt = fmax(edge_doubt, each->clarity.edge_doubt);
    if (!all_heard)
        edge_doubt = fmax(1.5 * edge_doubt, 0.01 * tones->listeners[0].clarity.unit);
    info->uncertainty = doubt_of(2 * edge_doubt); /* an interval has two edges */
    for (Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        Clarity *clarity = &each->clarity;
        clarity->stated = true;
        clarity->edge_doubt = edge_doubt;
        if (!all_heard)
            clarity->switch_doubt = fmax(1.5 * clarity->switch_doubt, clarity->unit);
        Time doubt = clarity->switch_doubt > 0 ? doubt_of(clarity->switch_doubt) : 0;
        info->channels[each->lead].stamping.doubt = (Doubt){doubt, doubt};
    }
}

/* A direction that is silent, to all appearances, may only be too weak for the noise. */
static void doubt_silence(Tones *tones)
{
    for (Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        float level = demodulator_level(each->demodulator);
        if (!demodulator_may_miss(each->demodulator,
                                  level > 0 ? level : WEAKER * loudest_level(tones)))
            continue;
        each->clarity.unclear_from = 0;
        each->warned = !(level > 0); /* by the note that it has no carrier */
    }
}

/* A carrier that only comes and goes with all the sound shows nothing of its equipment, and nor
 * does one that noise or the recorder has cut. */
static void find_keyed_carriers(Tones *tones)
{
    double first = INFINITY, last = 0;
    for (const Listener *each = tones->listeners; each < tones->listeners + tones->count; each++) {
        const Clarity *clarity = &each->clarity;
        if (clarity->interrupted)
            return;
        bool began_on = clarity->carrier != (clarity->switches % 2 == 1);
        first = fmin(first, began_on ? 0 : clarity->first_switch);
        last = fmax(last, clarity->carrier ? INFINITY : clarity->last_switch);
    }
    for (const Listener *each = tones->listeners; each < tones->listeners + tones->count; each++)
        if (clarity_is_keyed(&each->clarity, first, last))
            tones->capture->info.channels[each->line].carrier = each->lead;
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
                         .clarity = clarity_new(call->legs[index].tuning.baud),
                         .flipped = tones->capture->options.framing.inverted};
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
    if (listener->warned)
        g_string_append(note,
                        "; a weak one would be lost in this noise, so its silence fails nobody");
    capture_note(capture, "%s", note->str);
}

Tones *tones_open(Capture *capture, Sound sound, const Call *call, Error *error)
{
    Tones *tones = g_new(Tones, 1);
    *tones = (Tones){.capture = capture,
                     .sound = sound,
                     .count = call->leg_count,
                     .duplex = call->modem.direction_count == 2,
                     .block = g_new(float, sound.channels *BLOCK),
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
    state_doubt(tones, look_ahead(tones, call));
    doubt_silence(tones);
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
    for (int i = 0; i < tones->count; i++)
        report_trouble(tones, &tones->listeners[i]);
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
