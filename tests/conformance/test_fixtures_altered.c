/* The fixtures as people really capture them: started late, stopped early, on one wire, with an
 * echo. MARKSPACE_SUITE=NAME runs one suite's. */
#include "harness/dialogues/fixture.h"

/* A fixture is cut at every edge and between every two, or else at about this many places for
 * each of MARKSPACE_ROUNDS. The sanitizers are ten times slower, and need only see each path. */
#ifdef SANITIZED
enum { CUTS = 3 };
#else
enum { CUTS = 10 };
#endif

static void for_each_suite(void (*test)(const Fixture *fixture, void *context))
{
    g_autoptr(GPtrArray) suites = suites_under_test();
    for (guint i = 0; i < suites->len; i++)
        for_each_fixture(suites->pdata[i], test, NULL);
}

static bool expect_no_fail(const Fixture *fixture, const Result *result, const Error *error,
                           const char *how)
{
    if (!result)
        return EXPECT(false, "%s: %s", how, error->text);
    for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
        if (result->outcomes[i].verdict != VERDICT_FAIL)
            continue;
        g_autofree char *summary = outcome_summary(result, &result->outcomes[i]);
        return EXPECT(false, "%s, %s: %s", fixture->name, how, summary);
    }
    return true;
}

static bool check_cut(const Fixture *fixture, const Suite *automatic, Time from, Time to)
{
    CaptureInfo info = *capture_info(fixture->source);
    g_autoptr(GArray) signals = cut_signals(&info, fixture->signals, from, to);
    Error error;
    g_autoptr(Result) result =
        fixture_check(fixture, from ? automatic : fixture->suite, &info, signals, to, &error);
    g_autofree char *how =
        g_strdup_printf("cut to %.6f..%.6f s", time_seconds(from), time_seconds(to));
    return expect_no_fail(fixture, result, &error, how);
}

static void cut_everywhere(const Fixture *fixture, void *context)
{
    (void)context;
    if (fixture_expects_any(fixture, VERDICT_FAIL))
        return;
    g_autoptr(Suite) automatic = fixture_suite_with(fixture, "start=auto");
    const Signal *signals = (const Signal *)fixture->signals->data;
    guint places = 2 * fixture->signals->len, stride = places / (CUTS * (guint)test_rounds()) | 1;
    bool sound = true;
    for (guint place = 0; place < places && sound; place += stride) {
        guint i = place / 2;
        Time next = i + 1 < fixture->signals->len ? signals[i + 1].time : fixture->end;
        Time at = place % 2 ? (signals[i].time + next) / 2 : signals[i].time;
        sound =
            check_cut(fixture, automatic, at, fixture->end) && check_cut(fixture, automatic, 0, at);
    }
}

static void a_conforming_dialogue_cut_anywhere_does_not_fail(void)
{
    for_each_suite(cut_everywhere);
}

/* A loop is at mark only while both sides are. The wire goes to channel `onto`. */
static GArray *wire_together(const Fixture *fixture, unsigned onto, bool keep_first)
{
    GArray *merged = g_array_new(FALSE, FALSE, sizeof(Signal));
    unsigned levels[2] = {1, 1};
    for (guint i = 0; i < fixture->signals->len; i++) {
        Signal signal = g_array_index(fixture->signals, Signal, i);
        if (signal.channel >= 2 || (keep_first && signal.channel == 0))
            g_array_append_val(merged, signal);
        if (signal.channel >= 2)
            continue;
        levels[signal.channel] = signal.value;
        signal.channel = (uint16_t)onto;
        signal.value = levels[0] && levels[1];
        g_array_append_val(merged, signal);
    }
    return merged;
}

/* Where it is not sure which of its rules that role broke, `unexpected` is charged. */
static bool expects_role_to_fail(const Fixture *fixture, int role)
{
    const Requirement *rule = fixture->suite->requirements.items;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++)
        if (rule[i].line == role && fixture_expects(fixture, &rule[i]) == VERDICT_FAIL)
            return true;
    return false;
}

static void merge_onto_one_wire(const Fixture *fixture, void *context)
{
    (void)context;
    if (!fixture->suite->shares_a_wire || fixture_has_tag(fixture, "full-duplex"))
        return;
    CaptureInfo info = *capture_info(fixture->source);
    g_autofree Channel *channels = info.channels =
        g_memdup2(info.channels, info.channel_count * sizeof(Channel));
    char line[] = "line", unused[] = "unused";
    channels[0].name = line;
    channels[1].name = unused;
    g_autoptr(GArray) signals = wire_together(fixture, 0, false);
    Error error;
    g_autoptr(Result) result =
        fixture_check(fixture, fixture->suite, &info, signals, fixture->end, &error);
    if (!fixture_expects_any(fixture, VERDICT_FAIL)) {
        expect_no_fail(fixture, result, &error, "on one wire");
        EXPECT(!fixture_has_tag(fixture, "one-wire-passes") ||
                   (result && result->verdict == VERDICT_PASS),
               "%s does not pass on one wire", fixture->name);
        return;
    }
    /* Some faults read as a legal dialogue once the senders are not told apart. */
    if (fixture_has_tag(fixture, "legal-on-one-wire") ||
        !EXPECT(result && result->verdict != VERDICT_PASS, "%s passes on one wire, or is refused",
                fixture->name))
        return;
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + fixture->suite->requirements.count; outcome++) {
        g_autofree char *summary = outcome_summary(result, outcome);
        bool broken = fixture_expects(fixture, outcome->requirement) == VERDICT_FAIL;
        EXPECT(outcome->requirement->line == SHARED_WIRE ||
                   (rule_is_called(outcome->requirement->id, "unexpected") && !broken &&
                    expects_role_to_fail(fixture, outcome->requirement->line)) ||
                   outcome->verdict != (broken ? VERDICT_PASS : VERDICT_FAIL),
               "%s, on one wire: %s", fixture->name, summary);
    }
}

static void on_one_wire_no_verdict_is_wrong(void)
{
    for_each_suite(merge_onto_one_wire);
}

static void add_an_echo(const Fixture *fixture, void *context)
{
    (void)context;
    if (!fixture_has_tag(fixture, "one-wire-passes"))
        return;
    g_autoptr(GArray) signals = wire_together(fixture, 1, true);
    Error error;
    const CaptureInfo *info = capture_info(fixture->source);
    g_autoptr(Result) plain =
        fixture_check(fixture, fixture->suite, info, fixture->signals, fixture->end, &error);
    g_autoptr(Result) echoed =
        fixture_check(fixture, fixture->suite, info, signals, fixture->end, &error);
    if (!expect_no_fail(fixture, echoed, &error, "with an echo"))
        return;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++)
        EXPECT(plain->outcomes[i].verdict == echoed->outcomes[i].verdict, "%s: an echo changes %s",
               fixture->name, fixture->suite->requirements.items[i].id);
}

static void an_echo_changes_no_verdict(void)
{
    for_each_suite(add_an_echo);
}

TEST_PROGRAM(TEST(a_conforming_dialogue_cut_anywhere_does_not_fail),
             TEST(on_one_wire_no_verdict_is_wrong), TEST(an_echo_changes_no_verdict))
