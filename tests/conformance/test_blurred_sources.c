/* Every fixture, legal or faulty, through a model of each source that blurs time, and then through
 * a conversion. MARKSPACE_SUITE=NAME runs one suite, and MARKSPACE_ROUNDS=N tries N times as many.
 */
#include "capture/replay.h"
#include "decoders/recorder.h"
#include "harness/sources.h"

enum { SHOWN = 40, SEED = 1 };
/* One case in so many is tried in a round, and one of those in so many is converted. */
#ifdef SANITIZED
enum { TRIED_SHARE = 16, CONVERTED_SHARE = 2 };
#else
enum { TRIED_SHARE = 2, CONVERTED_SHARE = 2 };
#endif

typedef struct {
    const char *name;
    SourceModel *model;
    unsigned least_fails, least_passes; /* in percent of the trace's, that must stay decided */
    unsigned cases, fails, fails_kept, passes, passes_kept;
    unsigned converted, decided, decided_kept;
} Trial;

static Trial trials[] = {
    {.name = "coarse VCD", .model = model_coarse_vcd, .least_fails = 0, .least_passes = 0},
    {.name = "coarse CSV", .model = model_coarse_csv, .least_fails = 0, .least_passes = 0},
    {.name = "terminal server",
     .model = model_terminal_server,
     .least_fails = 0,
     .least_passes = 0},
    {.name = "gathering server",
     .model = model_gathering_server,
     .least_fails = 0,
     .least_passes = 0},
    {.name = "polling server", .model = model_polling_server, .least_fails = 0, .least_passes = 0},
    {.name = "FIFO tap", .model = model_fifo_tap, .least_fails = 0, .least_passes = 0},
    {.name = "tap with no BREAK", .model = model_deaf_tap, .least_fails = 0, .least_passes = 0},
    {.name = "Saleae table", .model = model_saleae_table, .least_fails = 0, .least_passes = 0},
};

static unsigned wrong;

static guint rounds(void)
{
    const char *text = g_getenv("MARKSPACE_ROUNDS");
    return text ? (guint)g_ascii_strtoull(text, NULL, 10) : 1;
}

/* The channels of a byte source are named for their directions and circuits. */
static bool connect_file(Tap *tap, const Fixture *fixture, Capture *capture, Profile *profile)
{
    const Suite *suite = fixture->suite;
    Error error;
    for (int source = 0; source < suite->source_count; source++) {
        const char *name = source == 0 ? "tx" : source == 1 ? "rx" : suite->sources[source].circuit;
        g_autofree char *mapping = g_strdup_printf("%s=%s", suite->sources[source].name, name);
        if (capture_find_channel(capture, name, &error) >= 0)
            profile_map(profile, mapping, &error);
    }
    return tap_connect(tap, suite, capture, profile, &error);
}

/* Also writes it to `copy`, if that is given. NULL if the file is refused. */
static Result *check_file(const Fixture *fixture, const char *path, const char *copy, double rate)
{
    Error error;
    g_autoptr(Capture) capture = capture_open(path, &(CaptureOptions){0}, &error);
    g_autoptr(Profile) profile = profile_load(NULL, &error);
    g_auto(Tap) tap = {0};
    if (!capture || !connect_file(&tap, fixture, capture, profile))
        return NULL;
    g_autoptr(Recorder) recorder =
        copy ? recorder_new(copy, capture_info(capture), tap.plans, tap.count, rate, &error) : NULL;
    EXPECT(recorder || !copy, "%s: %s", fixture->name, error.text);
    Result *result =
        check_capture(fixture->suite, capture, &tap, &(Onlookers){.recorder = recorder}, &error);
    if (EXPECT(result != NULL, "%s: %s", fixture->name, error.text))
        result_conclude(result, -1, false);
    return result;
}

static void complain(const Fixture *fixture, const char *how, const Result *before,
                     const Result *after, size_t rule)
{
    g_autofree char *was = outcome_summary(before, &before->outcomes[rule]),
                    *is = outcome_summary(after, &after->outcomes[rule]);
    if (wrong++ < SHOWN || g_getenv("ALL"))
        EXPECT(false, "%s, %s: %s; but now %s", fixture->name, how, was, is);
}

static bool is_broken(Verdict verdict)
{
    return verdict >= VERDICT_WARN;
}

static void compare_with_trace(Trial *trial, const Fixture *fixture, const Result *truth,
                               const Result *seen)
{
    trial->cases++;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
        Verdict was = truth->outcomes[i].verdict, is = seen->outcomes[i].verdict;
        bool opposite = is == VERDICT_PASS
                            ? is_broken(was)
                            : is_broken(is) && is > was && was != VERDICT_INCONCLUSIVE;
        if (opposite)
            complain(fixture, trial->name, truth, seen, i);
        if (is == VERDICT_NOT_OBSERVABLE)
            continue;
        trial->fails += was == VERDICT_FAIL;
        trial->fails_kept += was == VERDICT_FAIL && is == was;
        trial->passes += was == VERDICT_PASS;
        trial->passes_kept += was == VERDICT_PASS && is == was;
    }
}

static void compare_with_source(Trial *trial, const Fixture *fixture, const char *copy,
                                const Result *source, const Result *converted)
{
    g_autofree char *how = g_strdup_printf("%s as %s", trial->name, copy);
    trial->converted++;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
        Verdict was = source->outcomes[i].verdict, is = converted->outcomes[i].verdict;
        if (is == VERDICT_PASS ? was != is : is_broken(is) && is > was)
            complain(fixture, how, source, converted, i);
        bool decided = was == VERDICT_PASS || is_broken(was);
        trial->decided += decided;
        trial->decided_kept += decided && is == was;
    }
    EXPECT(converted->verdict == VERDICT_INCONCLUSIVE || converted->verdict == source->verdict,
           "%s, %s: the result was %s, but now is %s", fixture->name, how,
           verdict_name(source->verdict), verdict_name(converted->verdict));
}

/* Sampled formats get a rate that has nothing to do with the source's. */
static void try_source(Trial *trial, const Truth *truth, const Result *expected)
{
    static const char *const copies[] = {"copy.pcap", "copy.vcd", "copy.sr", "copy.wav"};
    const Fixture *fixture = truth->fixture;
    const char *path = trial->model(truth);
    int choice = g_rand_int_range(truth->random, 0, CONVERTED_SHARE * (int)G_N_ELEMENTS(copies));
    double rate = choice < 2 ? 0
                             : round(fixture->suite->sources[0].framing.baud *
                                     g_rand_double_range(truth->random, 12, 40));
    bool converts = choice < (int)G_N_ELEMENTS(copies) && rate * time_seconds(fixture->end) < 3e5;
    const char *copy = converts ? copies[choice] : NULL;
    g_autoptr(Result) seen = path ? check_file(fixture, path, copy, rate) : NULL;
    if (!seen)
        return;
    compare_with_trace(trial, fixture, expected, seen);
    g_autoptr(Result) converted = copy ? check_file(fixture, copy, NULL, 0) : NULL;
    if (converted)
        compare_with_source(trial, fixture, copy, seen, converted);
    if (g_getenv("KEEP") && strstr(fixture->name, g_getenv("KEEP"))) {
        g_auto(Run) r = run("mkdir -p '/tmp/dk/%s'; cp %s %s '/tmp/dk/%s'", trial->name, path,
                            copy ? copy : "", trial->name);
    }
}

typedef struct {
    Truth truth;
    const Tap *tap;
} Collector;

static void collect(void *context, const Event *event)
{
    Collector *collector = context;
    Event own = *event;
    own.channel = (uint16_t)collector->tap->setup.source_of_plan[event->channel];
    if (event->kind != EVENT_GLITCH && !(event->flags & EVENT_CUT))
        g_array_append_val(collector->truth.events, own);
}

static void try_fixture(const Fixture *fixture, void *context)
{
    (void)context;
    Error error;
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED + g_str_hash(fixture->name));
    g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(Event));
    g_autoptr(Capture) capture = capture_replay(fixture->name, capture_info(fixture->source),
                                                fixture->signals, fixture->end, 0);
    g_auto(Tap) tap = {0};
    if (!tap_connect(&tap, fixture->suite, capture, fixture->profile, &error))
        return;
    Fixture own = *fixture;
    Collector collector = {{&own, events, random}, &tap};
    g_autoptr(Result) expected =
        check_capture(fixture->suite, capture, &tap,
                      &(Onlookers){.event = collect, .context = &collector}, &error);
    /* A trace begins on an idle line, which a file cannot say of itself. */
    bool idle = ((const CaptureRecord *)expected->captures->pdata[0])->started_idle;
    g_autoptr(Suite) told = fixture_suite_with(fixture, idle ? "start=idle" : "start=unknown");
    own.suite = told;
    for (guint round = 0; round < rounds(); round++)
        for (Trial *trial = trials; trial < trials + G_N_ELEMENTS(trials); trial++)
            if (!g_rand_int_range(random, 0, TRIED_SHARE))
                try_source(trial, &collector.truth, expected);
}

static void doubt_never_becomes_a_verdict(void)
{
    g_autoptr(GPtrArray) suites = suites_under_test();
    for (guint i = 0; i < suites->len; i++)
        for_each_fixture(suites->pdata[i], try_fixture, NULL);
    for (const Trial *trial = trials; trial < trials + G_N_ELEMENTS(trials); trial++) {
        printf("\n    %s: %u cases keep %u of %u fails and %u of %u passes; %u conversions keep %u "
               "of %u",
               trial->name, trial->cases, trial->fails_kept, trial->fails, trial->passes_kept,
               trial->passes, trial->converted, trial->decided_kept, trial->decided);
        EXPECT(100 * trial->fails_kept >= trial->least_fails * trial->fails &&
                   100 * trial->passes_kept >= trial->least_passes * trial->passes,
               "%s: too little stays decided", trial->name);
    }
    EXPECT(!wrong, "%u wrong verdicts", wrong);
}

TEST_PROGRAM(TEST(doubt_never_becomes_a_verdict))
