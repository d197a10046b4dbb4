/* Looks along an opening for the part that reads as a line. Noise may come before it, and another
 * speed after it. Plain data; nothing here fails. */
#pragma once

#include "decoders/detection/readings/ranking.h"

typedef struct {
    Ranking ranking; /* empty if nothing reads as a character */
    EdgeRange range; /* that the ranking is for; any edges before it are noise */
    bool changes;    /* to `other`, at the edge `change` */
    guint change;
    Reading other;
} Segments;

Segments find_segments(const Opening *opening, const Framing *given);
