#include "capture/modem/clarity.h"

/* In units: an edge this doubtful may be in the wrong unit; a character with its stop; and carriers
 * that change this close together changed at once. */
#define GREATEST_DOUBT 0.25
#define CHARACTER 12
#define AT_ONCE 4

Clarity clarity_new(double baud)
{
    return (Clarity){.unit = 1 / baud,
                     .unclear_from = INFINITY,
                     .last_edge = -INFINITY,
                     .last_trouble = -INFINITY,
                     .first_switch = NAN,
                     .last_switch = NAN,
                     .last_gap = NAN};
}

static void follow_line(Clarity *clarity, const Change *change)
{
    clarity->last_edge = change->time;
    if (change->doubt > (clarity->stated ? fmin(clarity->edge_doubt, GREATEST_DOUBT * clarity->unit)
                                         : GREATEST_DOUBT * clarity->unit))
        clarity->last_trouble = change->time;
    if (!clarity->stated)
        clarity->edge_doubt = fmax(clarity->edge_doubt, fmin(change->doubt, clarity->unit / 2));
}

/* Two modems do not stop at one instant and go on: the recording had a gap. */
static bool follow_carrier(Clarity *clarity, const Change *change, const Clarity *other)
{
    double gone = change->value ? clarity->last_switch : NAN;
    bool brief = change->time - gone < CHARACTER * clarity->unit;
    bool shared = other && fabs(other->last_gap - gone) < AT_ONCE * clarity->unit;
    bool hidden = shared || (!isnan(gone) && !brief && clarity->masked);
    if (brief || hidden || change->masked) {
        clarity->interrupted = true;
        clarity->unclear_from = fmin(clarity->unclear_from, fmin(gone, change->time));
    }
    if (clarity->stated && change->doubt > clarity->switch_doubt)
        clarity->unclear_from = fmin(clarity->unclear_from, change->time);
    if (!clarity->stated)
        clarity->switch_doubt = fmax(clarity->switch_doubt, change->doubt);
    clarity->masked = change->masked;
    clarity->last_gap = change->value ? gone : clarity->last_gap;
    clarity->first_switch = clarity->switches++ ? clarity->first_switch : change->time;
    clarity->last_switch = change->time;
    return hidden;
}

bool clarity_follow(Clarity *clarity, const Change *change, const Clarity *other)
{
    bool hidden = false;
    if (change->kind == CHANGE_CARRIER)
        clarity->carrier = change->value;
    if (change->time <= 0)
        return false;
    switch (change->kind) {
    case CHANGE_LINE: follow_line(clarity, change); break;
    case CHANGE_CARRIER: hidden = follow_carrier(clarity, change, other); break;
    case CHANGE_DROWNED: clarity->last_trouble = change->time; break;
    }
    /* Noise on an idle line misleads nobody, so trouble counts only near an edge. */
    if (change->time - fmin(clarity->last_edge, clarity->last_trouble) < CHARACTER * clarity->unit)
        clarity->unclear_from = fmin(clarity->unclear_from, change->time);
    return hidden;
}

bool clarity_is_keyed(const Clarity *clarity, double sound_from, double sound_to)
{
    double from = sound_from + AT_ONCE * clarity->unit, to = sound_to - AT_ONCE * clarity->unit;
    bool absent = !clarity->switches && !clarity->carrier;
    return absent || clarity->switches > 2 ||
           (clarity->first_switch > from && clarity->first_switch < to) ||
           (clarity->last_switch > from && clarity->last_switch < to);
}
