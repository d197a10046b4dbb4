/* Reads an excerpt in every likely way, and keeps the cheapest readings. Plain data; nothing here
 * fails. */
#pragma once

#include "decoders/detection/readings/reading.h"

enum { RANKING_LIMIT = 20 };

/* The cheapest first, and no two with the same speed, polarity, data bits and parity. */
typedef struct {
    Reading readings[RANKING_LIMIT];
    int count;
} Ranking;

/* Keeps whatever `given` has (and `inverted`, if it is set). */
Ranking rank_readings(const Excerpt *excerpt, const Framing *given);

/* Tries a longer excerpt at just the speeds and polarities that were close. */
Ranking rank_again(const Ranking *ranking, const Excerpt *excerpt, const Framing *given);

/* Near enough for one to be read as the other. */
bool same_speed(const Reading *one, const Reading *other);
