/* How each column moves over a waveform's first rows, which shows a row number or a time that no
 * heading names. Plain data; nothing here fails or takes input. */
#pragma once

#include "capture/formats/csv/cells.h"

typedef enum { TREND_NONE, TREND_COUNTS, TREND_RISES, TREND_FALLS } Trend;

/* Fills in `trends`, one for each of CELL_LIMIT cells, from `first` and the lines after it. Too few
 * rows show none. */
void find_trends(const Row *first, Span after, char delimiter, Trend *trends);
