/* A random walk through a suite's steps. Each event is tried on the engine, and taken back if it
 * gives a finding; a dead end takes back several. */
#include "conformance/drive/playbook.h"
#include "conformance/engine/branches.h"
#include "conformance/messages/splitter.h"
#include "harness/dialogues/dialogue.h"
#include "harness/dialogues/random_message.h"

enum { TRIES = 30, TRIES_FOR_EACH_EVENT = 40 };

typedef struct {
    Dialogue dialogue;
    BranchContext shared;
    Branches branches;
    Result *result;
    GPtrArray *saved; /* before each event, an array of the branches; NULL inside a message */
    GRand *random;
} Walk;

static void unwitnessed(void *context, Tracker *tracker)
{
    (void)context, (void)tracker;
}

static GPtrArray *copy_branches(const GPtrArray *branches)
{
    GPtrArray *copies = g_ptr_array_new();
    for (guint i = 0; i < branches->len; i++)
        g_ptr_array_add(copies, branch_copy(branch_at(branches, i)));
    return copies;
}

static void free_branches(void *branches)
{
    if (!branches)
        return;
    g_ptr_array_set_free_func(branches, (GDestroyNotify)branch_free);
    g_ptr_array_unref(branches);
}

static void take_back(Walk *walk)
{
    free_branches(walk->branches.now);
    do
        walk->branches.now = g_ptr_array_steal_index(walk->saved, walk->saved->len - 1);
    while (!walk->branches.now);
    for (int source = 0; source <= SHARED_WIRE; source++)
        walk->branches.message_until[source] = INT64_MIN;
    walk->branches.all_wrong = 0;
    walk->branches.straying = -1;
    walk->shared.divided = walk->branches.now->len > 1;
    g_array_set_size(walk->dialogue.sent, walk->saved->len);
}

static uint64_t count_findings(const Result *result)
{
    uint64_t count = 0;
    for (size_t i = 0; i < result->suite->requirements.count; i++)
        count += result->outcomes[i].broken + result->outcomes[i].undecided;
    return count;
}

static void follow(void *branches, const Event *event)
{
    branches_event(branches, event);
}

static bool try_to_send(Walk *walk, const Emission *sent, guint count)
{
    const Suite *suite = walk->dialogue.suite;
    uint64_t before = count_findings(walk->result);
    Splitter *splitter =
        splitter_new(suite, &walk->branches.first->view, true, follow, &walk->branches);
    g_array_append_vals(walk->dialogue.sent, sent, count);
    for (guint i = 0; i < count; i++) {
        g_ptr_array_add(walk->saved, i ? NULL : copy_branches(walk->branches.now));
        Event event = emission_heard(&sent[i], &suite->sources[sent[i].source].framing);
        if (splitter)
            splitter_event(splitter, &event);
        else
            follow(&walk->branches, &event);
    }
    if (splitter)
        splitter_finish(splitter, sent[count - 1].start + DAY);
    splitter_free(splitter);
    bool clean = count_findings(walk->result) == before && !walk->branches.all_wrong;
    if (!clean)
        take_back(walk);
    return clean;
}

static int pick_bit(GRand *random, uint64_t bits)
{
    for (int skipped = g_rand_int_range(random, 0, __builtin_popcountll(bits)); skipped; skipped--)
        bits &= bits - 1;
    return __builtin_ctzll(bits);
}

/* Codes that were just sent, and the usual names of stations, are far likelier to be wanted. */
static unsigned pick_symbol(const Walk *walk, const SymbolSet *set, unsigned values)
{
    static const char usual[] = "AAABBCPQpq1256";
    const GArray *sent = walk->dialogue.sent;
    for (int tries = 0; tries < 2000; tries++) {
        unsigned symbol = (unsigned)g_rand_int_range(walk->random, 0, (int)values + 3);
        symbol = symbol < values ? symbol : SYMBOL_BREAK + symbol - values;
        if (tries == 0 && sent->len)
            symbol =
                dialogue_at(&walk->dialogue, sent->len - 1 - symbol % MIN(sent->len, 6))->value;
        if (tries == 1 && symbol % 4)
            symbol = (unsigned char)usual[symbol % (sizeof usual - 1)];
        if (symbol_set_has(set, symbol))
            return symbol;
    }
    return 0;
}

/* Something that one of the present states has a step for. */
static bool pick_event(const Walk *walk, Emission *sent)
{
    const Suite *suite = walk->dialogue.suite;
    const Tracker *tracker = branch_at(walk->branches.now, 0)->tracker;
    const Step *step =
        &suite->steps.items[g_rand_int_range(walk->random, 0, (int)suite->steps.count)];
    const Trigger *cue = step->guard.trigger;
    if (!cue || step->breaks || step_is_ruled_out(step) ||
        !guard_modes_allow(&step->guard, &tracker->world) ||
        !(cue->sources & suite->machines[step->machine].judges & walk->dialogue.wired))
        return false;
    int source = pick_bit(walk->random, cue->sources & walk->dialogue.wired);
    SymbolSet any;
    memset(&any, 0xFF, sizeof any);
    const Framing *framing = &suite->sources[source].framing;
    unsigned symbol = pick_symbol(walk, cue->length ? &cue->run[cue->length - 1].symbols : &any,
                                  1U << framing->bits);
    *sent = (Emission){.kind = NOTE_CHAR, .source = source, .value = symbol};
    if (source >= suite->line_count)
        *sent =
            (Emission){.kind = NOTE_LEAD,
                       .source = source,
                       .value = !is_true(tracker->world.slots[source_slot(source, SOURCE_VALUE)])};
    else if (symbol >= SYMBOL_BREAK)
        *sent = (Emission){.kind = NOTE_SPACE,
                           .source = source,
                           .length = g_rand_int_range(walk->random, 200, 740) * MILLISECOND};
    else
        sent->length = llround(framing_interval(framing));
    return true;
}

/* Back to back, a turn-around, typing, or a long pause; now and then into the other's sending. */
static Time pick_start(const Walk *walk, int source)
{
    static const int most_ms[] = {0,   0,   0,    0,    0,    60,    120,
                                  120, 500, 1200, 1200, 4000, 12000, 400000};
    const Dialogue *dialogue = &walk->dialogue;
    bool overlaps = !g_rand_int_range(walk->random, 0, 12);
    Time start = llround(3 * dialogue->suite->interval);
    for (guint i = dialogue->sent->len - MIN(dialogue->sent->len, 12); i < dialogue->sent->len;
         i++) {
        const Emission *sent = dialogue_at(dialogue, i);
        Time end = sent->start + sent->length + (sent->kind == NOTE_CHAR ? 0 : 20 * MILLISECOND);
        start = MAX(start, overlaps && sent->source != source ? sent->start + MILLISECOND : end);
    }
    int most = most_ms[g_rand_int_range(walk->random, 0, G_N_ELEMENTS(most_ms))];
    return start + llround(g_rand_double_range(walk->random, 0.4, 1) * most * (double)MILLISECOND);
}

static void wander(Walk *walk, guint length)
{
    GArray *sent = walk->dialogue.sent;
    int refused = 0;
    for (guint tries = 0; sent->len < length && tries < length * TRIES_FOR_EACH_EVENT; tries++) {
        Emission next = {0};
        for (int picks = 0; picks < 1000 && !pick_event(walk, &next);)
            picks++;
        if (sent->len && !g_rand_int_range(walk->random, 0, 4) &&
            dialogue_at(&walk->dialogue, sent->len - 1)->kind == NOTE_CHAR)
            next = *dialogue_at(&walk->dialogue, sent->len - 1);
        next.start = pick_start(walk, next.source);
        refused = try_to_send(walk, &next, 1) ? 0 : refused + 1;
        for (int back = refused == TRIES ? g_rand_int_range(walk->random, 1, 6) : 0;
             back && sent->len; back--)
            take_back(walk);
        refused %= TRIES;
    }
}

/* Where the line's messages have no check value, a BREAK is what parts them. */
static void wander_by_messages(Walk *walk, guint length)
{
    static const int pauses[] = {4, 4, 6, 30, 300, 3000}; /* in intervals */
    const Dialogue *dialogue = &walk->dialogue;
    const Suite *suite = dialogue->suite;
    Time interval = llround(suite->interval);
    uint16_t characters[RANDOM_MESSAGE_LIMIT] = {0};
    g_autoptr(GArray) next = g_array_new(FALSE, FALSE, sizeof(Emission));
    for (guint tries = 0; dialogue->sent->len < length && tries < 4 * length; tries++) {
        int source = g_rand_int_range(walk->random, 0, suite->line_count);
        Time start = dialogue_end(dialogue) +
                     interval * pauses[g_rand_int_range(walk->random, 0, G_N_ELEMENTS(pauses))];
        g_array_set_size(next, 0);
        if (!suite->check_values.len) {
            Emission space = {
                .kind = NOTE_SPACE, .source = source, .start = start, .length = 3 * interval};
            g_array_append_val(next, space);
            start += 4 * interval;
        }
        uint16_t drawn[RANDOM_MESSAGE_LIMIT];
        size_t size = random_message(suite, source, characters, walk->random, drawn);
        for (size_t i = 0; i < size; i++) {
            Emission sent = {.kind = NOTE_CHAR,
                             .source = source,
                             .value = drawn[i],
                             .start = start + (Time)i * interval,
                             .length = interval};
            g_array_append_val(next, sent);
        }
        if (size && try_to_send(walk, (const Emission *)next->data, next->len))
            memcpy(characters, drawn, sizeof drawn);
    }
}

Dialogue dialogue_walk(const Suite *idle, const Profile *profile, guint length, GRand *random)
{
    uint32_t wired = (1U << (g_rand_boolean(random) ? idle->source_count : idle->line_count)) - 1;
    g_autoptr(Result) result = result_new(idle);
    g_autofree MarginMemory *memories = g_new0(MarginMemory, idle->checks.count);
    Walk walk = {.dialogue = {idle, profile, g_array_new(FALSE, FALSE, sizeof(Emission)), wired, 0},
                 .result = result,
                 .saved = g_ptr_array_new_with_free_func(free_branches),
                 .random = random};
    View view = {.uncertainty = NANOSECOND, .edges = true, .breaks = true, .wired = wired};
    branches_init(&walk.branches, &walk.shared, idle, &view, unwitnessed, NULL);
    walk.shared.checks =
        guard_index_new(&idle->checks.items->guard, idle->checks.count, sizeof(Check), NULL);
    ledger_init(&walk.shared.ledger, result, walk.branches.first);
    walk.shared.ledger.memories = memories;
    branches_begin(&walk.branches, true);
    for (int lead = idle->line_count; lead < idle->source_count && wired >> lead & 1; lead++) {
        unsigned on = idle->playbook->devices[idle->sources[lead].driver].leads_on >> lead & 1;
        walk.dialogue.leads_on |= on << lead;
        branches_event(&walk.branches, &(Event){.kind = EVENT_LEAD,
                                                .channel = (uint16_t)lead,
                                                .value = (uint16_t)on,
                                                .flags = EVENT_INITIAL});
    }
    (idle->messages.lines ? wander_by_messages : wander)(&walk, length);
    g_ptr_array_unref(walk.saved);
    branches_clear(&walk.branches);
    ledger_clear(&walk.shared.ledger);
    guard_index_free(walk.shared.checks);
    return walk.dialogue;
}
