/* Characters to edges: the reverse of the framer, with the faults of real senders.
 * Nothing here allocates or fails. */
#pragma once

#include "support/framing.h"

/* A zeroed Impairment is a perfect sender. Distortions are fractions of a unit. */
typedef struct {
    double bias;   /* edges to mark come this much early */
    double end;    /* edges to space come this much late, the start edge apart */
    double jitter; /* and each of them up to this much either way */
    double speed;  /* 0.01 is 1 % fast */
    double stop;   /* units, in place of the nominal stop interval */
    bool bad_parity;
    bool no_stop; /* space in the first unit of the stop interval */
    bool glitch;  /* a spike in the middle of the first data bit */
} Impairment;

enum { ENCODED_EDGES = WORD_BITS_LIMIT + 6 };

/* From its start edge to the next character's. */
Time encoded_length(const Framing *framing, const Impairment *impairment);

/* Writes the times of the edges, the start edge first, and returns how many: an even number.
 * `random` is needed only for jitter. */
int encode_character(const Framing *framing, const Impairment *impairment, unsigned value,
                     Time start, GRand *random, Time edges[ENCODED_EDGES]);
