/* One handle for captures of every kind, saved or live.
 *
 * Open it, select channels, read batches until the status is not READ_MORE, close it. Batches and
 * strings belong to the Capture. Error messages name the source. */
#pragma once

#include "capture/signals.h"

#include <signal.h>

typedef struct Capture Capture;
typedef struct CaptureFormat CaptureFormat;

/* Shown an analog channel's samples, which lie `stride` apart, as they are sliced. */
typedef void SampleHandler(void *context, int channel, float threshold, const Time *times,
                           const float *samples, size_t count, size_t stride);

/* Zero means "not given" throughout. The strings must outlive the Capture. */
typedef struct {
    const char *format; /* by name, where the content does not tell */
    double samplerate;  /* for a device, or a file that has none */
    bool converting;    /* so that rate may only be the copy's, and vouches for no list of edges */
    int sample_bytes;   /* of raw samples */
    Framing framing;    /* to set a port with, or to choose a device's sample rate by */
    Time uncertainty;   /* replaces a byte source's own; only widens a sampled source's */
    ParityBit parity_bit; /* of a byte source */
    bool has_threshold;
    double threshold;  /* volts, for analog channels */
    const char *modem; /* whose tones a sound holds, as modem_parse takes it */
    Time time_limit;
    uint64_t sample_limit;
    const char *part;                  /* which case of a trace that holds several */
    const volatile sig_atomic_t *stop; /* ends the capture, cleanly, once it is set */
    const CaptureFormat *extra_format; /* one that a later layer provides */
    SampleHandler *on_samples;
    void *samples_context;
} CaptureOptions;

typedef enum {
    READ_MORE,    /* the batch may be empty: a live source returns at least ten times a second */
    READ_END,     /* this batch is the last */
    READ_DAMAGED, /* so is this, and the error says what was wrong with the rest */
} ReadStatus;

/* `source` is a file, which may be in gzip, an export folder, "-", or SCHEME:ADDRESS. No channel is
 * selected yet. */
Capture *capture_open(const char *source, const CaptureOptions *options, Error *error);
void capture_close(Capture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Capture, capture_close)

const char *capture_name(const Capture *capture);
/* Whether all of it is already there, so that a read never waits for a line or a pipe. */
bool capture_is_stored(const Capture *capture);
const CaptureInfo *capture_info(const Capture *capture);

/* The channel with that name, alias or last part of a path, in any letter case. -1 if there is
 * none or more than one; the message lists what the capture has. */
int capture_find_channel(const Capture *capture, const char *name, Error *error);

/* Once reading has begun, channels can only be dropped. */
void capture_select(Capture *capture, int channel, bool selected);

ReadStatus capture_read(Capture *capture, const Batch **batch, Error *error);

/* Reads ahead, before the first capture_read, until there are `signals` or the capture's clock
 * has run for `span`. Returns the batches so far, which capture_read will give again. */
const GPtrArray *capture_preview(Capture *capture, size_t signals, Time span);

/* Remarks for the user (strings), such as the threshold that was chosen. */
const GPtrArray *capture_notes(const Capture *capture);

/* From when the signals already given cannot be trusted (a checksum failed), or TIME_NEVER. */
Time capture_suspect_from(const Capture *capture);

/* To g_free; NULL for a live source. That of several files is the digest of what sha256sum prints
 * for them. */
char *capture_sha256(Capture *capture);
