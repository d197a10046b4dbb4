/* What the lengths of a trial's pulses tell about a sender that no table describes. `changes` are a
 * Demodulator's. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/keying.h"

/* The speed that the shortest pulses have, to a few percent; 0 if there are too few. */
double pulses_baud(const GArray *changes);

/* Whether the line reads better as start-stop characters with its tones exchanged. `end` is that
 * of the trial, in seconds. */
bool pulses_are_reversed(const GArray *changes, double baud, double end);
