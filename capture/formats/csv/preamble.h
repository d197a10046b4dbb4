/* The lines above a waveform's first row: titles, settings, comments and headings. The caller owns
 * the Preamble and ends it with preamble_clear. */
#pragma once

#include "capture/formats/csv/cells.h"

typedef struct {
    GPtrArray *lines; /* the last few that are not comments, as strings */
    bool sigrok;      /* libsigrok wrote it */
    char **names;     /* of the channels, from its comment; or NULL */
    double rate;      /* from a comment, or 0 */
    bool margin;      /* Tektronix's layout, with settings to the left of the samples */
} Preamble;

/* In that layout each channel has six cells, of which these hold its time and its sample. */
enum { MARGIN_TIME = 3, MARGIN_SAMPLE = 4, MARGIN_WIDTH = 6 };

/* Reads up to the first row of samples, which it gives in `line`. Messages name the place. */
bool preamble_read(Capture *capture, Preamble *preamble, Span *line, Error *error);
void preamble_clear(Preamble *preamble);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Preamble, preamble_clear)

/* Whether the text has a row of samples, or sigrok's first line. */
bool preamble_plausible(Span head);

bool line_is_comment(Span line);

/* "CH1 [V]", "CH1(V)" and "time_us" are a name and a unit. Either may be empty. */
typedef struct {
    Span name, unit;
} Heading;

Heading heading_split(Span cell);
bool heading_is_time(Span cell);
