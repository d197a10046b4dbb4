/* Turns a capture's lines into the sound of a call. The tones keep their phase, and change at the
 * very time of each edge, even between samples. The caller owns the Modulator, which needs no
 * cleaning up. */
#pragma once

#include "capture/modem/modem.h"
#include "capture/signals.h"

typedef struct {
    int line, lead; /* channels; -1 if there is none */
    double hertz[2];
    bool inverted, carrier;
    int tone;
    Time since;
    double cycles; /* the phase at `since` */
} Sender;

typedef struct {
    Sender senders[DIRECTION_LIMIT];
    int count; /* the modem's directions */
    double amplitude;
} Modulator;

/* Lines take the directions in order, unless they have a direction's name. A lead LINE-carrier
 * switches that line's carrier, and one named carrier or DCD that of the last line. */
bool modulator_init(Modulator *modulator, const Modem *modem, const CaptureInfo *info,
                    Error *error);

/* Times, here and below, never go back. */
void modulator_level(Modulator *modulator, Time time, int channel, int level);

/* From -1 to 1. */
double modulator_sample(const Modulator *modulator, Time time);
