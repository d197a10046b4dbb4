/* Writes what a capture gives to a file of any format, turning levels into bytes or bytes into
 * levels where the format needs that. The file appears at recorder_finish, and not at all if the
 * Recorder is freed without it. */
#pragma once

#include "decoders/decoder.h"

typedef struct Recorder Recorder;

/* Whether writing `info`'s signals to `path` needs to know how the lines are framed. */
bool recorder_needs_framing(const char *path, const CaptureInfo *info);

/* Writes the channels in `plans`. `samplerate` 0 keeps the source's, or picks one. */
Recorder *recorder_new(const char *path, const CaptureInfo *info, const ChannelPlan *plans,
                       size_t count, double samplerate, Error *error);
void recorder_free(Recorder *recorder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recorder, recorder_free)

bool recorder_write(Recorder *recorder, const Batch *batch, Error *error);

/* `damaged` marks the recording as incomplete, so that checking it later cannot pass either. */
bool recorder_finish(Recorder *recorder, bool damaged, Error *error);
