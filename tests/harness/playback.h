/* Reads a capture through the library, and spells its signals so that a test can state them:
 *
 *     tx@100=41 rx@250.5=42,43/parity dtr@300=low rx@400=break all@500=lost
 *
 * Times are in milliseconds, and a comma joins the bytes of a burst. Order is checked on the way.
 */
#pragma once

#include "capture/capture.h"
#include "harness/harness.h"

typedef struct {
    Capture *capture; /* NULL if it did not open; `error` says why */
    bool timed;       /* whether `text` has the times */
    GString *text;
    Signal last;
    Time horizon;
    ReadStatus status;
    Error error;
} Playback;

/* Selects every channel, and leaves the times out of the text. */
Playback playback_open(const char *source, const CaptureOptions *options);
void playback_clear(Playback *playback);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Playback, playback_clear)

/* The loopback interface, filtered to one port. False, having said that the test is skipped,
 * without permission to capture. */
bool playback_open_loopback(Playback *playback, int port_number);

/* Reads until the text holds `part`, or to the end for NULL. */
void playback_await(Playback *playback, const char *part);
/* Reads until the horizon has passed `time`. */
void playback_pass(Playback *playback, Time time);

/* All of a file, with times. `options` may be NULL. */
Playback play_file(const char *path, const CaptureOptions *options);

/* The channels as "name(alias) name", and the notes, a line each; to g_free. */
char *playback_channels(const Playback *playback);
char *playback_notes(const Playback *playback);

#define EXPECT_PLAYED(playback, wanted)                                                            \
    EXPECT(!strcmp((playback).text->str, wanted), "read\n%.2000s\nnot\n%s\n%s",                    \
           (playback).text->str, wanted, (playback).error.text)
