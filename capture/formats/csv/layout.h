/* What the lines above a waveform's first row say of its columns. Each instrument has its own way;
 * docs/files.md shows them. The caller owns the Layout; the Capture gets the channels. */
#pragma once

#include "capture/formats/csv/cells.h"
#include "capture/samples/threshold.h"

typedef enum {
    BY_ROW,    /* there is no time column: each row is a sample */
    BY_NUMBER, /* the column counts samples */
    BY_SIGROK, /* it counts sample periods that were rounded down to its unit */
    BY_TIME,
} Timing;

typedef struct {
    size_t cell;
    double gain; /* to volts */
} Column;

typedef struct {
    char delimiter;
    Timing timing;
    size_t time_cell;
    bool numbered; /* the first column only numbers the rows */
    bool falling;  /* the times count down, though the rows are in order */
    int time_unit; /* as in times.h */
    double rate;   /* as the file states it, or 0 */
    Time origin;   /* of sample 0 */
    size_t width;  /* cells that a row must have; any more are empty */
    bool margin;   /* settings stand to the left of the samples, so no line is a comment */
    bool logic;    /* every column is declared to hold levels */
    Column columns[ANALOG_CHANNEL_LIMIT]; /* one for each channel */
    size_t count;
    size_t first_line; /* of the samples */
} Layout;

/* Whether the text has sigrok's labels for logic columns alone, which can be read in one pass. */
bool layout_labelled_logic(Span head);

/* Reads up to the first row of samples, which it gives in `line`. Messages name the place. */
bool layout_read(Capture *capture, Layout *layout, Span *line, Error *error);
