/* Plays signals that are already in memory as a capture. */
#pragma once

#include "capture/capture.h"

/* Copies `info`, and borrows `signals` (of Signal, in time order). Batches hold at most
 * `batch_size` of them, or as many as fit if it is 0. Cannot fail. */
Capture *capture_replay(const char *name, const CaptureInfo *info, const GArray *signals, Time end,
                        size_t batch_size);
