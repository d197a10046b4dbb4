#include "capture/modem/detection/call.h"

#include "capture/modem/detection/candidates.h"
#include "capture/modem/detection/voltage.h"

/* In seconds: an excerpt, the whole search, and how long it goes on for a better hearing. */
enum { EXCERPT = 3, SEARCH_LIMIT = 600, FURTHER = 45, FURTHER_IF_LIVE = 3 };
/* Clear edges: to believe in a modem of the table, in other tones, and to look no further. */
enum { FEW_EDGES = 4, FEW_EDGES_BY_EAR = 6, ENOUGH_EDGES = 40 };
/* Excerpts that look like a voltage: how often one is tried all the same, since clipped tones do
 * too, and after how many the search ends. Pulse dialling lasts for fewer. */
enum { VOLTAGE_RETRY = 8, VOLTAGE_LIMIT = 16 };
/* A ratio of powers. */
enum { LOUDER = 10 };

typedef struct {
    const Sound *sound;
    const Modem *wanted;
    int channels;
    Hearing hearings[AUDIO_CHANNEL_LIMIT];
    int voltages[AUDIO_CHANNEL_LIMIT]; /* such excerpts, before anything was heard */
    Spectrum totals[AUDIO_CHANNEL_LIMIT];
    double products[AUDIO_CHANNEL_LIMIT][AUDIO_CHANNEL_LIMIT]; /* of two channels' samples */
} Search;

static void correlate_channels(Search *search, const float *samples, size_t frames)
{
    size_t stride = search->sound->channels;
    for (int a = 0; a < search->channels && stride > 1; a++)
        for (int b = 0; b <= a; b++) {
            double sum = 0;
            /* Of the steps between samples, so that hum and an offset count for little. */
            for (const float *at = samples + stride; at < samples + frames * stride; at += stride)
                sum += (at[a] - (at - stride)[a]) * (at[b] - (at - stride)[b]);
            search->products[a][b] = search->products[b][a] += sum;
        }
}

/* Two idle lines may sound alike too, so the keying must also be the same. */
static bool is_copy(const Search *search, int a, int b)
{
    const Trial *first = &search->hearings[a].trial, *second = &search->hearings[b].trial;
    return pow(search->products[a][b], 2) > 0.2 * search->products[a][a] * search->products[b][b] &&
           fabs(first->first_edge - second->first_edge) < 20 / first->tuning.baud;
}

static double worth(const Hearing *hearing)
{
    return hearing->trial.edges * hearing->trial.merit;
}

static void listen_to(Search *search, int channel, const float *samples, size_t frames,
                      double start)
{
    Excerpt excerpt = {.samples = samples + channel,
                       .count = frames,
                       .stride = search->sound->channels,
                       .samplerate = search->sound->samplerate};
    if (!search->wanted && !search->hearings[channel].trial.edges && voltage_is_likely(&excerpt) &&
        search->voltages[channel]++ % VOLTAGE_RETRY > 1)
        return;
    spectrum_measure(&excerpt.spectrum, excerpt.samples, frames, excerpt.stride,
                     excerpt.samplerate);
    spectrum_add(&search->totals[channel], &excerpt.spectrum);
    Hearing *best = &search->hearings[channel];
    if (best->trial.edges >= ENOUGH_EDGES)
        return;
    Hearing hearing = candidates_best(&excerpt, search->wanted);
    hearing.trial.first_edge += start;
    int needed = search->wanted ? 1 : hearing.by_ear ? FEW_EDGES_BY_EAR : FEW_EDGES;
    if (hearing.trial.edges >= needed && worth(&hearing) > worth(best))
        *best = hearing;
}

static int best_channel(const Search *search)
{
    int best = 0;
    for (int i = 1; i < search->channels; i++)
        best = worth(&search->hearings[i]) > 1.05 * worth(&search->hearings[best]) ? i : best;
    return best;
}

static bool has_heard_enough(const Search *search)
{
    bool enough = true;
    for (int i = 0; i < search->channels; i++) {
        if (search->voltages[i] >= VOLTAGE_LIMIT)
            return true;
        enough &= search->hearings[i].trial.edges >= ENOUGH_EDGES;
    }
    return enough;
}

static double search_sound(Search *search, const CaptureOptions *options)
{
    const Sound *sound = search->sound;
    size_t size = (size_t)ceil(EXCERPT * sound->samplerate);
    float *samples = g_new(float, size * sound->channels);
    double seconds = 0, limit = SEARCH_LIMIT;
    if (options->time_limit)
        limit = fmin(limit, time_seconds(options->time_limit));
    for (ReadStatus status = READ_MORE; status == READ_MORE && seconds < limit;) {
        size_t frames = size;
        Error met_again_later;
        status = sound->read(sound->state, samples, &frames, &met_again_later);
        correlate_channels(search, samples, frames);
        for (int channel = 0; channel < search->channels && frames; channel++)
            listen_to(search, channel, samples, frames, seconds);
        seconds += (double)frames / sound->samplerate;
        if (search->hearings[best_channel(search)].trial.edges)
            limit = fmin(limit, seconds + (sound->live ? FURTHER_IF_LIVE : FURTHER));
        if (has_heard_enough(search) || (options->stop && *options->stop))
            break;
    }
    g_free(samples);
    return seconds;
}

static Leg heard_leg(const Search *search, int channel)
{
    const Hearing *hearing = &search->hearings[channel];
    return (Leg){hearing->direction,  channel, hearing->trial.tuning,
                 hearing->trial.baud, true,    hearing->by_ear};
}

static bool heard_there(const Search *search, int channel, const Call *call, int direction)
{
    const Hearing *hearing = &search->hearings[channel];
    return hearing->trial.edges && hearing->direction == direction &&
           !g_strcmp0(hearing->modem.name, call->modem.name);
}

/* Each direction is taken from where it is loudest. */
static void add_direction(Call *call, const Search *search, int direction)
{
    const Direction *way = &call->modem.directions[direction];
    int loudest = 0;
    for (int i = 1; i < search->channels; i++)
        if (direction_power(&search->totals[i], way) >
            1.5 * direction_power(&search->totals[loudest], way))
            loudest = i;
    call->legs[call->leg_count++] =
        heard_there(search, loudest, call, direction)
            ? heard_leg(search, loudest)
            : (Leg){direction, loudest, .tuning = direction_tuning(&call->modem, direction)};
}

/* Tones of one direction may be in several channels: on four wires, each pair has its own. */
static void add_channels(Call *call, const Search *search, int best)
{
    for (int i = 0; i < search->channels; i++) {
        bool own = heard_there(search, i, call, 0) && (i == best || !is_copy(search, i, best));
        for (int other = 0; other < call->leg_count && i != best; other++)
            own &= !is_copy(search, i, call->legs[other].audio_channel);
        if (own)
            call->legs[call->leg_count++] = heard_leg(search, i);
    }
}

/* A stated speed is taken unless the pulses gainsay it, so that a wrong one can be reported. */
static void match_speed(Leg *leg, double stated)
{
    Tuning *tuning = &leg->tuning;
    bool agrees = leg->baud > 0 && leg->baud < 1.3 * stated && leg->baud > stated / 2.2;
    if (agrees && stated <= 1.6 * tuning->baud)
        tuning->baud = stated;
}

/* The sidebands of a far louder direction reach into this one's band, so it is made narrower. */
static void avoid_crosstalk(Leg *leg, const Modem *modem, const Spectrum *spectrum)
{
    const Direction *own = &modem->directions[leg->direction];
    if (modem->direction_count == 2 &&
        direction_power(spectrum, &modem->directions[!leg->direction]) >
            LOUDER * direction_power(spectrum, own))
        leg->tuning.clearance =
            fmin(leg->tuning.clearance, tones_shift(own->hertz) / 2 + 1.3 * own->baud);
}

Call call_find(const Sound *sound, const Modem *wanted, const CaptureOptions *options)
{
    Search *search = &(Search){.sound = sound,
                               .wanted = wanted,
                               .channels = (int)MIN(sound->channels, AUDIO_CHANNEL_LIMIT)};
    Call call = {.seconds = search_sound(search, options)};
    int best = best_channel(search);
    bool heard = search->hearings[best].trial.edges > 0;
    if (!heard && !wanted)
        return call;
    call.modem = heard ? search->hearings[best].modem : *wanted;
    if (heard && call.modem.direction_count == 1)
        add_channels(&call, search, best);
    else
        for (int direction = 0; direction < call.modem.direction_count; direction++)
            add_direction(&call, search, direction);
    for (int i = 0; i < call.leg_count; i++) {
        match_speed(&call.legs[i], options->framing.baud);
        avoid_crosstalk(&call.legs[i], &call.modem, &search->totals[call.legs[i].audio_channel]);
    }
    return call;
}
