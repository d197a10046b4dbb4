/* Finds the modem in some seconds of sound, by trying every one that their spectrum allows. Only
 * keying counts: a steady tone may be anything. Nothing here fails. */
#pragma once

#include "capture/modem/detection/trial.h"

typedef struct {
    Trial trial; /* with no edges if nothing was heard */
    Modem modem;
    int direction; /* that was keyed */
    bool by_ear;   /* which tone is mark was told from the characters */
} Hearing;

/* `wanted` is the modem to look for, or NULL for any. */
Hearing candidates_best(const Excerpt *excerpt, const Modem *wanted);

/* The mean power in a direction's band. */
double direction_power(const Spectrum *spectrum, const Direction *direction);

/* A direction as the table has it. */
Tuning direction_tuning(const Modem *modem, int direction);
