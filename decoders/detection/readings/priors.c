#include "decoders/detection/readings/priors.h"

#include <math.h>

#define PARITY_ERROR_RATE 0.015
#define COST_REPEATED_PARITY_ERROR 1.2

static double nearest_usual(double baud)
{
    size_t i = 0;
    while (i + 1 < USUAL_BAUDS && usual_bauds[i] * usual_bauds[i + 1] < baud * baud)
        i++;
    return usual_bauds[i];
}

bool is_usual_speed(double baud)
{
    return nearest_usual(baud) == baud;
}

static double share_of_lines(double usual)
{
    if (usual == 9600 || usual == 115200)
        return 0.16;
    bool common = usual == 110 || usual == 300 || usual == 250000 || usual == 57600 ||
                  (usual >= 1200 && usual <= 38400 && fmod(38400, usual) == 0);
    return common ? 0.04 : 0.008;
}

/* The chance of a value within `doubt` of `value`, where most are within `scale` of 0. */
static double chance_near(double value, double doubt, double scale)
{
    scale += doubt;
    return 2.5 * doubt * scale / (G_PI * (scale * scale + value * value));
}

double speed_cost(double baud, double doubt)
{
    double usual = nearest_usual(baud), error = baud / usual - 1;
    double as_usual = fabs(error) < 0.04 + doubt ? chance_near(error, doubt, 0.004) : 0;
    return -log(share_of_lines(usual) * as_usual + 0.025 * doubt);
}

double nominal_speed(double baud, double doubt)
{
    /* Rarer speeds, which would be lost by rounding or to a usual one nearby. */
    static const double rarer[] = {10417, 15625, 45450, 74880, 93750};
    for (size_t i = 0; i < G_N_ELEMENTS(rarer); i++)
        if (fabs(baud / rarer[i] - 1) < (rarer[i] == 74880 ? 0.008 : 0.0008) && doubt < 0.004)
            return rarer[i];
    double usual = nearest_usual(baud);
    if (fabs(baud / usual - 1) < fmin(0.025 + 2 * doubt, 0.04))
        return usual;
    double step = pow(10, floor(log10(baud)) - 3), roundish = round(baud / step / 50) * step * 50;
    if (doubt < 1e-9) /* a simulator's */
        return round(baud / step * 100) * step / 100;
    return fabs(roundish / baud - 1) < 0.006 ? roundish : round(baud / step) * step;
}

double bias_cost(double bias, double doubt)
{
    return -log(0.4 * chance_near(bias, doubt, 0.03));
}

static double share_of_frames(const Framing *frame)
{
    static const double shares[][3] = {/* no parity, even, odd; from five bits */
                                       {0.04, 0.002, 0.002},
                                       {0.01, 0.002, 0.003},
                                       {0.025, 0.08, 0.03},
                                       {0.67, 0.08, 0.025},
                                       {0.025, 0.001, 0.001}};
    return shares[frame->bits - 5][frame->parity == 'N' ? 0 : frame->parity == 'E' ? 1 : 2];
}

static double chance_in_text(unsigned value)
{
    if (value >= 'a' && value <= 'z')
        return 1U << (value - 'a') & 0x1E6991 ? 0.025 : 0.009; /* a e h i l n o r s t u */
    if (value == ' ' || value == '\r' || value == '\n')
        return value == ' ' ? 0.09 : 0.03;
    if (value >= '0' && value <= '9')
        return 0.014;
    if (value >= 'A' && value <= 'Z')
        return 0.0075;
    return value > 127 ? 0.00003 : value > ' ' && value < 127 ? 0.0025 : 0.0006;
}

/* A polled line's text is as much control characters and fill. */
static double chance_in_dialogue(unsigned value)
{
    return 0.6 * chance_in_text(value) + (value < ' ') * (0.32 / 32) + (value == 127) * 0.08;
}

static double chance_in_data(unsigned value, int bits)
{
    unsigned values = 1U << bits;
    return 0.76 / values + (value == 0) * 0.12 + (value == values - 1) * 0.02 +
           (value < 16) * (0.1 / 16);
}

/* Of a value that a line sends over and over. */
static double chance_as_fill(unsigned value, int bits)
{
    unsigned values = 1U << bits;
    return 0.25 / values + (value == 0) * 0.55 + (value == values - 1) * 0.1 +
           (value == (0x55 & (values - 1))) * 0.1;
}

/* A product of many small factors, which needs few logarithms. */
typedef struct {
    double product, cost;
} Chance;

static void multiply(Chance *chance, double factor)
{
    chance->product *= factor;
    if (chance->product < 1e-200) {
        chance->cost -= log(chance->product);
        chance->product = 1;
    }
}

static double cost_of(Chance chance)
{
    return chance.cost - log(chance.product);
}

/* Of `from` and each whole step above it, `count` in all, multiplied together. */
static double log_rising(double from, int count)
{
    int sign;
    return count ? lgamma_r(from + count, &sign) - lgamma_r(from, &sign) : 0;
}

/* By the weight of something that comes `count` times, and weighs 1 more each time. */
static void multiply_rising(Chance *chance, double weight, int count)
{
    if (count > 16)
        chance->cost -= log_rising(weight, count);
    for (int i = 0; count <= 16 && i < count; i++)
        multiply(chance, weight + i);
}

void tally_word(WordTally *tally, unsigned word)
{
    if (!tally->counts[word]++)
        tally->words[tally->different++] = (uint16_t)word;
    tally->total++;
}

/* The words may be text or data, and may repeat much or little, or may be nearly all one fill.
 * The best of these counts. */
double words_cost(const WordTally *tally, const Framing *frame)
{
    enum { FILL, DATA, TEXT, DIALOGUE };
    static const struct {
        int kind;
        double variety, share;
    } models[] = {{FILL, 0.5, 0.05}, {DATA, 2, 0.15},       {DATA, 150, 0.35},   {TEXT, 2, 0.05},
                  {TEXT, 150, 0.45}, {DIALOGUE, 1.5, 0.15}, {DIALOGUE, 20, 0.25}};
    Chance chances[G_N_ELEMENTS(models)];
    int count = frame->bits == 7 ? 7 : frame->bits > 7 ? 5 : 3, repeated_errors = 0;
    for (int m = 0; m < count; m++)
        chances[m] = (Chance){models[m].share, log_rising(models[m].variety, tally->total)};
    for (const uint16_t *word = tally->words; word < tally->words + tally->different; word++) {
        unsigned value = *word & ((1U << frame->bits) - 1);
        bool right = *word == framing_word(frame, value);
        repeated_errors += right ? 0 : tally->counts[*word] - 1;
        double by_kind[] = {chance_as_fill(value, frame->bits), chance_in_data(value, frame->bits),
                            chance_in_text(value), chance_in_dialogue(value)};
        for (int m = 0; m < count; m++)
            multiply_rising(&chances[m],
                            models[m].variety * by_kind[models[m].kind] *
                                (right ? 1 : PARITY_ERROR_RATE),
                            tally->counts[*word]);
    }
    double cost = INFINITY;
    for (int m = 0; m < count; m++) /* seven bits are seldom chosen but for text */
        cost =
            fmin(cost, cost_of(chances[m]) + (frame->bits == 7 && models[m].kind < TEXT ? 2.5 : 0));
    return cost + COST_REPEATED_PARITY_ERROR * repeated_errors - log(share_of_frames(frame));
}

double kinds_cost(const int *counts, const double *weights, int kinds)
{
    Chance chance = {1, 0};
    double total_weight = 0;
    int total = 0;
    for (int kind = 0; kind < kinds; kind++) {
        multiply_rising(&chance, weights[kind], counts[kind]);
        total_weight += weights[kind];
        total += counts[kind];
    }
    return total ? cost_of(chance) + log_rising(total_weight, total) : 0;
}
