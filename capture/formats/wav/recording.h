/* A sound file or stream of any kind that libsndfile reads. The Recording borrows the Capture, and
 * its messages name it. */
#pragma once

#include "capture/format.h"
#include "capture/modem/sound.h"

typedef struct Recording Recording;

/* The kind of sound file that these first bytes belong to, such as "flac"; or NULL. */
const char *recording_kind(const char *path, Span head);

Recording *recording_open(Capture *capture, Error *error);
void recording_close(Recording *recording);

/* Valid while the Recording is. Its sample rate is that of the options, if they give one. */
Sound recording_sound(Recording *recording);

/* Whether the encoding keeps a waveform as it was. */
bool recording_is_lossless(const Recording *recording);

/* One of the text fields in wav.h, or "". Valid until the sound is rewound. */
const char *recording_field(const Recording *recording, int which);
