/* How characters are laid out on a start-stop line. Plain values; the parsers explain
 * themselves in `error`. */
#pragma once

#include "support/error.h"
#include "support/units.h"

/* The most data and parity bits in a character. */
enum { WORD_BITS_LIMIT = 10 };

typedef struct {
    double baud;   /* 0: not known */
    int bits;      /* data bits, 5 to 9; 0: the frame is not known */
    char parity;   /* N, E, O, M or S */
    double stop;   /* units */
    bool inverted; /* low is mark */
} Framing;

/* The speeds that equipment is built for, slowest first. */
enum { USUAL_BAUDS = 34 };
extern const double usual_bauds[USUAL_BAUDS];

bool framing_parse_baud(Framing *framing, const char *text, Error *error);
bool framing_parse_frame(Framing *framing, const char *text, Error *error); /* "7E2" */
Label framing_label(const Framing *framing);

/* Data and parity bits: what lies between the start unit and the stop interval. */
static inline int framing_word_bits(const Framing *framing)
{
    return framing->bits + (framing->parity != 'N');
}

/* One unit and one whole character, in picoseconds. */
static inline double framing_unit(const Framing *framing)
{
    return (double)SECOND / framing->baud;
}

static inline double framing_interval(const Framing *framing)
{
    return (1 + framing_word_bits(framing) + framing->stop) * framing_unit(framing);
}

/* `value` with its parity bit on top. */
static inline unsigned framing_word(const Framing *framing, unsigned value)
{
    unsigned odd = (unsigned)__builtin_parity(value);
    switch (framing->parity) {
    case 'E': return value | odd << framing->bits;
    case 'O': return value | (odd ^ 1) << framing->bits;
    case 'M': return value | 1U << framing->bits;
    default: return value;
    }
}
