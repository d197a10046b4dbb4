/* The rows of a waveform, each as a time and a value for every channel. The caller owns the
 * SampleRows, which borrows the Capture and needs no cleaning up. Messages name the place. */
#pragma once

#include "capture/formats/csv/layout.h"
#include "capture/formats/csv/times.h"

typedef struct {
    Capture *capture;
    Layout layout;
    /* Of the row last read. */
    Time time;
    float values[ANALOG_CHANNEL_LIMIT]; /* NaN where there is no data */
    bool repeated;                      /* it is known to hold the same values as the one before */
    uint64_t count;                     /* of rows so far */

    Span pending; /* a line that is read but not yet taken */
    Row row;
    Times times;
    SampleClock clock;
    uint64_t sample;
    int64_t first_stamp; /* in sigrok's time column */
    char last_line[2 * ANALOG_CHANNEL_LIMIT];
    size_t last_size;
    size_t tail; /* what follows the decimal mark in the last cell, while that is uniform */
} SampleRows;

/* Reads the layout and adds the channels. Sets the sample rate, if the rows are counted by one. */
bool sample_rows_open(SampleRows *rows, Capture *capture, Error *error);

/* READ_MORE if there was a row. */
ReadStatus sample_rows_next(SampleRows *rows, Error *error);

/* Goes back to the first row. Needs input_seekable. */
void sample_rows_rewind(SampleRows *rows);

/* Where the capture ends if the row last read is its last. */
Time sample_rows_end(const SampleRows *rows);
