/* Writes a capture to a file, in the format that its extension names.
 *
 * The file appears at sink_finish; sink_close without it leaves nothing behind. A new format is a
 * file that defines a SinkFormat, and a row in formats.c. */
#pragma once

#include "capture/signals.h"
#include "support/output.h"

typedef struct Sink Sink;

typedef struct {
    const char *extension;
    bool bytes; /* data lines must come as CHANNEL_BYTES; otherwise every channel is levels */
    /* The step in which it keeps times, if that is not the sample period. */
    Time (*resolution)(double samplerate);
    bool (*open)(Sink *sink, Error *error);
    bool (*write)(Sink *sink, const Batch *batch, Error *error);
    bool (*finish)(Sink *sink, Time end, Error *error);
    void (*close)(Sink *sink); /* frees `state`, whatever happened */
} SinkFormat;

struct Sink {
    const SinkFormat *format;
    const CaptureInfo *info; /* the caller's; every channel is written */
    double samplerate;       /* for formats that store samples */
    Output output;
    Time horizon;
    void *state;
};

/* NULL-terminated. */
extern const SinkFormat *const sink_formats[];

const SinkFormat *sink_format_for(const char *path, Error *error);

/* `info` must outlive the Sink. */
Sink *sink_open(const char *path, const CaptureInfo *info, double samplerate, Error *error);
bool sink_write(Sink *sink, const Batch *batch, Error *error);
bool sink_finish(Sink *sink, Error *error);
void sink_close(Sink *sink);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sink, sink_close)
