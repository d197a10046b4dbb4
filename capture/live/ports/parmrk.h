/* Reads the marks that a terminal driver puts into its input under PARMRK: FF 00 c for a bad
 * character, FF 00 00 for a BREAK, and FF FF for FF. The state starts as PARMRK_PLAIN. */
#pragma once

#include "capture/live/ports/port.h"

typedef enum { PARMRK_PLAIN, PARMRK_ESCAPED, PARMRK_MARKED } ParmrkState;

/* PORT_BYTE, PORT_BREAK, PORT_QUIET inside a mark, or PORT_LOST if part of a mark is missing.
 * Marks do not tell parity errors from framing errors: a bad character gets the flags `fault`. */
PortInput parmrk_take(ParmrkState *state, uint8_t byte, unsigned fault);
