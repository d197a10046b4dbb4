#include "capture/modem/detection/voltage.h"

/* A change by less than this share of a step is none. Under 30 % of those of a tone or of noise are
 * so small, and 75 % of those of a line with four samples to a unit. */
#define FLAT 0.2
#define FLAT_SHARE 0.45

static double change_at(const Excerpt *excerpt, size_t index)
{
    const float *sample = excerpt->samples + index * excerpt->stride;
    double change = fabs((double)*sample - *(sample - excerpt->stride));
    return isfinite(change) ? change : 0;
}

bool voltage_is_likely(const Excerpt *excerpt)
{
    double squares = 0, fourth_powers = 0, flat = 0;
    for (size_t i = 1; i < excerpt->count; i++) {
        double change = change_at(excerpt, i), square = change * change;
        squares += square;
        fourth_powers += square * square;
    }
    double step = sqrt(fourth_powers / fmax(squares, 1e-30));
    for (size_t i = 1; i < excerpt->count; i++)
        flat += change_at(excerpt, i) < FLAT * step;
    return flat > FLAT_SHARE * (double)excerpt->count;
}
