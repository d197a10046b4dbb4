/* Picks out, from a suite's many guards, the few that an event could pass in the present modes.
 * Each answer is worked out once and kept, so a character costs the same under any number of rules.
 * The Shortlist borrows the guards. */
#pragma once

#include "conformance/language/pattern.h"

typedef struct Shortlist Shortlist;

typedef struct {
    uint16_t index;
    bool triggered; /* the trigger is known to match; else the caller must still try it */
} Candidate;

enum { CANDIDATES_END = 0xFFFF };

/* The guards stand `stride` bytes apart. With `any_moment`, moments are not yet known. */
Shortlist *shortlist_new(const Guard *first, size_t count, size_t stride, bool any_moment);
void shortlist_free(Shortlist *shortlist);

/* In order, ending with CANDIDATES_END; valid until the next call. */
const Candidate *shortlist_for(Shortlist *shortlist, const World *world);

static inline bool candidate_passes(const Candidate *candidate, const Guard *guard, World *world)
{
    return (candidate->triggered || triggered(guard->trigger, world)) &&
           holds(guard->condition, world);
}
