#include "decoders/detection/readings/priors.h"

#include <math.h>
#include <string.h>

#define PARITY_ERROR_RATE 0.015
#define FILL_VARIETY 0.5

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

/* The words may be text or data, and may repeat much or little, or may be nearly all one fill.
 * The best of these counts. */
double words_cost(const uint16_t *words, int count, const Framing *frame)
{
    static const double variety[] = {2, 150};
    uint16_t seen[1 << WORD_BITS_LIMIT];
    memset(seen, 0, sizeof *seen << framing_word_bits(frame));
    Chance as_text[] = {{0.05, 0}, {0.45, 0}}, as_data[] = {{0.15, 0}, {0.35, 0}};
    Chance as_fill = {0.05, 0};
    for (int i = 0; i < count; i++) {
        unsigned value = words[i] & ((1U << frame->bits) - 1), before = seen[words[i]]++;
        bool right = words[i] == framing_word(frame, value);
        double parity = right ? 1 : PARITY_ERROR_RATE;
        double text = parity * chance_in_text(value);
        double data = parity * chance_in_data(value, frame->bits);
        for (int v = 0; v < 2; v++) {
            double share = (right || !before ? 1 : 0.3) / (i + variety[v]);
            multiply(&as_text[v], (before + variety[v] * text) * share);
            multiply(&as_data[v], (before + variety[v] * data) * share);
        }
        double fill = FILL_VARIETY * parity * chance_as_fill(value, frame->bits);
        multiply(&as_fill, (before + fill) * (right || !before ? 1 : 0.3) / (i + FILL_VARIETY));
    }
    double cost = fmin(cost_of(as_fill), fmin(cost_of(as_data[0]), cost_of(as_data[1])));
    cost += frame->bits == 7 ? 2.5 : 0; /* seven bits are seldom chosen but for text */
    if (frame->bits >= 7)
        cost = fmin(cost, fmin(cost_of(as_text[0]), cost_of(as_text[1])));
    return cost - log(share_of_frames(frame));
}

double kinds_cost(const int *counts, const double *weights, int kinds)
{
    double total = 0;
    for (int kind = 0; kind < kinds; kind++)
        total += weights[kind];
    Chance chance = {1, 0};
    for (int kind = 0; kind < kinds; kind++)
        for (int i = 0; i < counts[kind]; i++)
            multiply(&chance, (i + weights[kind]) / total++);
    return cost_of(chance);
}
