/* Lines of delimited text, split into cells. Exports do not all follow RFC 4180: Saleae writes a
 * bare quotation mark as a value, so a cell counts as quoted only if it also ends so.
 *
 * The caller owns the Row, which needs no cleaning up; cells point into its line. */
#pragma once

#include "capture/format.h"

/* The last cell of a wider row takes the rest of it. */
enum { CELL_LIMIT = 256, NO_CELL = CELL_LIMIT };

typedef struct {
    Span cells[CELL_LIMIT]; /* without padding or quotation marks; inner ones stay doubled */
    size_t count;
    size_t filled; /* up to the last that is not empty */
} Row;

/* A tab, semicolon, bar or comma, the first that stands outside quotation marks; else a space. */
char row_delimiter(Span line);

void row_split(Row *row, Span line, char delimiter);

/* Empty if the row has no such cell. */
static inline Span row_cell(const Row *row, size_t index)
{
    return index < row->count ? row->cells[index] : (Span){"", 0};
}

/* Takes the next line off the front of `text`, for a look at input that is not yet read. */
bool text_next_line(Span *text, Span *line);

/* Whether the cell is one of `words` ("time|t"), in any letter case. */
bool cell_is(Span cell, const char *words);

/* The first cell that is one of `words`, or NO_CELL. */
size_t row_find(const Row *row, const char *words);

/* As UTF-8, to g_free. What is not UTF-8 already is taken as Latin-1. */
char *cell_text(Span cell);

/* capture_add_channel, with a note if the name's encoding was a guess. */
Channel *cell_add_channel(Capture *capture, Span cell, ChannelKind kind, Error *error);

/* Its beginning, safe to show in a message. */
Label cell_label(Span cell);

/* Puts the file and the line last read in front of the message. Returns READ_DAMAGED. */
ReadStatus damaged_at_line(const Capture *capture, Error *error);
