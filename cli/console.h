/* The program's own voice: messages on standard error, the status line, and Ctrl-C. */
#pragma once

#include "reports/colour.h"
#include "support/error.h"

#include <signal.h>
#include <stdio.h>

enum { EXIT_PASS = 0, EXIT_FAIL = 1, EXIT_TROUBLE = 2, EXIT_INCONCLUSIVE = 3 };

/* Prints the error and returns EXIT_TROUBLE. */
int complain(const Error *error);

/* Whatever it quotes from a capture or a file is made safe for a terminal. */
void remark(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Remarks on the notes (strings) from `*shown` on, and moves it past them. */
void remark_notes(const GPtrArray *notes, guint *shown);

/* Rewrites the last line of a terminal, a few times a second at most; elsewhere does nothing. */
void status_show(const char *format, ...) G_GNUC_PRINTF(1, 2);
void status_clear(void);

/* Colour on a terminal, unless NO_COLOR is set. */
const Palette *palette_of(FILE *stream);

/* From now on SIGINT, SIGTERM and SIGHUP set the flag that this returns. A third ends the program.
 */
const volatile sig_atomic_t *catch_interrupts(void);
