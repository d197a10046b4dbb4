/* Finds the first true start edge when a capture may have begun inside a character. Edges are
 * held until each way of reading them has been tried; the reading with the fewest faults wins.
 * The caller owns the StartSearch, and frees it with start_search_clear. */
#pragma once

#include "decoders/framing/framer.h"

typedef struct {
    bool searching;
    bool began_at_mark;
    Time origin;
    GArray *edges;
} StartSearch;

void start_search_begin(StartSearch *search, Time origin, bool at_mark);
void start_search_clear(StartSearch *search);

/* Each of these may end the search, and then passes the edges that it held to `framer`. */
void start_search_edge(StartSearch *search, Framer *framer, Time time);
void start_search_advance(StartSearch *search, Framer *framer, Time time);
void start_search_finish(StartSearch *search, Framer *framer, Time time);
