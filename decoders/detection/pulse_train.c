#include "decoders/detection/pulse_train.h"

#include "decoders/detection/readings/priors.h"

#include <math.h>

/* The share of the pulses, every other one from `first`, that are as wide as the one before. */
static double share_alike(const Opening *opening, guint first, guint last)
{
    guint alike = 0, count = 0;
    for (guint i = first + 3; i < last; i += 2, count++) {
        const Time *at = &g_array_index(opening->edges, Time, i);
        Time width = at[0] - at[-1], change = ABS(width - (at[-2] - at[-3]));
        alike += change <= width / 16 + MIN(opening->uncertainty, width / 2);
    }
    return count ? (double)alike / count : 0;
}

/* Whether the pulses from `first` are each followed by a much longer rest. */
static bool are_lone(const Opening *opening, guint first, guint last)
{
    guint lone = 0, count = 0;
    for (guint i = first + 2; i < last; i += 2, count++) {
        const Time *at = &g_array_index(opening->edges, Time, i);
        lone += (at[0] - at[-1]) / 7 > at[-1] - at[-2];
    }
    return lone >= 0.9 * count;
}

bool is_pulse_train(const Opening *opening, EdgeRange range)
{
    guint edges = range.last - range.first;
    double even = share_alike(opening, range.first, range.last);
    double odd = share_alike(opening, range.first + 1, range.last);
    return edges < 4 || (edges > 10 && MAX(even, odd) >= 0.9 && MIN(even, odd) >= 0.7) ||
           (edges >= 6 && MAX(even, odd) >= 0.95 &&
            are_lone(opening, range.first + (odd > even), range.last));
}

/* Clocks and timers are set to round figures, and serial lines to these. */
static bool is_telling_speed(const Reading *reading, double tolerance)
{
    double baud = reading->framing.baud, error = fabs(baud * reading->unit / (double)SECOND - 1);
    bool round = fmod(1e7, baud) == 0 && baud != 250000 && baud != 31250;
    return is_usual_speed(baud) && !round && error < tolerance;
}

bool is_repeated_character(const Reading *reading)
{
    const Framing *framing = &reading->framing;
    if (reading->faults > reading->characters / 100 ||
        reading->scatter > fmax(0.1, 1.2 * reading->blur) || framing->bits != 8 ||
        reading->characters < 2 || reading->characters < 4 * reading->breaks)
        return false;
    unsigned value = reading->usual_value;
    bool fill = value == 0 || value == (1U << framing->bits) - 1;
    /* A clock has no BREAKs, and its bursts seldom have just the five pulses of this character. */
    if (reading->breaks && fill)
        return is_telling_speed(reading, 0.025);
    if (reading->different == 1 && value == 0x55 && framing_word_bits(framing) == 8)
        return is_telling_speed(reading, 0.01) || !reading->whole_stops || framing->stop > 1;
    if (value == 0 && reading->characters >= 20)
        return is_telling_speed(reading, reading->whole_stops ? 0.025 : 0.004);
    return reading->characters >= 8 && !reading->breaks && framing->parity == 'N' &&
           is_telling_speed(reading, reading->whole_stops ? 0.01 : 0.003) &&
           (reading->whole_stops || fmod(framing->baud, 300) == 0 || framing->baud == 31250) &&
           (reading->different <= 2 || fill);
}

bool is_text_among_fill(const Reading *reading)
{
    return reading->different >= 8 && !reading->faults && !reading->parity_faults &&
           !reading->breaks && is_telling_speed(reading, 0.01);
}

bool is_pulse_code(const Reading *reading)
{
    return reading->characters >= 20 &&
           (reading->single_pulses || (reading->lone_spaces && reading->different >= 6));
}
