/* Follows the changes of one leg, to tell how far their times may be off, and from when noise may
 * have changed or hidden a character. Plain values, with times in seconds; nothing here fails. */
#pragma once

#include "capture/modem/demodulator/keying.h"

typedef struct {
    double unit;
    double edge_doubt, switch_doubt; /* the greatest so far, of the line and of its carrier */
    bool stated;         /* those two were given out, so a greater doubt is now trouble */
    double unclear_from; /* infinite while all is clear */

    double last_edge, last_trouble;
    bool carrier;
    bool masked;      /* another sound has taken the carrier's place */
    bool interrupted; /* at some time it went, and perhaps not by its sender's doing */
    unsigned switches;
    double first_switch, last_switch; /* NaN before the first */
    double last_gap;                  /* when the carrier went, before it last came back; or NaN */
} Clarity;

Clarity clarity_new(double baud);

/* Returns true if the carrier comes back with this change, from a gap in which it may have gone on
 * unheard. `other` is the other direction of the call, or NULL. */
bool clarity_follow(Clarity *clarity, const Change *change, const Clarity *other);

/* Whether the carrier was OFF at any time between when all the sound began and ended. */
bool clarity_is_keyed(const Clarity *clarity, double sound_from, double sound_to);
