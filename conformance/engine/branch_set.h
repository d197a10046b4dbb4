/* Keeping a set of branches: joining those that meet, supposing every state, and entering what they
 * agree on. For branches.c. Nothing here fails. */
#pragma once

#include "conformance/engine/branches.h"

/* Takes over the Branch, into `next`. */
void set_add(Branches *branches, Branch *branch);
/* The same, in every state that the machines have. */
void set_add_everywhere(Branches *branches, Branch *branch);
/* `next` becomes `now`, which must have been emptied, and what is settled is entered. */
void set_turn(Branches *branches);
/* Enters what they all agree on, and forgets the rest. */
void set_settle(Branches *branches);
/* The least that has gone wrong in any of them; see pending_cost. */
unsigned set_least_cost(const GPtrArray *branches);
