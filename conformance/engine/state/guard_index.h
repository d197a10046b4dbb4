/* Picks out, from a suite's many guards, the few that an event could pass in the present modes.
 * Each answer is worked out once and kept, so a character costs the same under any number of rules.
 * The GuardIndex borrows the guards. */
#pragma once

#include "conformance/language/pattern.h"

typedef struct GuardIndex GuardIndex;

typedef struct {
    const Expr *condition; /* NULL if the modes alone make it hold */
    uint64_t moments;      /* any of these sets the trigger off */
    uint16_t index;
    bool triggered; /* whatever the moments */
    bool has_run;   /* of several symbols, which must still be tried */
} Candidate;

enum { CANDIDATES_END = 0xFFFF };

/* The guards stand `stride` bytes apart. Where the event's moments are not yet known, `raised`
 * points to those that the first guard's step would raise, and the rest stand as far apart. */
GuardIndex *guard_index_new(const Guard *first, size_t count, size_t stride,
                            const uint64_t *raised);
void guard_index_free(GuardIndex *guard_index);

/* In order, ending with CANDIDATES_END; valid until the next call. */
const Candidate *guard_index_for(GuardIndex *guard_index, World *world);

/* True, false or unknown. */
static inline double candidate_fits(const Candidate *candidate, const Guard *guard, World *world)
{
    if (!(candidate->triggered || candidate->moments & world->moments ||
          (candidate->has_run && triggered(guard->trigger, world))))
        return 0;
    return candidate->condition ? evaluate(candidate->condition, world) : 1;
}
