/* Works out how a channel is framed from its opening: the reading that explains the edges best.
 * docs/detection.md gives the method. Nothing here fails: the answer says how much it is worth. */
#pragma once

#include "decoders/detection/readings/opening.h"

/* A line is in doubt with a greater share of faults, or fewer different characters. */
#define DOUBTFUL_FAULTS 0.05
enum { FEW_DIFFERENT = 5 };
/* A reading of fewer is thin. */
enum { ENOUGH_CHARACTERS = 20 };

typedef struct {
    Framing framing;
    /* What the decoder makes of the opening with it. */
    unsigned characters, strays;  /* strays are glitches that no contact explains */
    double faults, parity_faults; /* the shares of them that did not frame, and had bad parity */
    double breaks;                /* for each character */
    double scatter, gross;        /* of the edges about their places, in units */
    double shortest_stop;
    unsigned short_stops;
    bool usual_speed;
    bool fits; /* it reads as start-stop characters */
    bool thin; /* on too few of them to be sure */
    /* The rest is from detect_framing only. */
    double gain;        /* as in reading.h */
    unsigned different; /* characters */
    bool pulse_train;   /* its pulses are all alike, as those of a clock or a strobe */
    bool repeats;       /* but it has signs of a line that repeats one character */
    Framing rival;      /* another reading that is about as good; `bits` is 0 if there is none */
    bool after_noise;   /* and then the line begins at `begins` */
    Time begins, changes;
    Framing later; /* what it changes to at `changes`; `baud` is 0 if it does not */
} Detection;

/* Keeps whatever `given` has (and `inverted`, if it is set), and finds the rest. */
Detection detect_framing(const Opening *opening, const Framing *given);

/* How well exactly this framing reads it. */
Detection try_framing(const Opening *opening, const Framing *framing);

/* By how much this framing explains its first edges better than no line at all does, as a cost
 * (excerpt.h). Minus infinity if it reads no character. */
double framing_gain(const Opening *opening, const Framing *framing);
