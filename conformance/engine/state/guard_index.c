#include "conformance/engine/state/guard_index.h"

#include <string.h>

/* When half of the places are taken, all are forgotten. */
enum { PLACE_BITS = 13, PLACES = 1 << PLACE_BITS };

typedef struct {
    uint64_t modes, rest, moments;
} Key;

typedef struct {
    Key key;
    Candidate candidates[];
} Answer;

struct GuardIndex {
    const char *guards;
    size_t count, stride;
    bool any_moment;
    GPtrArray *answers;
    uint16_t places[PLACES]; /* index into `answers`, plus one */
};

GuardIndex *guard_index_new(const Guard *first, size_t count, size_t stride, bool any_moment)
{
    GuardIndex *guard_index = g_new(GuardIndex, 1);
    *guard_index = (GuardIndex){(const char *)first,
                                count,
                                stride,
                                any_moment,
                                g_ptr_array_new_with_free_func(g_free),
                                {0}};
    return guard_index;
}

void guard_index_free(GuardIndex *guard_index)
{
    g_ptr_array_unref(guard_index->answers);
    g_free(guard_index);
}

static Candidate weigh_trigger(const Trigger *trigger, const World *world, bool any_moment)
{
    Candidate candidate = {0};
    for (; trigger; trigger = trigger->next) {
        if (!(trigger->sources >> world->source & 1) ||
            (trigger->moments && !any_moment && !(trigger->moments & world->moments)) ||
            (trigger->length &&
             !symbol_set_has(&trigger->run[trigger->length - 1].symbols, world->symbol)))
            continue;
        if (trigger->length > 1)
            candidate.has_run = true;
        else if (trigger->moments && any_moment)
            candidate.moments |= trigger->moments;
        else
            candidate.triggered = true;
    }
    return candidate;
}

static Answer *work_out(const GuardIndex *guard_index, Key key, World *world)
{
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Candidate));
    for (size_t i = 0; i < guard_index->count; i++) {
        const Guard *guard = (const void *)(guard_index->guards + i * guard_index->stride);
        Candidate candidate = weigh_trigger(guard->trigger, world, guard_index->any_moment);
        if (!(candidate.triggered || candidate.moments || candidate.has_run) ||
            !guard_modes_allow(guard, world))
            continue;
        double foreseen = guard->condition ? foresee(guard->condition, world) : 1;
        candidate.index = (uint16_t)i;
        candidate.condition = isnan(foreseen) ? guard->condition : NULL;
        if (isnan(foreseen) || is_true(foreseen))
            g_array_append_val(found, candidate);
    }
    g_array_append_vals(found, &(Candidate){.index = CANDIDATES_END}, 1);
    Answer *answer = g_malloc(sizeof(Answer) + found->len * sizeof(Candidate));
    answer->key = key;
    memcpy(answer->candidates, found->data, found->len * sizeof(Candidate));
    return answer;
}

const Candidate *guard_index_for(GuardIndex *guard_index, World *world)
{
    G_STATIC_ASSERT(MACHINE_LIMIT == sizeof(uint64_t) + sizeof(uint32_t));
    Key key = {.moments = guard_index->any_moment ? 0 : world->moments};
    uint32_t more_modes;
    memcpy(&key.modes, world->modes, sizeof key.modes);
    memcpy(&more_modes, world->modes + sizeof key.modes, sizeof more_modes);
    key.rest = (uint64_t)more_modes << 32 | (unsigned)world->source << 16 | world->symbol;
    const uint64_t odd = 0x9E3779B97F4A7C15;
    size_t home = ((key.modes * odd + key.moments) * odd + key.rest) * odd >> (64 - PLACE_BITS);
    size_t place = home;
    for (; guard_index->places[place]; place = (place + 1) % PLACES) {
        const Answer *answer = guard_index->answers->pdata[guard_index->places[place] - 1];
        if (answer->key.rest == key.rest && answer->key.modes == key.modes &&
            answer->key.moments == key.moments)
            return answer->candidates;
    }
    if (guard_index->answers->len == PLACES / 2) {
        g_ptr_array_set_size(guard_index->answers, 0);
        memset(guard_index->places, 0, sizeof guard_index->places);
        place = home;
    }
    Answer *answer = work_out(guard_index, key, world);
    g_ptr_array_add(guard_index->answers, answer);
    guard_index->places[place] = (uint16_t)guard_index->answers->len;
    return answer->candidates;
}
