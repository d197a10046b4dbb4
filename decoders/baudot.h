/* Five-bit teleprinter code: International Telegraph Alphabet No. 2 (ITU-T S.1), and the same with
 * the figures of US teletypewriters. Plain values; the parser explains itself in `error`. */
#pragma once

#include "decoders/names.h"
#include "support/error.h"

enum { BAUDOT_BITS = 5, BAUDOT_FIGS = 0x1B, BAUDOT_LTRS = 0x1F, BAUDOT_UNPRINTED = 0x100 };

/* A machine and the case that it is in. Zero is ITA2, in letters. */
typedef struct {
    bool us_figures;
    bool unshift_on_space;
    bool in_figures;
} Baudot;

/* "ita2" or "us". */
bool baudot_parse_figures(Baudot *baudot, const char *text, Error *error);

/* The ASCII character that `code` prints or stands for. A shift, which it follows, and a figure
 * that is left to national use give BAUDOT_UNPRINTED + `code`. */
unsigned baudot_read(Baudot *baudot, unsigned code);

/* The names of what baudot_read gives; to names_free. */
Names *baudot_names(void);
