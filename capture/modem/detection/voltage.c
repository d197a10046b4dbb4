#include "capture/modem/detection/voltage.h"

/* A change by less than this share of a step is none. Under 30 % of those of a tone or of noise are
 * so small, and 75 % of those of a line with four samples to a unit. */
#define FLAT 0.2
#define FLAT_SHARE 0.45

static inline double sample_at(const Excerpt *excerpt, size_t index)
{
    float sample = excerpt->samples[index * excerpt->stride];
    return isfinite(sample) ? sample : 0;
}

static inline double change_at(const Excerpt *excerpt, size_t index)
{
    return fabs(sample_at(excerpt, index) - sample_at(excerpt, index - 1));
}

bool voltage_is_likely(const Excerpt *excerpt)
{
    double sum = 0, squares = 0, fourth_powers = 0;
    for (size_t i = 1; i < excerpt->count; i++) {
        double change = change_at(excerpt, i), square = change * change;
        sum += sample_at(excerpt, i);
        squares += square;
        fourth_powers += square * square;
    }
    double step = sqrt(fourth_powers / fmax(squares, 1e-30));
    /* Silence is flat too, so only the samples that are far from the mean count. */
    double mean = sum / (double)MAX(excerpt->count, 1);
    size_t far = 0, flat = 0;
    for (size_t i = 1; i < excerpt->count; i++) {
        bool is_far = fabs(sample_at(excerpt, i) - mean) > FLAT * step;
        far += is_far;
        flat += is_far & (change_at(excerpt, i) < FLAT * step); /* no branch, for noise to upset */
    }
    return (double)flat > FLAT_SHARE * (double)far;
}
