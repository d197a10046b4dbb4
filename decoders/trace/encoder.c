#include "decoders/trace/encoder.h"

#include <math.h>

#define GLITCH_UNITS 0.05

static double sender_unit(const Framing *framing, const Impairment *impairment)
{
    return framing_unit(framing) / (1 + impairment->speed);
}

Time encoded_length(const Framing *framing, const Impairment *impairment)
{
    double stop = (impairment->stop > 0 ? impairment->stop : framing->stop) + impairment->no_stop;
    return llround((1 + framing_word_bits(framing) + stop) * sender_unit(framing, impairment));
}

int encode_character(const Framing *framing, const Impairment *impairment, unsigned value,
                     Time start, GRand *random, Time edges[ENCODED_EDGES])
{
    unsigned word = framing_word(framing, value) ^ (unsigned)impairment->bad_parity
                                                       << framing->bits;
    int first_stop = 1 + framing_word_bits(framing) + impairment->no_stop;
    unsigned units = word << 1 | ~0U << first_stop;
    double unit = sender_unit(framing, impairment);
    Time last = start + encoded_length(framing, impairment);
    int count = 0;
    edges[count++] = start;
    for (int n = 1; n <= first_stop; n++) {
        if ((units >> n ^ units >> (n - 1)) & 1) {
            double place = n + (units >> n & 1 ? -impairment->bias : impairment->end);
            if (impairment->jitter > 0)
                place += g_rand_double_range(random, -impairment->jitter, impairment->jitter);
            edges[count++] = start + llround(place * unit);
        }
        if (n == 1 && impairment->glitch) {
            edges[count++] = start + llround((1.5 - GLITCH_UNITS / 2) * unit);
            edges[count++] = start + llround((1.5 + GLITCH_UNITS / 2) * unit);
        }
    }
    for (int i = 1; i < count; i++)
        edges[i] = CLAMP(edges[i], edges[i - 1], last);
    return count;
}
