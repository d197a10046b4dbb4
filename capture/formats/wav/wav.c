/* WAV recordings of a line's voltage, through libsndfile. */
#include "capture/formats/wav/wav.h"

#include "capture/provenance.h"
#include "capture/samples/analog.h"
#include "capture/samples/scan.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

LAZY_DEFINE(sndfile, "libsndfile.so.1", SNDFILE_FUNCTIONS)

typedef struct {
    Capture *capture;
    SNDFILE *file;
    SF_INFO layout;
    sf_count_t done; /* frames */
    bool incomplete;
    Error missing; /* why, if incomplete */
    Analog *analog;
} Recording;

static Claim wav_probe(const Capture *capture, Span head)
{
    (void)capture;
    bool riff = span_starts_with(head, "RIFF") || span_starts_with(head, "RF64");
    return riff && head.size >= 12 && !memcmp(head.data + 8, "WAVE", 4) ? CLAIM_SURE : CLAIM_NONE;
}

/* Bytes in a sample; 0 for a compressed encoding, which would have moved the edges. */
static int sample_size(const SF_INFO *layout)
{
    switch (layout->format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_U8: return 1;
    case SF_FORMAT_PCM_16: return 2;
    case SF_FORMAT_PCM_24: return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT: return 4;
    case SF_FORMAT_DOUBLE: return 8;
    default: return 0;
    }
}

/* libsndfile reads a file that is shorter or longer than its header says without a word. */
static void check_length(Capture *capture, Recording *recording, Span head, uint64_t size)
{
    const uint8_t *bytes = (const uint8_t *)head.data;
    bool wide = span_starts_with(head, "RF64") && head.size >= 28;
    uint64_t stated = wide ? sample_value(bytes + 20, 8) : sample_value(bytes + 4, 4);
    /* What recorders write to a pipe, where they cannot go back. */
    if (stated == UINT32_MAX || (stated >= 0x7FFFF000 && stated <= 0x80001000))
        return;
    const SF_INFO *layout = &recording->layout;
    double held = (double)layout->frames * layout->channels * sample_size(layout);
    recording->incomplete = stated > size - 7; /* a last byte of padding is often left off */
    if (recording->incomplete)
        error_set(&recording->missing,
                  "%s: the file is cut short at byte %" PRIu64 " of %" PRIu64
                  "; copy or save it again",
                  capture->name, size, stated + 8);
    else if (stated + 8 < size && (double)size - held > 1024)
        capture_note(capture, "%s: %" PRIu64 " bytes past the length in its header are not read",
                     capture->name, size - stated - 8);
}

static bool open_file(Capture *capture, Recording *recording, Error *error)
{
    int fd = sndfile_load(error) ? input_seekable(capture->input, error) : -1;
    if (fd < 0)
        return false;
    Span head = input_peek(capture->input, 28);
    struct stat status;
    if (!wav_probe(capture, head) || fstat(fd, &status) != 0)
        return FAIL(error, "%s: not a WAV file; save it as one", capture->name);
    lseek(fd, 0, SEEK_SET);
    /* It closes the descriptor when it fails, whatever it is told. */
    recording->file =
        sndfile.sf_open_fd(fcntl(fd, F_DUPFD_CLOEXEC, 0), SFM_READ, &recording->layout, SF_TRUE);
    if (!recording->file)
        return FAIL(error, "%s: the WAV header is damaged (%s); save the file again", capture->name,
                    sndfile.sf_strerror(NULL));
    if (!sample_size(&recording->layout))
        return FAIL(error, "%s: the audio is compressed; record it as PCM", capture->name);
    if (recording->layout.channels > ANALOG_CHANNEL_LIMIT)
        return FAIL(error, "%s: more channels than the limit of %d; keep only those of the line",
                    capture->name, ANALOG_CHANNEL_LIMIT);
    check_length(capture, recording, head, (uint64_t)status.st_size);
    return true;
}

static const char *field(const Recording *recording, int which)
{
    const char *text = sndfile.sf_get_string(recording->file, which);
    return text ? text : "";
}

static bool add_channels(Capture *capture, const Recording *recording, Error *error)
{
    static const char *const sides[] = {"left", "right"};
    guint count = (guint)recording->layout.channels;
    bool ours = g_str_has_prefix(field(recording, WAV_PROVENANCE), "markspace ");
    g_auto(GStrv) names = g_strsplit(ours ? field(recording, WAV_NAMES) : "", "\t", -1);
    bool named = g_strv_length(names) == count;
    for (guint i = 0; i < count; i++) {
        g_autofree char *numbered = g_strdup_printf("CH%u", i + 1);
        Channel *channel =
            capture_add_channel(capture, named ? names[i] : numbered, CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->alias = g_strdup(named ? numbered : count == 2 ? sides[i] : NULL);
    }
    return true;
}

static bool read_provenance(Capture *capture, Recording *recording, Error *error)
{
    if (!strcmp(field(recording, WAV_LOSS), WAV_LOSS_TEXT)) {
        recording->incomplete = true;
        error_set(&recording->missing,
                  "%s: samples were lost while it was recorded, and it ends there; record it again",
                  capture->name);
    }
    if (provenance_read(&capture->info, field(recording, WAV_PROVENANCE), error))
        return true;
    error_prefix(error, "%s: ", capture->name);
    return false;
}

static ReadStatus read_frames(void *state, AnalogBlock *block, Error *error)
{
    Recording *recording = state;
    sf_count_t got = sndfile.sf_readf_float(recording->file, block->samples,
                                            ANALOG_BLOCK / recording->layout.channels);
    if (got > 0) {
        block->clock = sample_clock(recording->capture->info.samplerate);
        block->frames = (size_t)got;
        recording->done += got;
        return READ_MORE;
    }
    if (recording->incomplete)
        return DAMAGED(error, "%s", recording->missing.text);
    if (recording->done < recording->layout.frames)
        return DAMAGED(error, "%s: cannot read past sample %" PRId64 "; copy or save it again",
                       recording->capture->name, (int64_t)recording->done);
    return READ_END;
}

static void rewind_frames(void *state)
{
    Recording *recording = state;
    sndfile.sf_seek(recording->file, 0, SEEK_SET);
    recording->done = 0;
}

static bool wav_open(Capture *capture, Error *error)
{
    Recording *recording = capture->state = g_new0(Recording, 1);
    recording->capture = capture;
    if (!open_file(capture, recording, error) || !add_channels(capture, recording, error))
        return false;
    double stated = capture->options.samplerate;
    capture_set_samplerate(capture, stated > 0 ? stated : recording->layout.samplerate);
    recording->analog =
        analog_new(capture, (AnalogSource){recording, read_frames, rewind_frames, 0,
                                           capture->info.channel_count, &audio_scale});
    return read_provenance(capture, recording, error);
}

static ReadStatus wav_read(Capture *capture, Batch *batch, Error *error)
{
    return analog_read(((Recording *)capture->state)->analog, batch, error);
}

static void wav_close(Capture *capture)
{
    Recording *recording = capture->state;
    analog_free(recording->analog);
    if (recording->file)
        sndfile.sf_close(recording->file);
    g_free(recording);
}

const CaptureFormat wav_format = {
    .name = "wav", .probe = wav_probe, .open = wav_open, .read = wav_read, .close = wav_close};
