/* What the engine promises of any legal dialogue, tried on seeded random walks through each suite
 * and on its conforming fixtures with their pauses stretched. MARKSPACE_SUITE=NAME runs one suite,
 * and MARKSPACE_ROUNDS=N tries N times as many. */
#include "harness/dialogues/dialogue.h"

enum { WALK_LENGTH = 250, SHOWN = 8, CONTEXT = 14 };
#ifdef SANITIZED
enum { TRIALS_ON_A_WALK = 3 };
#else
enum { TRIALS_ON_A_WALK = 20 };
#endif

typedef struct Trial Trial;
struct Trial {
    void (*alter)(Trial *trial, const Dialogue *dialogue);
    GRand *random;
    const Suite *automatic;
    const char *name;
    unsigned dialogues, events, tried, wrong, legal, charged, misfits;
};

static void complain(Trial *trial, const Dialogue *dialogue, guint at, const char *how,
                     const char *what)
{
    g_autofree char *text = dialogue_text(dialogue, at - MIN(at, CONTEXT), 2 * CONTEXT);
    if (trial->wrong++ < SHOWN)
        EXPECT(false, "%s, %s: %s\n       in: %s", trial->name, how, what, text);
}

static void complain_of(Trial *trial, const Dialogue *dialogue, guint at, const char *how,
                        const Result *result, const Outcome *outcome)
{
    g_autofree char *summary = outcome_summary(result, outcome);
    complain(trial, dialogue, at, how, summary);
}

static bool is_clean(const Dialogue *dialogue)
{
    Error error;
    g_autoptr(Result) result = dialogue_check(dialogue, dialogue->suite, 0, &error);
    for (size_t i = 0; result && i < dialogue->suite->requirements.count; i++)
        if (result->outcomes[i].broken)
            return false;
    return result && dialogue->sent->len > 1;
}

static void try_dialogue(Trial *trial, const Dialogue *dialogue, guint times)
{
    trial->dialogues++;
    trial->events += dialogue->sent->len;
    for (guint i = 0; i < times; i++)
        trial->alter(trial, dialogue);
}

/* A pause is kept only where the dialogue stays legal with it. */
static void try_fixture(const Fixture *fixture, void *context)
{
    Trial *trial = context;
    if (fixture_expects_any(fixture, VERDICT_FAIL))
        return;
    g_autoptr(Suite) idle = fixture_suite_with(fixture, "start=idle");
    g_auto(Dialogue) dialogue = dialogue_of_fixture(fixture, idle);
    if (!is_clean(&dialogue))
        return;
    g_autoptr(Suite) automatic = fixture_suite_with(fixture, "start=auto");
    for (int pauses = 0; pauses < 3; pauses++) {
        guint at = (guint)g_rand_int_range(trial->random, 1, (int)dialogue.sent->len);
        Time pause = llround(pow(10, g_rand_double_range(trial->random, -1, 2)) * idle->interval);
        dialogue_delay(&dialogue, at, pause);
        if (!is_clean(&dialogue))
            dialogue_delay(&dialogue, at, -pause);
    }
    trial->automatic = automatic;
    trial->name = fixture->name;
    try_dialogue(trial, &dialogue, (guint)test_rounds());
}

static void try_walks(Trial *trial, const char *suite, const char *options)
{
    Error error;
    g_autoptr(Profile) profile = profile_with(suite, options);
    g_autoptr(Suite) automatic = profile_load_suite(profile, NULL, &error);
    profile_set(profile, "test", "start=idle", false, &error);
    g_autoptr(Suite) idle = profile_load_suite(profile, NULL, &error);
    g_autofree char *name = g_strdup_printf("a walk through %s (%s)", suite, options);
    trial->automatic = automatic;
    trial->name = name;
    for (guint i = 0; EXPECT(idle != NULL, "%s", error.text) && i < (guint)test_rounds(); i++) {
        g_auto(Dialogue) dialogue = dialogue_walk(idle, profile, WALK_LENGTH, trial->random);
        if (is_clean(&dialogue))
            try_dialogue(trial, &dialogue, TRIALS_ON_A_WALK);
    }
}

static void try_each_suite(void (*alter)(Trial *trial, const Dialogue *dialogue))
{
    g_autoptr(GPtrArray) suites = suites_under_test();
    for (guint i = 0; i < suites->len; i++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(1);
        Trial trial = {.alter = alter, .random = random};
        g_auto(GStrv) option_sets = drive_option_sets(suites->pdata[i]);
        for (char **options = option_sets; *options; options++)
            try_walks(&trial, suites->pdata[i], *options);
        unsigned walks = trial.dialogues, walked = trial.events;
        for_each_fixture(suites->pdata[i], try_fixture, &trial);
        printf("\n    %s: %u tried on %u walks (%u events) and %u fixtures; %u wrong",
               (const char *)suites->pdata[i], trial.tried, walks, walked, trial.dialogues - walks,
               trial.wrong);
        if (trial.charged)
            printf("; %u legal, %u charged to the sender, %u left the other's part wrong",
                   trial.legal, trial.charged, trial.misfits);
        EXPECT(walks > 0 && trial.dialogues > walks, "%s has no legal walk, or no fixture",
               (const char *)suites->pdata[i]);
    }
}

static void cut(Trial *trial, const Dialogue *dialogue)
{
    guint at = (guint)g_rand_int_range(trial->random, 1, (int)dialogue->sent->len);
    Time earlier = dialogue_at(dialogue, at - 1)->start;
    Time from = earlier + llround(g_rand_double(trial->random) *
                                  (double)(dialogue_at(dialogue, at)->start - earlier));
    g_autofree char *before = dialogue_text(dialogue, at, 3);
    g_autofree char *how = g_strdup_printf(
        "cut %s before %s", format_duration((double)(dialogue_at(dialogue, at)->start - from)).text,
        before);
    Error error;
    g_autoptr(Result) result = dialogue_check(dialogue, trial->automatic, from, &error);
    trial->tried++;
    if (!result)
        complain(trial, dialogue, at, how, error.text);
    for (size_t i = 0; result && i < dialogue->suite->requirements.count; i++) {
        if (result->outcomes[i].failed) {
            complain_of(trial, dialogue, at, how, result, &result->outcomes[i]);
            return;
        }
    }
}

static void a_cut_at_any_instant_never_fails(void)
{
    try_each_suite(cut);
}

/* False if it has none. */
static bool pick_character(Trial *trial, const Dialogue *dialogue, guint *at)
{
    for (int tries = 0; tries < 20; tries++)
        if (dialogue_at(dialogue,
                        *at = (guint)g_rand_int_range(trial->random, 0, (int)dialogue->sent->len))
                ->kind == NOTE_CHAR)
            return true;
    return false;
}

/* Whether a step takes faulty characters as they stand, or notes them for a rule on how to react.
 */
static bool heeds_faulty_characters(const Suite *suite)
{
    for (const Step *step = suite->steps.items; step < suite->steps.items + suite->steps.count;
         step++)
        if (step->cue && !step_is_ruled_out(step) && step->guard.trigger->length &&
            symbol_set_has(&step->guard.trigger->run->symbols, SYMBOL_FAULTY))
            return true;
    return false;
}

static void flip(Trial *trial, const Dialogue *legal)
{
    g_auto(Dialogue) dialogue = dialogue_copy(legal);
    guint at;
    if (!pick_character(trial, &dialogue, &at))
        return;
    Emission *hit = dialogue_at(&dialogue, at);
    const Source *line = &legal->suite->sources[hit->source];
    if (line->ignores_parity || line->framing.parity == 'N')
        return;
    hit->value = (hit->value ^ 1U << g_rand_int_range(trial->random, 0, line->framing.bits + 1)) &
                 ((1U << line->framing.bits) - 1);
    hit->impairment.bad_parity = true;
    Error error;
    g_autoptr(Result) result = dialogue_check(&dialogue, legal->suite, 0, &error);
    trial->tried++;
    if (!result)
        complain(trial, &dialogue, at, "flipped", error.text);
    /* One pulse of space may be a signal of its own, and no character. */
    bool pulse = emission_heard(hit, &line->framing).edge_count == 1 &&
                 heeds_faulty_characters(legal->suite);
    for (size_t i = 0; result && !pulse && i < legal->suite->requirements.count; i++) {
        const Requirement *rule = &legal->suite->requirements.items[i];
        bool due = rule_is_called(rule->id, "parity") && rule->line == hit->source;
        bool may_fail = due || (rule->reaction && heeds_faulty_characters(legal->suite));
        if (result->outcomes[i].failed ? !may_fail : due && !result->outcomes[i].broken) {
            complain_of(trial, &dialogue, at, "flipped", result, &result->outcomes[i]);
            return;
        }
    }
}

static void one_flipped_bit_fails_only_its_senders_parity(void)
{
    try_each_suite(flip);
}

/* Inserts, drops or replaces a character, and says which. */
static char *mistype(Trial *trial, Dialogue *dialogue, guint at)
{
    Emission sent = *dialogue_at(dialogue, at);
    const Names *names = dialogue->suite->names;
    guint other = at;
    bool familiar = g_rand_boolean(trial->random) && pick_character(trial, dialogue, &other);
    unsigned value =
        familiar ? dialogue_at(dialogue, other)->value
                 : (unsigned)g_rand_int_range(
                       trial->random, 0, 1 << dialogue->suite->sources[sent.source].framing.bits);
    switch (g_rand_int_range(trial->random, 0, 3)) {
    case 0:
        dialogue_delay(dialogue, at, sent.length);
        sent.value = value;
        g_array_insert_val(dialogue->sent, at, sent);
        return g_strdup_printf("%s inserted", names_label(names, value).text);
    case 1:
        g_array_remove_index(dialogue->sent, at);
        return g_strdup_printf("%s dropped", names_label(names, sent.value).text);
    default:
        dialogue_at(dialogue, at)->value = value;
        return g_strdup_printf("%s replaced by %s", names_label(names, sent.value).text,
                               names_label(names, value).text);
    }
}

static Time first_fail(const Outcome *outcome)
{
    for (guint i = 0; i < outcome->findings->len; i++)
        if (((const Finding *)outcome->findings->pdata[i])->verdict == VERDICT_FAIL)
            return ((const Finding *)outcome->findings->pdata[i])->time;
    return TIME_NEVER;
}

/* The other party's part is a recording, and does not adapt. Where the change is itself legal, that
 * part may answer what was never sent, and is then the first thing on the line that is wrong. The
 * same goes where the standard says how to react to the fault. Those are counted apart. */
static void change(Trial *trial, const Dialogue *legal)
{
    g_auto(Dialogue) dialogue = dialogue_copy(legal);
    guint at;
    if (!pick_character(trial, &dialogue, &at))
        return;
    int sender = dialogue_at(&dialogue, at)->source;
    g_autofree char *how = mistype(trial, &dialogue, at);
    Error error;
    g_autoptr(Result) result = dialogue_check(&dialogue, legal->suite, 0, &error);
    trial->tried++;
    if (!result) {
        complain(trial, &dialogue, MIN(at, dialogue.sent->len - 1), how, error.text);
        return;
    }
    Time own = TIME_NEVER;
    bool charged = false, misfit = false;
    const Outcome *blamed = NULL;
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + legal->suite->requirements.count; outcome++) {
        bool is_own = outcome->requirement->line == sender;
        charged |= is_own && outcome->broken;
        misfit |= !is_own && outcome->failed;
        own = is_own ? MIN(own, first_fail(outcome)) : own;
        if (!is_own && !outcome->requirement->reaction &&
            first_fail(outcome) < (blamed ? first_fail(blamed) : TIME_NEVER))
            blamed = outcome;
    }
    if (blamed && own < first_fail(blamed))
        complain_of(trial, &dialogue, MIN(at, dialogue.sent->len - 1), how, result, blamed);
    else
        ++*(misfit ? &trial->misfits : charged ? &trial->charged : &trial->legal);
}

static void after_one_wrong_character_the_other_party_is_not_blamed(void)
{
    try_each_suite(change);
}

TEST_PROGRAM(TEST(a_cut_at_any_instant_never_fails),
             TEST(one_flipped_bit_fails_only_its_senders_parity),
             TEST(after_one_wrong_character_the_other_party_is_not_blamed))
