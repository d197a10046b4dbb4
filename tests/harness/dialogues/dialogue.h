/* Dialogues as lists of what was sent, to be altered and checked: from fixtures, or from a random
 * walk through a suite's own steps. */
#pragma once

#include "conformance/drive/emission.h"
#include "harness/dialogues/fixture.h"

typedef struct {
    const Suite *suite; /* with start=idle */
    const Profile *profile;
    GArray *sent;             /* of Emission, by their starts */
    uint32_t wired, leads_on; /* sources, as bits; the second as they start */
} Dialogue;

Dialogue dialogue_of_fixture(const Fixture *fixture, const Suite *idle);
/* About that many events in which the suite finds nothing wrong. */
Dialogue dialogue_walk(const Suite *idle, const Profile *profile, guint length, GRand *random);
Dialogue dialogue_copy(const Dialogue *dialogue);
void dialogue_clear(Dialogue *dialogue);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Dialogue, dialogue_clear)

static inline Emission *dialogue_at(const Dialogue *dialogue, guint index)
{
    return &g_array_index(dialogue->sent, Emission, index);
}

/* Moves all from `first` on. */
void dialogue_delay(Dialogue *dialogue, guint first, Time delay);
Time dialogue_end(const Dialogue *dialogue);

/* Renders its edges, and checks those from `from` on. NULL, and `error`, if the tap refuses them.
 */
Result *dialogue_check(const Dialogue *dialogue, const Suite *suite, Time from, Error *error);

/* As a trace, to g_free. */
char *dialogue_text(const Dialogue *dialogue, guint first, guint count);
