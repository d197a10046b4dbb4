/* What is likely before any edge has been seen: which speeds, frames and data lines tend to have.
 * The answers are costs, as in excerpt.h. The figures are judgements, and settle only what the
 * edges leave open. Nothing here fails. */
#pragma once

#include "support/framing.h"

/* Of a speed that was measured to within the fraction `doubt`. */
double speed_cost(double baud, double doubt);

/* The usual speed that it must be, or a round one very near, or else itself. */
double nominal_speed(double baud, double doubt);
bool is_usual_speed(double baud);

/* Of a bias in units, measured to within `doubt`. */
double bias_cost(double bias, double doubt);

/* How often each word came; a word is the data bits with the parity bit on top. Starts zeroed. */
typedef struct {
    int total, different;
    uint16_t counts[1 << WORD_BITS_LIMIT];
    uint16_t words[1 << WORD_BITS_LIMIT]; /* the different ones */
} WordTally;

/* Takes at most 65,535 in all. */
void tally_word(WordTally *tally, unsigned word);

/* Of that frame, and of these words in it. */
double words_cost(const WordTally *tally, const Framing *frame);

/* Of a sequence with `counts` of each of some kinds, whose shares are learnt along the way. Each
 * kind begins as though it had been seen `weights` times. */
double kinds_cost(const int *counts, const double *weights, int kinds);
