/* Turns the samples of some neighbouring channels into level signals in time order. An edge lies
 * where the line between two samples crosses the threshold, and counts once a sample has cleared
 * the hysteresis.
 *
 * A lane is a channel counted from the Slicer's first. The Slicer borrows the Capture. Nothing
 * here fails. */
#pragma once

#include "capture/samples/threshold.h"

enum { LEVEL_UNKNOWN = -1 };

typedef struct Slicer Slicer;

Slicer *slicer_new(const Capture *capture, int first_channel, size_t lanes);
void slicer_free(Slicer *slicer);

void slicer_set_threshold(Slicer *slicer, size_t lane, Threshold threshold);

/* Takes `count` samples of lane `index` that lie `stride` apart, and their times. */
void slicer_samples(Slicer *slicer, size_t index, const Time *times, const float *samples,
                    size_t count, size_t stride);

/* Takes a level that needs no slicing: 0, 1 or LEVEL_UNKNOWN. */
void slicer_level(Slicer *slicer, size_t lane, Time time, int level);

/* Says that every lane has been given its samples up to `time`, and whether there are no more. */
void slicer_reach(Slicer *slicer, Time time, bool last);

/* Moves the signals that are certain into the batch, and sets its horizon. False if some did not
 * fit; give no more samples until they have. */
bool slicer_give(Slicer *slicer, Batch *batch);
