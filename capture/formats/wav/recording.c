#include "capture/formats/wav/recording.h"

#include "capture/formats/wav/plain_wav.h"
#include "capture/formats/wav/stream.h"
#include "capture/samples/scan.h"
#include "capture/samples/threshold.h"
#include "support/output.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

struct Recording {
    Capture *capture;
    int fd;
    Stream *stream; /* in place of `fd` */
    SNDFILE *file;
    bool plain; /* it needs no `file` */
    SF_INFO layout;
    sf_count_t done; /* frames */
    bool incomplete;
    Error missing; /* why, if incomplete */
};

static const struct {
    const char *kind, *first, *at_eight;
} signatures[] = {
    {"wav", "RIFF", "WAVE"},
    {"wav", "RF64", "WAVE"},
    {"wav", "RIFX", "WAVE"},
    {"flac", "fLaC", ""},
    {"aiff", "FORM", "AIF"},
    {"au", ".snd", ""},
    {"ogg", "OggS", ""},
    {"caf", "caff", "desc"},
    {"w64", "riff\x2E\x91\xCF\x11", ""},
    {"mp3", "ID3\3", ""},
    {"mp3", "ID3\4", ""},
    {"nist", "NIST_1A", ""},
    {"svx", "FORM", "8SVX"},
    {"voc", "Creative Voice File", ""},
};

const char *recording_kind(const char *path, Span head)
{
    if (head.size < 12)
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if (span_starts_with(head, signatures[i].first) &&
            span_starts_with((Span){head.data + 8, head.size - 8}, signatures[i].at_eight))
            return signatures[i].kind;
    return path_has_extension(path, ".mp3") ? "mp3" : NULL;
}

/* Bytes in a sample; 0 for an encoding that does not keep it as it was. */
static int sample_size(const SF_INFO *layout)
{
    switch (layout->format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8: return 1;
    case SF_FORMAT_ALAC_16:
    case SF_FORMAT_PCM_16: return 2;
    case SF_FORMAT_ALAC_24:
    case SF_FORMAT_PCM_24: return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT: return 4;
    case SF_FORMAT_DOUBLE: return 8;
    default: return 0;
    }
}

bool recording_is_lossless(const Recording *recording)
{
    return sample_size(&recording->layout) > 0;
}

/* The size that the header gives for all after its first 8 bytes; 0 if it gives none. */
static uint64_t stated_size(Span head)
{
    const uint8_t *bytes = (const uint8_t *)head.data;
    if (head.size < 28)
        return 0;
    uint64_t stated = span_starts_with(head, "RF64")   ? sample_value(bytes + 20, 8)
                      : span_starts_with(head, "RIFF") ? sample_value(bytes + 4, 4)
                      : span_starts_with(head, "FORM")
                          ? GUINT32_SWAP_LE_BE((uint32_t)sample_value(bytes + 4, 4))
                          : 0;
    /* What recorders write to a pipe, where they cannot go back. */
    return stated == UINT32_MAX || (stated >= 0x7EFFF000 && stated <= 0x80001000) ? 0 : stated;
}

/* libsndfile reads a file that is shorter or longer than its header says without a word. */
static void check_length(Recording *recording, uint64_t stated)
{
    Capture *capture = recording->capture;
    struct stat status;
    if (!stated || fstat(recording->fd, &status) != 0)
        return;
    uint64_t size = (uint64_t)status.st_size;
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

static void check_loss(Recording *recording)
{
    if (strcmp(recording_field(recording, WAV_LOSS), WAV_LOSS_TEXT))
        return;
    recording->incomplete = true;
    error_set(&recording->missing,
              "%s: samples were lost while it was recorded, and it ends there; record it again",
              recording->capture->name);
}

static SNDFILE *open_from_start(const Recording *recording, SF_INFO *layout, bool for_good)
{
    if (recording->stream)
        return stream_open(recording->stream, layout, for_good);
    lseek(recording->fd, 0, SEEK_SET);
    /* It closes the descriptor when it fails, whatever it is told. */
    return sndfile.sf_open_fd(fcntl(recording->fd, F_DUPFD_CLOEXEC, 0), SFM_READ, layout, SF_TRUE);
}

static bool open_file(Recording *recording, Error *error)
{
    Capture *capture = recording->capture;
    Span head = input_peek(capture->input, 28);
    const char *kind = recording_kind(capture->name, head);
    capture->info.format = kind ? kind : capture->info.format;
    uint64_t stated = stated_size(head);
    if (!input_is_file(capture->input) && span_starts_with(head, "RIFF") && !stated)
        recording->stream = stream_new(capture->input, error);
    else
        recording->fd = input_seekable(capture->input, error);
    if (!recording->stream && recording->fd < 0)
        return false;
    recording->plain = !recording->stream && plain_wav_layout(recording->fd, &recording->layout);
    if (recording->plain)
        return true;
    if (!sndfile_load(error))
        return false;
    recording->file = open_from_start(recording, &recording->layout, false);
    if (!recording->file && !kind)
        return FAIL(error, "%s: not a sound file; save it as WAV or FLAC", capture->name);
    if (!recording->file) {
        g_autofree char *upper = g_ascii_strup(kind, -1);
        return FAIL(error, "%s: the %s header is damaged (%s); save the file again", capture->name,
                    upper, sndfile.sf_strerror(NULL));
    }
    if (recording->layout.channels > ANALOG_CHANNEL_LIMIT)
        return FAIL(error, "%s: more channels than the limit of %d; keep only those of the line",
                    capture->name, ANALOG_CHANNEL_LIMIT);
    check_length(recording, stated);
    check_loss(recording);
    return true;
}

Recording *recording_open(Capture *capture, Error *error)
{
    Recording *recording = g_new(Recording, 1);
    *recording = (Recording){.capture = capture, .fd = -1};
    if (open_file(recording, error))
        return recording;
    recording_close(recording);
    return NULL;
}

void recording_close(Recording *recording)
{
    if (!recording)
        return;
    if (recording->file)
        sndfile.sf_close(recording->file);
    stream_free(recording->stream);
    g_free(recording);
}

const char *recording_field(const Recording *recording, int which)
{
    const char *text = recording->file ? sndfile.sf_get_string(recording->file, which) : NULL;
    return text ? text : "";
}

static double samplerate_of(const Recording *recording)
{
    double stated = recording->capture->options.samplerate;
    return stated > 0 ? stated : recording->layout.samplerate;
}

/* A stream has no end of its own, and a first pass over it needs one. */
static bool is_past_the_limit(const Recording *recording)
{
    const CaptureOptions *options = &recording->capture->options;
    double seconds = (double)recording->done / samplerate_of(recording);
    return recording->stream &&
           ((options->time_limit && seconds > time_seconds(options->time_limit)) ||
            (options->sample_limit && (uint64_t)recording->done > options->sample_limit));
}

static sf_count_t read_some(const Recording *recording, float *samples, sf_count_t frames)
{
    if (recording->plain)
        return plain_wav_read(recording->fd, &recording->layout, recording->done, samples, frames);
    if (!recording->file || is_past_the_limit(recording))
        return 0;
    return sndfile.sf_readf_float(recording->file, samples, frames);
}

static ReadStatus read_frames(void *state, float *samples, size_t *frames, Error *error)
{
    Recording *recording = state;
    sf_count_t got = read_some(recording, samples, (sf_count_t)*frames);
    *frames = (size_t)MAX(got, 0);
    recording->done += (sf_count_t)*frames;
    if (*frames)
        return READ_MORE;
    if (recording->incomplete)
        return DAMAGED(error, "%s", recording->missing.text);
    if (recording->stream)
        return stream_failed(recording->stream, error) ? READ_DAMAGED : READ_END;
    /* An MP3's length is an estimate, and a FLAC that was written to a pipe has none. */
    bool exact =
        recording->layout.frames != SF_COUNT_MAX && strcmp(recording->capture->info.format, "mp3");
    if (!(recording->file || recording->plain) ||
        (exact && recording->done < recording->layout.frames))
        return DAMAGED(error, "%s: cannot read past sample %" PRId64 "; copy or save it again",
                       recording->capture->name, (int64_t)recording->done);
    return READ_END;
}

/* By opening it again, since not every encoding can seek. */
static void rewind_frames(void *state, bool for_good)
{
    Recording *recording = state;
    SF_INFO layout = {0};
    recording->done = 0;
    if (recording->plain)
        return;
    if (recording->file)
        sndfile.sf_close(recording->file);
    recording->file = open_from_start(recording, &layout, for_good);
    if (recording->file && layout.channels != recording->layout.channels) /* it was rewritten */
        sndfile.sf_close(g_steal_pointer(&recording->file));
}

Sound recording_sound(Recording *recording)
{
    return (Sound){.state = recording,
                   .read = read_frames,
                   .rewind = rewind_frames,
                   .channels = (size_t)recording->layout.channels,
                   .samplerate = samplerate_of(recording),
                   .live = recording->stream != NULL};
}
