/* Tells clocks and strobes, which read as one character over and over, from lines that do repeat
 * one. Nothing here fails. */
#pragma once

#include "decoders/detection/readings/reading.h"

/* Whether its pulses are all alike, and so do not tell a speed. */
bool is_pulse_train(const Opening *opening, EdgeRange range);

/* Whether it reads as bits that are sent as the widths of pulses, or as the distances between them.
 */
bool is_pulse_code(const Reading *reading);

/* Whether a pulse train that reads like this has a sign of being a line after all. */
bool is_repeated_character(const Reading *reading);
/* Or of one whose pulses are mostly those of its fill. */
bool is_text_among_fill(const Reading *reading);
