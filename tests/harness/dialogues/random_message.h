/* Messages drawn at random from a suite's own kinds. Nothing here fails. */
#pragma once

#include "conformance/suite.h"

enum { RANDOM_MESSAGE_LIMIT = 64 };

/* Draws one that the line may send, with its check value. It often repeats characters of `earlier`,
 * as a reply does. Returns its size, or 0 if the draw came to nothing. */
size_t random_message(const Suite *suite, int line, const uint16_t earlier[RANDOM_MESSAGE_LIMIT],
                      GRand *random, uint16_t drawn[RANDOM_MESSAGE_LIMIT]);
