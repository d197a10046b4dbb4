#include "conformance/engine/state/guard_index.h"

#include <string.h>

/* When half of the places are taken, all are forgotten. */
enum { PLACE_BITS = 12, PLACES = 1 << PLACE_BITS };

typedef struct {
    uint64_t modes, rest, moments;
} Key;

typedef struct {
    Key key;
    Candidate candidates[];
} Answer;

struct GuardIndex {
    const char *guards, *raised;
    size_t count, stride;
    GHashTable *kinds;       /* from which triggers end in a symbol, to the first such symbol */
    uint16_t alike[SYMBOLS]; /* that first symbol, plus one; 0 until it has been seen */
    GPtrArray *answers;
    const Answer *places[PLACES];
};

GuardIndex *guard_index_new(const Guard *first, size_t count, size_t stride, const uint64_t *raised)
{
    GuardIndex *guard_index = g_new(GuardIndex, 1);
    *guard_index =
        (GuardIndex){.guards = (const char *)first,
                     .raised = (const char *)raised,
                     .count = count,
                     .stride = stride,
                     .kinds = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                     .answers = g_ptr_array_new_with_free_func(g_free)};
    return guard_index;
}

void guard_index_free(GuardIndex *guard_index)
{
    g_hash_table_unref(guard_index->kinds);
    g_ptr_array_unref(guard_index->answers);
    g_free(guard_index);
}

static const Guard *guard_at(const GuardIndex *guard_index, size_t index)
{
    return (const void *)(guard_index->guards + index * guard_index->stride);
}

static bool may_end_in(const Trigger *trigger, unsigned symbol)
{
    return !trigger->length || symbol_set_has(&trigger->run[trigger->length - 1].symbols, symbol);
}

/* Symbols that no trigger tells apart share their answers, so a text needs few. */
static uint16_t find_alike(GuardIndex *guard_index, unsigned symbol)
{
    GString *kind = g_string_new(NULL);
    for (size_t i = 0; i < guard_index->count; i++)
        for (const Trigger *each = guard_at(guard_index, i)->trigger; each; each = each->next)
            g_string_append_c(kind, may_end_in(each, symbol) ? '1' : '0');
    unsigned first = GPOINTER_TO_UINT(g_hash_table_lookup(guard_index->kinds, kind->str));
    first = first ? first : symbol + 1;
    g_hash_table_insert(guard_index->kinds, g_string_free(kind, FALSE), GUINT_TO_POINTER(first));
    return (uint16_t)first;
}

static Candidate weigh_trigger(const Trigger *trigger, const World *world, uint64_t possible,
                               bool any_moment)
{
    Candidate candidate = {0};
    for (; trigger; trigger = trigger->next) {
        if (!(trigger->sources >> world->source & 1) ||
            (trigger->moments && !(trigger->moments & possible)) ||
            !may_end_in(trigger, world->symbol))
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
    bool any_moment = guard_index->raised != NULL;
    /* A step sees only the moments of those before it, or of the timer that has fired. */
    uint64_t possible = any_moment && world->source == SOURCE_TIMER ? UINT64_MAX : key.moments;
    for (size_t i = 0; i < guard_index->count; i++) {
        const Guard *guard = guard_at(guard_index, i);
        Candidate candidate = weigh_trigger(guard->trigger, world, possible, any_moment);
        if (!(candidate.triggered || candidate.moments || candidate.has_run) ||
            !guard_modes_allow(guard, world))
            continue;
        double foreseen = guard->condition ? foresee(guard->condition, world) : 1;
        candidate.index = (uint16_t)i;
        candidate.condition = isnan(foreseen) ? guard->condition : NULL;
        if (foreseen <= 0)
            continue;
        g_array_append_val(found, candidate);
        if (any_moment)
            possible |=
                *(const uint64_t *)(const void *)(guard_index->raised + i * guard_index->stride);
    }
    g_array_append_vals(found, &(Candidate){.index = CANDIDATES_END}, 1);
    Answer *answer = g_malloc(sizeof(Answer) + found->len * sizeof(Candidate));
    answer->key = key;
    memcpy(answer->candidates, found->data, found->len * sizeof(Candidate));
    return answer;
}

static inline Key key_of(const GuardIndex *guard_index, const World *world)
{
    G_STATIC_ASSERT(MACHINE_LIMIT == sizeof(uint64_t) + sizeof(uint32_t));
    Key key = {.moments = guard_index->raised ? 0 : world->moments};
    uint32_t more_modes;
    memcpy(&key.modes, world->modes, sizeof key.modes);
    memcpy(&more_modes, world->modes + sizeof key.modes, sizeof more_modes);
    key.rest = (uint64_t)more_modes << 32 | (unsigned)world->source << 16 |
               guard_index->alike[world->symbol];
    return key;
}

/* Where the answer is, or else is to go. */
static inline const Answer **place_of(GuardIndex *guard_index, Key key)
{
    size_t place = (key.modes * 0x9E3779B97F4A7C15 + key.moments * 0xC2B2AE3D27D4EB4F +
                    key.rest * 0xD6E8FEB86659FD93) >>
                   (64 - PLACE_BITS);
    for (const Answer *answer; (answer = guard_index->places[place]); place = (place + 1) % PLACES)
        if (answer->key.rest == key.rest && answer->key.modes == key.modes &&
            answer->key.moments == key.moments)
            break;
    return &guard_index->places[place];
}

/* Kept apart, so that the usual lookup needs no stack. */
__attribute__((noinline)) static const Candidate *learn(GuardIndex *guard_index, World *world)
{
    if (!guard_index->alike[world->symbol])
        guard_index->alike[world->symbol] = find_alike(guard_index, world->symbol);
    if (guard_index->answers->len == PLACES / 2) {
        g_ptr_array_set_size(guard_index->answers, 0);
        memset(guard_index->places, 0, sizeof guard_index->places);
    }
    Key key = key_of(guard_index, world);
    const Answer **place = place_of(guard_index, key);
    if (!*place)
        g_ptr_array_add(guard_index->answers, (void *)(*place = work_out(guard_index, key, world)));
    return (*place)->candidates;
}

const Candidate *guard_index_for(GuardIndex *guard_index, World *world)
{
    const Answer *answer = *place_of(guard_index, key_of(guard_index, world));
    return answer ? answer->candidates : learn(guard_index, world);
}
