/* A filter of finite impulse response: it weighs a run of samples with two sets of taps, and then
 * moves on by a step. A Fir owns its arrays until fir_clear; nothing here fails. */
#pragma once

#include "capture/modem/demodulator/numbers.h"

/* How many pairs fir_run may write past those that are ready. */
enum { FIR_OVERRUN = 3 };

typedef struct {
    int step, tap_count;
    float *taps[2]; /* zero at first, for the caller to set */
    GArray *input;  /* of floats, for the caller to append to */
} Fir;

Fir fir_new(int step, int least_taps);
void fir_clear(Fir *fir);

/* How many pairs the input is enough for. */
size_t fir_ready(const Fir *fir);

/* Writes them, and lets go of the input that is used up. */
void fir_run(Fir *fir, void *pairs);
