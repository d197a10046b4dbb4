/* Tells the square waves of a line's voltage from the sine waves of a modem. Nothing here fails. */
#pragma once

#include "capture/modem/detection/trial.h"

/* Whether the sound goes up and down in steps, and lies flat between them. So do clipped tones. */
bool voltage_is_likely(const Excerpt *excerpt);
