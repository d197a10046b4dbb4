/* Which steps the machines can take for the event or timer that a Tracker has been presented with,
 * and how far they are in their steps' patterns. Nothing here allocates or fails. */
#pragma once

#include "conformance/engine/state/tracker.h"

/* Writes them, those that take an earlier step first, and returns how many there are. That is at
 * least one, and only one unless the Tracker forks; more than `room` means that some were left out.
 */
int find_choices(Tracker *tracker, Choice *choices, int room);

static inline bool choice_is_legal(const Choice *choice)
{
    return !choice->stuck && !choice->fault;
}

/* Whether the dialogue goes on from it: it is legal, or a fault that the suite follows. */
static inline bool choice_leads_on(const Choice *choice)
{
    return !choice->stuck && !(choice->fault && choice->fault->strays);
}

/* What the sender at hand could rightly have sent to that machine: "NAK, CAN or ACK". */
void append_legal_symbols(GString *out, const Tracker *tracker, int machine);

/* For tracker.c. The first follows its choice; the second takes any pattern to have been begun. */
void sequences_move(Tracker *tracker);
void sequence_suppose(Tracker *tracker, int machine);
