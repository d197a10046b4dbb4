/* Sound recordings: of a modem's tones, or of a line's voltage. */
#include "capture/formats/wav/wav.h"

#include "capture/formats/wav/recording.h"
#include "capture/modem/tones.h"
#include "capture/provenance.h"
#include "capture/samples/analog.h"

/* In hertz: the sample rates at which tones are looked for, and the greatest if they are named. */
enum { SLOWEST_AUDIO = 3000, FASTEST_AUDIO = 200000, FASTEST_TONES = 1000000 };

typedef struct {
    Recording *recording;
    Sound sound;
    bool ours;    /* markspace wrote it */
    char **names; /* that it then gave the channels */
    Analog *analog;
    Tones *tones; /* in place of `analog` */
} Reader;

static Claim wav_probe(const Capture *capture, Span head)
{
    return recording_kind(capture->name, head) ? CLAIM_SURE : CLAIM_NONE;
}

static bool read_provenance(Capture *capture, const Reader *reader, Error *error)
{
    if (provenance_read(&capture->info, recording_field(reader->recording, WAV_PROVENANCE), error))
        return true;
    error_prefix(error, "%s: ", capture->name);
    return false;
}

static bool add_channels(Capture *capture, const Reader *reader, Error *error)
{
    static const char *const sides[] = {"left", "right"};
    guint count = (guint)reader->sound.channels;
    bool named = g_strv_length(reader->names) == count;
    for (guint i = 0; i < count; i++) {
        g_autofree char *numbered = g_strdup_printf("CH%u", i + 1);
        Channel *channel = capture_add_channel(capture, named ? reader->names[i] : numbered,
                                               CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->alias = g_strdup(named ? numbered : count == 2 ? sides[i] : NULL);
    }
    return true;
}

static ReadStatus read_frames(void *state, AnalogBlock *block, Error *error)
{
    const Sound *sound = state;
    block->clock = sample_clock(sound->samplerate);
    block->frames = ANALOG_BLOCK / sound->channels;
    return sound->read(sound->state, block->samples, &block->frames, error);
}

static void rewind_frames(void *state)
{
    const Sound *sound = state;
    sound->rewind(sound->state, false);
}

static bool open_voltage(Capture *capture, Reader *reader, Error *error)
{
    if (!recording_is_lossless(reader->recording))
        return FAIL(error,
                    "%s: it holds no modem's tones, and the audio is compressed, which moves the "
                    "edges of a voltage; record it as PCM",
                    capture->name);
    if (!add_channels(capture, reader, error))
        return false;
    capture_set_samplerate(capture, reader->sound.samplerate);
    rewind_frames(&reader->sound);
    reader->analog =
        analog_new(capture, (AnalogSource){&reader->sound, read_frames, rewind_frames, 0,
                                           capture->info.channel_count, &audio_scale});
    return read_provenance(capture, reader, error);
}

static bool open_tones(Capture *capture, Reader *reader, const Call *call, Error *error)
{
    reader->tones = tones_open(capture, reader->sound, call, error);
    CaptureInfo *info = &capture->info;
    /* The doubt of the capture that the tones were made from comes on top of their own. */
    Time own = info->uncertainty;
    info->uncertainty = 0;
    if (!reader->tones || !read_provenance(capture, reader, error))
        return false;
    info->uncertainty += own;
    bool named = g_strv_length(reader->names) == info->channel_count;
    for (size_t i = 0; named && i < info->channel_count; i++)
        info->channels[i].alias = *reader->names[i] ? g_strdup(reader->names[i]) : NULL;
    return true;
}

/* What the user, or the file itself, says that it holds; NULL if that is to be found. */
static const char *stated_modem(const Capture *capture, const Reader *reader)
{
    const char *written = recording_field(reader->recording, WAV_MODEM);
    double rate = reader->sound.samplerate;
    if (capture->options.modem)
        return capture->options.modem;
    if (reader->ours)
        return *written ? written : NO_MODEM;
    return capture->options.has_threshold || rate < SLOWEST_AUDIO || rate > FASTEST_AUDIO ? NO_MODEM
                                                                                          : NULL;
}

static bool find_call(Capture *capture, const Reader *reader, Call *call, Error *error)
{
    const char *stated = stated_modem(capture, reader);
    Modem modem;
    if (stated && !modem_parse(&modem, stated, error)) {
        error_prefix(error, "%s: ", capture->name);
        return false;
    }
    if (stated && !modem.direction_count)
        return true;
    double rate = reader->sound.samplerate;
    if (stated && (rate < modem_least_samplerate(&modem) || rate > FASTEST_TONES))
        return FAIL(error, "%s: sampled at %s, and these tones need %s to %s; record it again",
                    capture->name, format_rate(rate).text,
                    format_rate(modem_least_samplerate(&modem)).text,
                    format_rate(FASTEST_TONES).text);
    *call = call_find(&reader->sound, stated ? &modem : NULL, &capture->options);
    return true;
}

static bool wav_open(Capture *capture, Error *error)
{
    Reader *reader = capture->state = g_new0(Reader, 1);
    reader->recording = recording_open(capture, error);
    if (!reader->recording)
        return false;
    reader->sound = recording_sound(reader->recording);
    reader->ours =
        g_str_has_prefix(recording_field(reader->recording, WAV_PROVENANCE), "markspace ");
    reader->names =
        g_strsplit(reader->ours ? recording_field(reader->recording, WAV_NAMES) : "", "\t", -1);
    Call call = {0};
    if (!find_call(capture, reader, &call, error))
        return false;
    return call.leg_count ? open_tones(capture, reader, &call, error)
                          : open_voltage(capture, reader, error);
}

static ReadStatus wav_read(Capture *capture, Batch *batch, Error *error)
{
    Reader *reader = capture->state;
    return reader->tones ? tones_read(reader->tones, batch, error)
                         : analog_read(reader->analog, batch, error);
}

static void wav_close(Capture *capture)
{
    Reader *reader = capture->state;
    analog_free(reader->analog);
    tones_free(reader->tones);
    recording_close(reader->recording);
    g_strfreev(reader->names);
    g_free(reader);
}

const CaptureFormat wav_format = {
    .name = "wav", .probe = wav_probe, .open = wav_open, .read = wav_read, .close = wav_close};
