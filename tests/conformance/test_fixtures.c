/* Every fixture gives the verdicts that it lists, and no other rule is broken or undecided.
 * Together they pass and break every rule, break every check, and stand close on each side of every
 * limit. MARKSPACE_SUITE=NAME runs one suite's. */
#include "harness/dialogues/fixture.h"

typedef struct {
    GHashTable *due, *seen; /* sets of descriptions */
} Coverage;

static void note(GHashTable *set, char *what)
{
    g_hash_table_add(set, what);
}

static char *about_check(const Suite *suite, const Check *check, const char *what)
{
    return g_strdup_printf("%s (line %d): %s", suite->requirements.items[check->requirement].id,
                           check->written->line, what);
}

static void note_what_is_due(Coverage *coverage, const Suite *suite)
{
    for (size_t i = 0; i < suite->requirements.count; i++) {
        if (suite->requirements.items[i].line == SHARED_WIRE)
            continue;
        note(coverage->due, g_strconcat(suite->requirements.items[i].id, ": passed", NULL));
        note(coverage->due, g_strconcat(suite->requirements.items[i].id, ": broken", NULL));
    }
    for (const Check *check = suite->checks.items;
         check < suite->checks.items + suite->checks.count; check++) {
        bool timed = check->form == FORM_MEASURE || check->form == FORM_REPLY;
        bool only_credits =
            check->form == FORM_REQUIRE && !check->value->uses && is_true(check->value->constant);
        if (check->form != FORM_MARGIN && check->form != FORM_STEP && !only_credits)
            note(coverage->due, about_check(suite, check, "broken"));
        if ((timed && check->min) || check->form == FORM_FILL) {
            note(coverage->due, about_check(suite, check, "just over its minimum"));
            note(coverage->due, about_check(suite, check, "just under its minimum"));
        }
        if ((timed && check->max) || check->grace || check->overrun) {
            note(coverage->due, about_check(suite, check, "just under its maximum"));
            note(coverage->due, about_check(suite, check, "just over its maximum"));
        }
    }
}

static void note_nearness(Coverage *coverage, const Suite *suite, const Check *check,
                          const Measurement *measurement, bool met)
{
    if (!measurement->unit || measurement->at_least)
        return;
    double grain = check->form == FORM_FILL    ? 1.001 * suite->interval / (double)MILLISECOND
                   : *measurement->unit == 'm' ? 2
                                               : 1;
    if (fabs(measurement->value - measurement->min) <= fmax(grain, 0.02 * measurement->min))
        note(coverage->seen,
             about_check(suite, check, met ? "just over its minimum" : "just under its minimum"));
    if (fabs(measurement->value - measurement->max) <= fmax(grain, 0.02 * measurement->max))
        note(coverage->seen,
             about_check(suite, check, met ? "just under its maximum" : "just over its maximum"));
}

static void note_what_was_seen(Coverage *coverage, const Suite *suite, const Outcome *outcome)
{
    if (outcome->verdict == VERDICT_PASS) {
        note(coverage->seen, g_strconcat(outcome->requirement->id, ": passed", NULL));
        note_nearness(coverage, suite, outcome->worst_check, &outcome->worst, true);
    }
    for (guint i = 0; i < outcome->groups->len; i++) {
        const FindingGroup *group = outcome->groups->pdata[i];
        if (group->worst.verdict == VERDICT_INCONCLUSIVE)
            continue;
        note(coverage->seen, g_strconcat(outcome->requirement->id, ": broken", NULL));
        note(coverage->seen, about_check(suite, &suite->checks.items[group->check], "broken"));
        note_nearness(coverage, suite, &suite->checks.items[group->check],
                      &group->worst.measurement, false);
    }
}

static void expectations_name_rules(const Fixture *fixture)
{
    for (guint w = 0; w < fixture->trace->expectations->len; w++) {
        const char *word = fixture->trace->expectations->pdata[w];
        g_autofree char *rule = g_strndup(word, strcspn(word, ":="));
        bool found = !strchr(word, '=');
        for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
            const Requirement *requirement = &fixture->suite->requirements.items[i];
            found |=
                rule_is_called(requirement->id, rule) && fixture_expects(fixture, requirement) >= 0;
        }
        EXPECT(found, "%s: '%s' is about no rule", fixture->name, word);
    }
}

static void check_fixture(const Fixture *fixture, void *coverage)
{
    Error error;
    const Suite *suite = fixture->suite;
    g_autoptr(Result) result = fixture_check(fixture, suite, capture_info(fixture->source),
                                             fixture->signals, fixture->end, &error);
    EXPECT(result != NULL, "%s", error.text);
    if (!result)
        return;
    expectations_name_rules(fixture);
    note_what_is_due(coverage, suite);
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + suite->requirements.count; outcome++) {
        int expected = fixture_expects(fixture, outcome->requirement);
        g_autofree char *summary = outcome_summary(result, outcome);
        EXPECT(expected < 0 ? outcome->verdict <= VERDICT_PASS : (int)outcome->verdict == expected,
               "%s: %s", fixture->name, summary);
        if (expected >= 0)
            note_what_was_seen(coverage, suite, outcome);
        if (outcome->verdict >= VERDICT_WARN && !fixture_has_tag(fixture, "repeats"))
            EXPECT(outcome->broken == 1, "%s: one fault gave %d findings: %s", fixture->name,
                   (int)outcome->broken, summary);
    }
    if (!fixture_expects_any(fixture, VERDICT_FAIL) &&
        !fixture_expects_any(fixture, VERDICT_INCONCLUSIVE) &&
        !fixture_has_tag(fixture, "proves-nothing"))
        EXPECT(result->verdict == VERDICT_PASS, "%s: %s", fixture->name, result->reason);
}

static void fixtures_give_their_verdicts_and_cover_every_rule(void)
{
    g_autoptr(GPtrArray) suites = suites_under_test();
    g_autoptr(GHashTable) due = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < suites->len; i++)
        for_each_fixture(suites->pdata[i], check_fixture, &(Coverage){due, seen});
    g_autoptr(GList) wanted = g_list_sort(g_hash_table_get_keys(due), (GCompareFunc)strcmp);
    EXPECT(wanted != NULL, "no fixture was checked");
    for (const GList *item = wanted; item; item = item->next)
        EXPECT(g_hash_table_contains(seen, item->data), "no fixture for %s",
               (const char *)item->data);
}

TEST_PROGRAM(TEST(fixtures_give_their_verdicts_and_cover_every_rule))
