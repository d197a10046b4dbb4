#include "capture/modem/modulator.h"

#include "capture/modem/tones.h"

#include <math.h>

static bool is_plain_carrier(const char *name)
{
    return !g_ascii_strcasecmp(name, "carrier") || !g_ascii_strcasecmp(name, "dcd");
}

static bool is_line(const Channel *channel)
{
    g_autofree char *lower = g_ascii_strdown(channel->name, -1);
    return channel->kind != CHANNEL_LEAD && !is_plain_carrier(lower) &&
           !g_str_has_suffix(lower, CARRIER_SUFFIX);
}

static int find_channel(const CaptureInfo *info, const char *name, const char *suffix)
{
    g_autofree char *whole = g_strconcat(name, suffix, NULL);
    for (size_t i = 0; i < info->channel_count; i++)
        if (!g_ascii_strcasecmp(info->channels[i].name, whole))
            return (int)i;
    return -1;
}

static Sender *sender_of(Modulator *modulator, int line)
{
    for (int i = 0; i < modulator->count; i++)
        if (modulator->senders[i].line == line)
            return &modulator->senders[i];
    return NULL;
}

bool modulator_init(Modulator *modulator, const Modem *modem, const CaptureInfo *info, Error *error)
{
    *modulator = (Modulator){.count = modem->direction_count};
    for (int i = 0; i < modulator->count; i++) {
        const Direction *way = &modem->directions[i];
        modulator->senders[i] = (Sender){.line = find_channel(info, way->name, ""),
                                         .lead = -1,
                                         .hertz = {way->hertz[SPACE], way->hertz[MARK]},
                                         .tone = MARK};
    }
    Sender *last = NULL;
    int lines = 0;
    for (int i = 0; i < (int)info->channel_count; i++) {
        if (!is_line(&info->channels[i]))
            continue;
        last = sender_of(modulator, i) ? sender_of(modulator, i) : sender_of(modulator, -1);
        if (!last)
            return FAIL(error, "this modem carries %s; choose with --channel",
                        modulator->count == 1 ? "one line" : "two lines");
        last->line = i;
        last->lead = find_channel(info, info->channels[i].name, CARRIER_SUFFIX);
        last->inverted = info->channels[i].framing.inverted;
        last->carrier = true;
        modulator->amplitude = 1.0 / ++lines;
    }
    for (int i = 0; i < (int)info->channel_count && last && last->lead < 0; i++)
        last->lead = is_plain_carrier(info->channels[i].name) ? i : -1;
    return last || FAIL(error, "there is no data line to send as tones");
}

static double cycles_at(const Sender *sender, Time time)
{
    return fmod(sender->cycles + sender->hertz[sender->tone] * time_seconds(time - sender->since),
                1);
}

void modulator_level(Modulator *modulator, Time time, int channel, int level)
{
    for (Sender *each = modulator->senders; each < modulator->senders + modulator->count; each++) {
        if (channel == each->lead)
            each->carrier = !level;
        if (channel != each->line)
            continue;
        each->cycles = cycles_at(each, time);
        each->since = time;
        each->tone = level ^ each->inverted;
    }
}

double modulator_sample(const Modulator *modulator, Time time)
{
    double sum = 0;
    for (int i = 0; i < modulator->count; i++)
        if (modulator->senders[i].carrier)
            sum += sin(2 * G_PI * cycles_at(&modulator->senders[i], time));
    return sum * modulator->amplitude;
}
