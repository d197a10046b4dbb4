/* What a source implements. A new one is a file that defines a CaptureFormat, and a row in
 * formats.c.
 *
 * The Capture owns `info`, the inputs and the notes; the format owns `state`. A format's messages
 * start with the source's name and the place in it. */
#pragma once

#include "capture/capture.h"
#include "support/input.h"

typedef enum { CLAIM_NONE, CLAIM_WEAK, CLAIM_SURE } Claim;

struct CaptureFormat {
    const char *name;
    const char *scheme; /* of a live source, such as "sigrok:"; NULL for a file */
    bool text;          /* its input is passed through input_as_text */
    bool several;       /* it reads all of a folder's `inputs` */
    /* Judges a file by its first few kilobytes (capture->name may help). NULL: by name only. */
    Claim (*probe)(const Capture *capture, Span head);
    /* Reads as far as needed to fill in `info` and add the channels. */
    bool (*open)(Capture *capture, Error *error);
    /* Adds signals of selected channels to an empty batch, and moves its horizon on. */
    ReadStatus (*read)(Capture *capture, Batch *batch, Error *error);
    /* Also called when open has failed, if `state` was set. */
    void (*close)(Capture *capture);
};

struct Capture {
    /* For the format. */
    char *name;
    const char *address; /* what follows the scheme */
    CaptureOptions options;
    Input *input;      /* NULL for a live source */
    GPtrArray *inputs; /* that one, and the other files of its folder */
    CaptureInfo info;
    void *state;
    unsigned selection; /* counts changes to the selected channels */
    Time suspect_from;

    /* For capture.c. */
    const CaptureFormat *format;
    GPtrArray *notes;
    GPtrArray *preview;
    guint replayed;
    Batch *batch;
    Time horizon;
    ReadStatus status;
    Error damage;
};

/* NULL-terminated. */
extern const CaptureFormat *const capture_formats[];

/* Opens a capture of a format that is not in the table, on `state` that the caller prepared. */
Capture *capture_open_with(const CaptureFormat *format, const char *name, void *state,
                           const CaptureOptions *options, Error *error);

/* Valid until the next is added. NULL past CHANNEL_LIMIT. */
Channel *capture_add_channel(Capture *capture, const char *name, ChannelKind kind, Error *error);

/* Sets `samplerate` and the uncertainty that follows from it. */
void capture_set_samplerate(Capture *capture, double hertz);

void capture_note(Capture *capture, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For `return DAMAGED(error, ...)` from `read`. */
#define DAMAGED(error, ...) (error_set(error, __VA_ARGS__), READ_DAMAGED)
