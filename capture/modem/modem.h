/* Frequency-shift modems: the tones that each direction of a call uses. Plain values; the parser
 * explains itself in `error`. */
#pragma once

#include "support/error.h"

/* A line's level, and the index of its tone. */
enum { SPACE, MARK };

enum { DIRECTION_LIMIT = 2 };

typedef struct {
    const char *name; /* of its channel */
    double hertz[2];
    double baud; /* the fastest that it is built for; 0 if that is for the recording to tell */
} Direction;

typedef struct {
    const char *name, *title; /* NULL for tones that were given in hertz */
    int direction_count;
    Direction directions[DIRECTION_LIMIT];
    bool any_centre; /* the tones are only those to send: a radio puts them anywhere */
} Modem;

enum { MODEM_COUNT = 6 };
extern const Modem modems[MODEM_COUNT];

/* What --modem takes for a recording of the line's voltage. It has no directions. */
#define NO_MODEM "none"

/* A name from the table, NO_MODEM or MARK/SPACE in hertz. */
bool modem_parse(Modem *modem, const char *text, Error *error);

Modem modem_of_tones(double mark, double space);

/* The table's modem whose shift these tones have, wherever they lie; or else modem_of_tones. */
Modem modem_of_shift(double mark, double space);

/* From a direction's centre to the nearest tone of the other direction, in hertz; or infinity. */
double modem_clearance(const Modem *modem, int direction);

/* The sample rate that the highest tone and its sidebands need. */
double modem_least_samplerate(const Modem *modem);

static inline double tones_centre(const double hertz[2])
{
    return (hertz[MARK] + hertz[SPACE]) / 2;
}

static inline double tones_shift(const double hertz[2])
{
    return ABS(hertz[MARK] - hertz[SPACE]);
}
