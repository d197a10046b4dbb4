/* Reads a call's tones as a capture: a line and a carrier lead for each leg.
 *
 * The Tones borrows the Capture and the sound's state. Errors are the sound's. */
#pragma once

#include "capture/format.h"
#include "capture/modem/detection/call.h"

/* What follows a line's name in that of its carrier. */
#define CARRIER_SUFFIX "-carrier"

typedef struct Tones Tones;

/* Adds the channels, the lines first. It reads far ahead, from the sound's start, to measure the
 * uncertainty that it gives the capture. */
Tones *tones_open(Capture *capture, Sound sound, const Call *call, Error *error);
void tones_free(Tones *tones);

/* As a format's `read`. */
ReadStatus tones_read(Tones *tones, Batch *batch, Error *error);
