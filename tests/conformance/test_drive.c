/* `drive` against each suite's own emulated devices, on a simulated clock and line, under the
 * option sets in fixtures/SUITE/drive.txt. MARKSPACE_SUITE=NAME runs one suite. */
#include "conformance/drive/driver.h"
#include "harness/dialogues/fixture.h"

enum { FAULTS_DUE = 8 };

typedef struct {
    const char *suite_name;
    char *options;
    guint number; /* of the option set */
    Profile *profile;
    Suite *suite;
    int role;
} Bench;

/* A suite of one line has no other side to play. */
static GPtrArray *suites_with_scripts(void)
{
    GPtrArray *suites = suites_under_test();
    for (guint i = suites->len; i-- > 0;) {
        Error error;
        g_autoptr(Suite) suite =
            suite_load(&(SuiteRequest){.suite = suite_source(suites->pdata[i])}, &error);
        if (suite && suite->line_count == 1)
            g_ptr_array_remove_index(suites, i);
    }
    return suites;
}

static Result *simulate(const Bench *bench, const char *only, const char *fault)
{
    Error error;
    g_autoptr(Suite) peer =
        profile_load_suite(bench->profile, (const char *[]){fault, NULL}, &error);
    g_autoptr(GPtrArray) cases =
        peer ? drive_cases(bench->suite, bench->role, only ? (const char *[]){only, NULL} : NULL,
                           &error)
             : NULL;
    if (!EXPECT(cases != NULL, "%s %s: %s", bench->suite_name, bench->options, error.text))
        return NULL;
    g_autoptr(Wire) wire = wire_simulated(bench->suite, !bench->role, peer);
    Result *result = drive(wire, cases, bench->profile, &(DriveOptions){.name = "sim:"}, &error);
    result_conclude(result, bench->role, true);
    return result;
}

static void for_each_bench(const char *name, void (*test)(const Bench *bench, void *context),
                           void *context)
{
    g_auto(GStrv) option_sets = drive_option_sets(name);
    Bench bench = {.suite_name = name};
    for (char **options = option_sets; *options; options++) {
        Error error;
        g_autoptr(Profile) profile = bench.profile = profile_with(name, bench.options = *options);
        g_autoptr(Suite) suite = bench.suite = profile_load_suite(profile, NULL, &error);
        for (bench.role = 0; EXPECT(suite != NULL, "%s", error.text) && bench.role < 2;
             bench.role++)
            test(&bench, context);
        bench.number++;
    }
}

static void expect_clean(const Bench *bench, const Result *result, const char *what)
{
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + bench->suite->requirements.count; outcome++) {
        g_autofree char *summary = outcome_summary(result, outcome);
        if (result_counts(result, outcome))
            EXPECT(outcome->verdict <= VERDICT_PASS, "%s %s, %s: %s", bench->suite_name,
                   bench->options, what, summary);
    }
    const CaptureRecord *record = result->captures->pdata[0];
    EXPECT(!record->damage && !record->notes->len, "%s %s, %s: %s", bench->suite_name,
           bench->options, what,
           record->notes->len ? (const char *)record->notes->pdata[0]
           : record->damage   ? record->damage
                              : "");
}

static void run_whole(const Bench *bench, void *context)
{
    (void)context;
    g_autoptr(Result) result = simulate(bench, NULL, NULL);
    if (!result)
        return;
    const char *role = bench->suite->sources[bench->role].name;
    expect_clean(bench, result, role);
    EXPECT(result->verdict == VERDICT_PASS, "%s %s, %s: %s", bench->suite_name, bench->options,
           role, result->reason);
    g_autoptr(GString) missed = g_string_new(NULL);
    unsigned applicable = 0, exercised = 0;
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + bench->suite->requirements.count; outcome++) {
        if (!result_counts(result, outcome) || outcome->requirement->advised ||
            outcome->verdict == VERDICT_NOT_APPLICABLE)
            continue;
        applicable++;
        exercised += outcome->verdict == VERDICT_PASS;
        if (outcome->verdict != VERDICT_PASS)
            g_string_append_printf(missed, " %s", outcome->requirement->id);
    }
    if (bench->number > 0)
        return;
    printf("\n    %s %s: %u of %u required rules in %.0f s", bench->suite_name, role, exercised,
           applicable, time_seconds(((const CaptureRecord *)result->captures->pdata[0])->end));
    EXPECT(exercised >= 0.9 * applicable, "%s, %s: not exercised:%s", bench->suite_name, role,
           missed->str);
}

static void each_device_passes_and_is_exercised(void)
{
    g_autoptr(GPtrArray) suites = suites_with_scripts();
    for (guint i = 0; i < suites->len; i++)
        for_each_bench(suites->pdata[i], run_whole, NULL);
}

/* Notes each claim as due, and as met once some option set meets it. */
static void claim(GHashTable *claims, bool met, char *what)
{
    met |= g_hash_table_lookup(claims, what) != NULL;
    g_hash_table_replace(claims, what, GINT_TO_POINTER(met));
}

static guint expect_claims_met(GHashTable *claims)
{
    g_autoptr(GList) all = g_list_sort(g_hash_table_get_keys(claims), (GCompareFunc)strcmp);
    for (const GList *item = all; item; item = item->next)
        EXPECT(g_hash_table_lookup(claims, item->data) != NULL, "under no option set: %s",
               (const char *)item->data);
    return g_hash_table_size(claims);
}

static Verdict verdict_of(const Bench *bench, const Result *result, const char *id)
{
    for (size_t i = 0; result && i < bench->suite->requirements.count; i++)
        if (!strcmp(bench->suite->requirements.items[i].id, id) &&
            result_counts(result, &result->outcomes[i]))
            return result->outcomes[i].verdict;
    return VERDICT_NOT_APPLICABLE;
}

static void run_each_case(const Bench *bench, void *claims)
{
    Error error;
    g_autoptr(GPtrArray) cases = drive_cases(bench->suite, bench->role, NULL, &error);
    for (guint i = 0; cases && i < cases->len; i++) {
        const TestCase *test = cases->pdata[i];
        g_autoptr(Result) result = simulate(bench, test->id, NULL);
        if (result)
            expect_clean(bench, result, test->id);
        for (const char *const *rule = test->exercises; *rule; rule++)
            claim(claims, verdict_of(bench, result, *rule) == VERDICT_PASS,
                  g_strdup_printf("case %s exercises %s", test->id, *rule));
    }
}

static void each_case_works_alone(void)
{
    g_autoptr(GPtrArray) suites = suites_with_scripts();
    g_autoptr(GHashTable) claims = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < suites->len; i++)
        for_each_bench(suites->pdata[i], run_each_case, claims);
    EXPECT(expect_claims_met(claims) > 0, "no case was run");
}

static void run_each_fault(const Bench *bench, void *claims)
{
    for (const char *const *fault = bench->suite->playbook->devices[bench->role].faults;
         fault && *fault; fault++) {
        g_autofree char *what = g_strdup_printf("the %s's fault %s is caught",
                                                bench->suite->sources[bench->role].name, *fault);
        if (g_hash_table_lookup(claims, what))
            continue;
        g_autoptr(Result) result = simulate(bench, NULL, *fault);
        claim(claims, verdict_of(bench, result, *fault) >= VERDICT_WARN, g_steal_pointer(&what));
    }
}

static void each_fault_is_caught_by_its_own_rule(void)
{
    g_autoptr(GPtrArray) suites = suites_with_scripts();
    for (guint i = 0; i < suites->len; i++) {
        g_autoptr(GHashTable) claims = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        for_each_bench(suites->pdata[i], run_each_fault, claims);
        guint count = expect_claims_met(claims);
        printf("\n    %s: %u faults", (const char *)suites->pdata[i], count);
        EXPECT(count >= FAULTS_DUE, "%s has only %u faults", (const char *)suites->pdata[i], count);
    }
}

TEST_PROGRAM(TEST(each_device_passes_and_is_exercised), TEST(each_case_works_alone),
             TEST(each_fault_is_caught_by_its_own_rule))
