/* Proposes units: those of which the spaces of an excerpt are most nearly whole multiples. Nothing
 * here fails. */
#pragma once

#include "decoders/detection/readings/excerpt.h"

enum { PROPOSAL_LIMIT = 32 };

typedef struct {
    double unit; /* in picoseconds */
    bool inverted;
    double score;
} Proposal;

/* Fills in the most promising first, and returns how many there are. */
int propose_units(const Excerpt *excerpt, Proposal proposals[PROPOSAL_LIMIT]);
