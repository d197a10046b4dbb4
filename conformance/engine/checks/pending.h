/* What has been found in one of several states that the line may be in. It waits until they are
 * one again, when only what was found in them all is entered in the Ledger.
 * A zeroed Pending is empty; end with pending_clear. Nothing here fails. */
#pragma once

#include "conformance/engine/checks/ledger.h"

struct Pending {
    GArray *counts, *faults; /* each NULL until it is needed */
    bool close_call;         /* this state is one side of a call that the uncertainty could turn */
};

void pending_clear(Pending *pending);
Pending pending_copy(const Pending *pending);

void pending_add(Pending *pending, Ledger *ledger, Judgement judgement, const Occasion *occasion);
void pending_call_off(Pending *pending, const Check *check);

static inline unsigned pending_fault_count(const Pending *pending)
{
    return pending->faults ? pending->faults->len : 0;
}

/* How much must have gone wrong for this state to be the true one. */
enum { COST_OF_WARNING = 1, COST_OF_FAIL = 2 };
unsigned pending_cost(const Pending *pending);
/* Whether it breaks each rule that `other` does, for one role or another. */
bool pending_covers(const Pending *pending, const Pending *other, const Suite *suite);
/* Whose they are, as bits. */
uint32_t pending_roles(const Pending *pending, const Suite *suite);

/* Leaves in `pending` what holds in both. */
void pending_join(Pending *pending, const Pending *other, const Suite *suite);

/* Enters it all, and leaves it empty. */
void pending_commit(Pending *pending, Ledger *ledger);
