/* The rows of a table of Saleae analyzer results, whose columns are found by name:
 *
 *     name,type,start_time,duration,data,error            Logic 2's data table
 *     Time [s],Analyzer Name,Decoded Protocol Result      Logic 1's search results
 *     Time [s],Value,Parity Error,Framing Error           the analyzer's own export
 *
 * The caller owns the Results and ends it with results_clear; it borrows the Capture. Messages
 * name the place. */
#pragma once

#include "capture/formats/csv/cells.h"
#include "capture/formats/csv/times.h"

typedef struct {
    size_t time, value, name, type, duration, error, parity, framing; /* NO_CELL if absent */
    size_t width;
    char delimiter;
} ResultColumns;

typedef struct {
    Capture *capture;
    ResultColumns columns;
    Times times; /* `now` is the row's time */
    Row row;
    GString *joined; /* a row that holds a line end */
} Results;

/* Whether the text has one of those headings. */
bool results_headed(Span head);

/* Reads from the top of the file up to the first row. Needs input_seekable. */
bool results_begin(Results *results, Capture *capture, Error *error);
void results_clear(Results *results);

/* READ_MORE if there was a row. */
ReadStatus results_next(Results *results, Error *error);
