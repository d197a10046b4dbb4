/* Fixtures, legal and faulty, through a model of each source that blurs time, and then through a
 * conversion. A seeded share of the cases is tried: MARKSPACE_ROUNDS=N tries N times as many, and
 * MARKSPACE_SUITE=NAME runs one suite. */
#include "capture/replay.h"
#include "decoders/recorder.h"
#include "harness/dialogues/sources.h"

enum { SHOWN = 40, SEED = 1, MOST_SAMPLES = 300000, ENOUGH_CASES = 40 };
enum { LEAST_CONVERTED = 85 }; /* percent of the source's verdicts */
/* One pair of a case and a source in so many is tried in a round. */
#ifdef SANITIZED
enum { TRIED_SHARE = 80 };
#else
enum { TRIED_SHARE = 12 };
#endif

typedef struct {
    unsigned all, kept;
} Share;

typedef struct {
    const char *name;
    SourceModel *model;
    bool drops_breaks;
    /* In percent of the trace's verdicts: a source that decides nothing is never wrong. */
    unsigned least_fails, least_passes;
    unsigned cases, conversions;
    Share fails, passes, converted;
} Trial;

static Trial trials[] = {
    {.name = "coarse VCD", .model = model_coarse_vcd, .least_fails = 85, .least_passes = 90},
    {.name = "coarse CSV", .model = model_coarse_csv, .least_fails = 85, .least_passes = 90},
    {.name = "terminal server",
     .model = model_terminal_server,
     .drops_breaks = true,
     .least_fails = 45,
     .least_passes = 65},
    {.name = "gathering server",
     .model = model_gathering_server,
     .drops_breaks = true,
     .least_fails = 0,
     .least_passes = 20},
    {.name = "polling server",
     .model = model_polling_server,
     .drops_breaks = true,
     .least_fails = 45,
     .least_passes = 70},
    {.name = "FIFO tap", .model = model_fifo_tap, .least_fails = 5, .least_passes = 15},
    {.name = "tap with no BREAK",
     .model = model_deaf_tap,
     .drops_breaks = true,
     .least_fails = 70,
     .least_passes = 70},
    {.name = "Saleae table", .model = model_saleae_table, .least_fails = 60, .least_passes = 85},
};

static unsigned wrong, moved, unshown; /* verdicts */

/* The channels of a byte source are named for their directions and circuits. */
static bool connect_file(Tap *tap, const Truth *truth, Capture *capture, Profile *profile)
{
    const Suite *suite = truth->fixture->suite;
    Error error;
    for (int source = 0; source < suite->source_count; source++) {
        const char *name = source == 0 ? "tx" : source == 1 ? "rx" : suite->sources[source].circuit;
        g_autofree char *mapping = g_strdup_printf("%s=%s", suite->sources[source].name, name);
        if (capture_find_channel(capture, name, &error) >= 0)
            profile_map(profile, mapping, &error);
    }
    if (!tap_map(tap, suite, capture, profile, &error))
        return false;
    /* A trace holds its dialogue from the beginning, which a file cannot say of itself. */
    tap->view.whole = truth->began_idle;
    return tap_preflight(tap, suite, capture, profile, &error);
}

/* Also writes it to `copy`, if that is given. NULL if the file is refused. */
static Result *check_file(const Truth *truth, const char *path, const char *copy, double rate)
{
    const Fixture *fixture = truth->fixture;
    Error error;
    g_autoptr(Capture) capture = capture_open(path, &(CaptureOptions){0}, &error);
    g_autoptr(Profile) profile = profile_load(NULL, &error);
    g_auto(Tap) tap = {0};
    if (!EXPECT(capture != NULL, "%s: %s", fixture->name, error.text) ||
        !connect_file(&tap, truth, capture, profile))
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
    if (wrong++ < SHOWN)
        EXPECT(false, "%s, %s: %s; but now %s", fixture->name, how, was, is);
}

static bool is_broken(Verdict verdict)
{
    return verdict >= VERDICT_WARN;
}

static void count(Share *share, bool applies, bool kept)
{
    share->all += applies;
    share->kept += applies && kept;
}

static bool is_opposite(const Result *truth, const Result *seen, size_t rule)
{
    Verdict was = truth->outcomes[rule].verdict, is = seen->outcomes[rule].verdict;
    return is == VERDICT_PASS ? is_broken(was)
                              : is_broken(is) && is > was && was != VERDICT_INCONCLUSIVE;
}

/* The gravest verdict against the rule's party that `one` has and `other` lacks. */
static Verdict own_finding(const Result *one, const Result *other, size_t rule)
{
    const Requirement *rules = one->suite->requirements.items;
    Verdict gravest = VERDICT_PASS;
    for (size_t i = 0; i < one->suite->requirements.count; i++)
        if (rules[i].line == rules[rule].line && !is_broken(other->outcomes[i].verdict))
            gravest = MAX(gravest, one->outcomes[i].verdict);
    return gravest;
}

/* Where the state is in doubt, a party's true fault may be found under another of its rules. */
static bool is_under_another_rule(const Result *truth, const Result *seen, size_t rule)
{
    Verdict found = own_finding(seen, truth, rule);
    return is_broken(found) && found <= own_finding(truth, seen, rule);
}

/* The trace, with its exact times, but only for as long as the source ran and with only the leads
 * that it had. */
static Result *check_same_view(const Fixture *fixture, const Result *seen)
{
    const CaptureRecord *record = seen->captures->pdata[0];
    CaptureInfo info = *capture_info(fixture->source);
    g_autofree Channel *channels = info.channels =
        g_memdup2(info.channels, info.channel_count * sizeof(Channel));
    for (size_t i = 0; i < info.channel_count; i++)
        for (int lead = fixture->suite->line_count; lead < fixture->suite->source_count; lead++)
            if (!record->channels[lead] &&
                !g_ascii_strcasecmp(channels[i].name, fixture->suite->sources[lead].name))
                channels[i].name = channels[i].alias = (char *)"unwired";
    Time end = MIN(fixture->end, record->end + llround(1.1 * fixture->suite->interval));
    g_autoptr(GArray) signals = cut_signals(&info, fixture->signals, 0, end);
    Error error;
    return fixture_check(fixture, fixture->suite, &info, signals, end, &error);
}

static bool is_broken_by_a_break(const Outcome *outcome)
{
    const Finding *first = outcome->findings->len ? outcome->findings->pdata[0] : NULL;
    return first && first->focus >= 0 && first->evidence[first->focus].kind == EVENT_BREAK;
}

/* No source finds a fault that it cannot show, such as a stray BREAK or distortion, or knows that
 * the other party only reacts to one. */
static bool is_beyond_the_source(const Trial *trial, const Result *truth, const Result *seen,
                                 size_t rule)
{
    if (seen->outcomes[rule].verdict == VERDICT_PASS)
        return trial->drops_breaks && is_broken_by_a_break(&truth->outcomes[rule]);
    for (size_t i = 0; i < truth->suite->requirements.count; i++)
        if (is_broken(truth->outcomes[i].verdict) &&
            seen->outcomes[i].verdict == VERDICT_NOT_OBSERVABLE)
            return true;
    return false;
}

static void judge_opposite(const Trial *trial, const Fixture *fixture, const Result *truth,
                           const Result *seen, size_t rule)
{
    g_autoptr(Result) same_view = check_same_view(fixture, seen);
    if ((same_view && !is_opposite(same_view, seen, rule)) ||
        is_beyond_the_source(trial, truth, seen, rule))
        unshown++;
    else if (is_under_another_rule(truth, seen, rule))
        moved++;
    else
        complain(fixture, trial->name, truth, seen, rule);
}

static void compare_with_trace(Trial *trial, const Fixture *fixture, const Result *truth,
                               const Result *seen)
{
    trial->cases++;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
        Verdict was = truth->outcomes[i].verdict, is = seen->outcomes[i].verdict;
        count(&trial->fails, was == VERDICT_FAIL && is != VERDICT_NOT_OBSERVABLE, is == was);
        count(&trial->passes, was == VERDICT_PASS && is != VERDICT_NOT_OBSERVABLE, is == was);
        if (is_opposite(truth, seen, i))
            judge_opposite(trial, fixture, truth, seen, i);
    }
}

static bool has_edges(const Result *result)
{
    return ((const CaptureRecord *)result->captures->pdata[0])->edges;
}

/* Bytes have no distortion, so what hung on a doubtful one is judged as if there were none. */
static bool drops_edges(const Result *source, const Result *converted)
{
    return has_edges(source) && !has_edges(converted);
}

static bool decides_more(const Result *truth, const Result *source, const Result *converted,
                         size_t rule)
{
    Verdict was = source->outcomes[rule].verdict, is = converted->outcomes[rule].verdict;
    if (is != VERDICT_PASS)
        return is_broken(is) && is > was;
    return was != is && (!drops_edges(source, converted) || is_broken(was) ||
                         is_broken(truth->outcomes[rule].verdict));
}

static void compare_with_source(Trial *trial, const Fixture *fixture, const char *copy,
                                const Result *truth, const Result *source, const Result *converted)
{
    g_autofree char *how = g_strdup_printf("%s as %s", trial->name, copy);
    bool shows_less = drops_edges(source, converted);
    trial->conversions++;
    for (size_t i = 0; i < fixture->suite->requirements.count; i++) {
        Verdict was = source->outcomes[i].verdict, is = converted->outcomes[i].verdict;
        bool more = decides_more(truth, source, converted, i);
        if (more && is_under_another_rule(source, converted, i))
            moved++;
        else if (more)
            complain(fixture, how, source, converted, i);
        count(&trial->converted, was == VERDICT_PASS || is_broken(was), is == was);
        shows_less |= is == VERDICT_NOT_OBSERVABLE && was > VERDICT_PASS;
    }
    /* A result speaks only of the rules that its capture can show. */
    wrong += !EXPECT(shows_less || converted->verdict == VERDICT_INCONCLUSIVE ||
                         converted->verdict == source->verdict,
                     "%s, %s: the result was %s, but now is %s", fixture->name, how,
                     verdict_name(source->verdict), verdict_name(converted->verdict));
}

/* Sampled formats get a rate that has nothing to do with the source's. */
static void try_source(Trial *trial, const Truth *truth, const Result *expected)
{
    static const char *const copies[] = {"copy.pcap", "copy.vcd", "copy.sr", "copy.wav"};
    const Fixture *fixture = truth->fixture;
    const char *path = trial->model(truth);
    int choice = g_rand_int_range(truth->random, 0, G_N_ELEMENTS(copies));
    double rate = choice < 2 ? 0
                             : round(fixture->suite->sources[0].framing.baud *
                                     g_rand_double_range(truth->random, 12, 40));
    const char *copy = rate * time_seconds(fixture->end) < MOST_SAMPLES ? copies[choice] : NULL;
    g_autoptr(Result) seen = path ? check_file(truth, path, copy, rate) : NULL;
    if (!seen)
        return;
    compare_with_trace(trial, fixture, expected, seen);
    g_autoptr(Result) converted = copy ? check_file(truth, copy, NULL, 0) : NULL;
    if (converted)
        compare_with_source(trial, fixture, copy, expected, seen, converted);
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

static Result *find_truth(Truth *truth)
{
    const Fixture *fixture = truth->fixture;
    Error error;
    g_autoptr(Capture) capture = capture_replay(fixture->name, capture_info(fixture->source),
                                                fixture->signals, fixture->end, 0);
    g_auto(Tap) tap = {0};
    if (!tap_connect(&tap, fixture->suite, capture, fixture->profile, &error))
        return NULL;
    Collector collector = {*truth, &tap};
    Result *result = check_capture(fixture->suite, capture, &tap,
                                   &(Onlookers){.event = collect, .context = &collector}, &error);
    truth->began_idle = ((const CaptureRecord *)result->captures->pdata[0])->started_idle;
    return result;
}

static void try_fixture(const Fixture *fixture, void *context)
{
    (void)context;
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED + g_str_hash(fixture->name));
    g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(Event));
    /* The line is watched for long enough to empty a FIFO and poll a lead. */
    Fixture longer = *fixture;
    longer.end += MAX(llround(24 * fixture->suite->interval), 1200 * MILLISECOND);
    Truth truth = {.fixture = &longer, .events = events, .random = random};
    g_autoptr(Result) expected = NULL;
    for (int round = 0; round < test_rounds(); round++)
        for (Trial *trial = trials; trial < trials + G_N_ELEMENTS(trials); trial++)
            if (!g_rand_int_range(random, 0, TRIED_SHARE) &&
                (expected || (expected = find_truth(&truth))))
                try_source(trial, &truth, expected);
}

static void doubt_never_becomes_a_verdict(void)
{
    g_autoptr(GPtrArray) suites = suites_under_test();
    for (guint i = 0; i < suites->len; i++)
        for_each_fixture(suites->pdata[i], try_fixture, NULL);
    for (const Trial *trial = trials; trial < trials + G_N_ELEMENTS(trials); trial++) {
        printf("\n    %s: %u cases keep %u of %u fails and %u of %u passes; %u conversions keep %u "
               "of %u",
               trial->name, trial->cases, trial->fails.kept, trial->fails.all, trial->passes.kept,
               trial->passes.all, trial->conversions, trial->converted.kept, trial->converted.all);
        EXPECT(trial->cases < ENOUGH_CASES || suites->len == 1 ||
                   (100 * trial->fails.kept >= trial->least_fails * trial->fails.all &&
                    100 * trial->passes.kept >= trial->least_passes * trial->passes.all &&
                    100 * trial->converted.kept >= LEAST_CONVERTED * trial->converted.all),
               "%s: too little stays decided", trial->name);
    }
    printf("\n    %u verdicts concern what the source lacks, and %u are under another rule\n",
           unshown, moved);
    EXPECT(!wrong, "%u wrong verdicts", wrong);
}

TEST_PROGRAM(TEST(doubt_never_becomes_a_verdict))
