/* One way to read an excerpt as start-stop characters, and what it costs. Plain data; nothing here
 * fails. */
#pragma once

#include "decoders/detection/readings/excerpt.h"

typedef struct {
    Framing framing; /* with the nominal speed */
    double unit;     /* the sender's own, in picoseconds */
    double cost;     /* infinite if there is no such reading */
    double gain;     /* by how much it is cheaper than no line at all */
    double scatter;  /* of the edges about their places, in units */
    double blur;     /* how much of that the sampling accounts for */
    double glitches; /* the share of the edges that it takes for them */
    int characters, different, faults, parity_faults, breaks;
    bool whole_stops;     /* most characters follow each other after just one stop unit, or two */
    bool ends_in_mark;    /* every word does, so that its last bit may be a stop unit */
    bool lone_spaces;     /* no character has two units of space together */
    bool single_pulses;   /* hardly a character has more than one space */
    uint16_t usual_value; /* the commonest */
} Reading;

/* One for each parity: none, even and odd. */
enum { PARITIES = 3 };

/* What is to be tried. */
typedef struct {
    double unit; /* need only be near */
    bool inverted;
    int word_bits;
    char parity;     /* 0 for each */
    int fault_limit; /* a reading with more is not worth its cost */
} Attempt;

/* `clean` has had its glitches taken out, for that unit. A given parity has the first reading. */
void read_excerpt(const Excerpt *clean, const Attempt *attempt, Reading readings[PARITIES]);

/* Another excerpt, glitches and all, in the same way. */
Reading read_alike(const Excerpt *raw, const Reading *model);
