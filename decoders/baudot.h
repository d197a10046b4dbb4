/* Five-bit teleprinter code: International Telegraph Alphabet No. 2 (ITU-T S.1), and the same with
 * the figures of US teletypewriters. Plain values; the parser explains itself in `error`. */
#pragma once

#include "decoders/names.h"
#include "support/error.h"

enum { BAUDOT_BITS = 5, BAUDOT_FIGS = 0x1B, BAUDOT_LTRS = 0x1F, BAUDOT_UNPRINTED = 0x80 };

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

/* The codes that send what baudot_read gives, with ITA2's figure if it has one, or else the US one.
 * `*shift` is the last shift that was sent, or 0 if the receiver's case is not known. Returns how
 * many codes there are, which is 0 if the alphabet lacks the character. */
int baudot_write(unsigned character, unsigned *shift, unsigned codes[2]);

/* Has the five-bit codes that `names` has no word for shown in hex, and not as ASCII's controls. */
void baudot_hide_ascii(Names *names);

/* The names of what baudot_read gives, made once and never freed. */
const Names *baudot_shared_names(void);
