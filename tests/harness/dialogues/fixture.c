#include "harness/dialogues/fixture.h"

#include "capture/replay.h"

GPtrArray *suites_under_test(void)
{
    const char *only = g_getenv("MARKSPACE_SUITE");
    GPtrArray *suites = only ? g_ptr_array_new_with_free_func(g_free) : built_in_suites();
    if (only)
        g_ptr_array_add(suites, g_strdup(only));
    return suites;
}

const char *suite_source(const char *name)
{
    g_autofree char *path =
        g_build_filename(SOURCE_DIR, "conformance", "suites", name, "suite.yaml", NULL);
    return g_getenv("MARKSPACE_SUITE") ? g_intern_string(path) : name;
}

static void render(Fixture *fixture)
{
    for (size_t i = 0; i < capture_info(fixture->source)->channel_count; i++)
        capture_select(fixture->source, (int)i, true);
    const Batch *batch;
    Error error;
    for (ReadStatus status = READ_MORE; status == READ_MORE;) {
        status = capture_read(fixture->source, &batch, &error);
        g_array_append_vals(fixture->signals, batch->signals, (guint)batch->count);
        fixture->end = batch->horizon;
    }
}

static Profile *profile_of(const Fixture *fixture, const char *setting)
{
    Error error;
    Profile *profile = profile_load(NULL, &error);
    profile->suite = suite_source(fixture->suite_name);
    for (guint i = 0; i < fixture->trace->settings->len; i++)
        profile_set(profile, "set", fixture->trace->settings->pdata[i], false, &error);
    if (setting)
        profile_set(profile, "set", setting, false, &error);
    return profile;
}

Suite *fixture_suite_with(const Fixture *fixture, const char *setting)
{
    Error error;
    g_autoptr(Profile) profile = profile_of(fixture, setting);
    Suite *suite = profile_load_suite(profile, NULL, &error);
    EXPECT(suite != NULL, "%s: %s", fixture->name, error.text);
    return suite;
}

/* Loading takes far longer than checking, and most cases have the same settings. */
static Suite *shared_suite(const Fixture *fixture)
{
    static GHashTable *loaded;
    if (!loaded)
        loaded = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) key = g_string_new(fixture->suite_name);
    for (guint i = 0; i < fixture->trace->settings->len; i++)
        g_string_append_printf(key, "\n%s", (const char *)fixture->trace->settings->pdata[i]);
    Suite *suite = g_hash_table_lookup(loaded, key->str);
    if (!suite && (suite = fixture_suite_with(fixture, NULL)))
        g_hash_table_insert(loaded, g_strdup(key->str), suite);
    return suite;
}

static void run_case(const char *suite, const char *path, const char *name,
                     void (*test)(const Fixture *fixture, void *context), void *context)
{
    Error error;
    g_autoptr(Capture) source =
        capture_open(path, &(CaptureOptions){.part = name, .extra_format = &trace_format}, &error);
    if (!EXPECT(source != NULL, "%s", error.text))
        return;
    g_autofree char *file = g_path_get_basename(path);
    g_autofree char *label = g_strdup_printf("%s/%s %s", suite, file, name ? name : "");
    g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(Signal));
    Fixture fixture = {.name = label,
                       .suite_name = suite,
                       .source = source,
                       .trace = trace_of(source),
                       .signals = signals};
    render(&fixture);
    g_autoptr(Profile) profile = fixture.profile = profile_of(&fixture, NULL);
    fixture.suite = shared_suite(&fixture);
    if (fixture.suite && profile)
        test(&fixture, context);
}

void for_each_fixture(const char *suite, void (*test)(const Fixture *fixture, void *context),
                      void *context)
{
    g_autofree char *folder = g_build_filename(SOURCE_DIR, "fixtures", suite, NULL);
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    if (!EXPECT(files != NULL, "suite %s has no fixtures", suite))
        return;
    /* In order, so that a seed gives the same trials in every checkout. */
    GList *paths = NULL;
    for (const char *file; (file = g_dir_read_name(files));)
        if (g_str_has_suffix(file, ".trace"))
            paths = g_list_insert_sorted(paths, g_build_filename(folder, file, NULL),
                                         (GCompareFunc)strcmp);
    for (; paths; paths = g_list_delete_link(paths, paths)) {
        g_autofree char *path = paths->data, *text = read_file(path);
        Error error;
        g_autoptr(Trace) common = trace_read(path, text, NULL, &error);
        EXPECT(common != NULL, "%s", error.text);
        for (guint i = 0; common && i < MAX(common->cases->len, 1); i++)
            run_case(suite, path, common->cases->len ? common->cases->pdata[i] : NULL, test,
                     context);
    }
}

Result *fixture_check(const Fixture *fixture, const Suite *suite, const CaptureInfo *info,
                      const GArray *signals, Time end, Error *error)
{
    g_autoptr(Capture) capture = capture_replay(fixture->name, info, signals, end, 0);
    g_auto(Tap) tap = {0};
    if (!tap_connect(&tap, suite, capture, fixture->profile, error))
        return NULL;
    Result *result = check_capture(suite, capture, &tap, &(Onlookers){0}, error);
    result_conclude(result, -1, false);
    return result;
}

bool fixture_has_tag(const Fixture *fixture, const char *tag)
{
    return g_ptr_array_find_with_equal_func(fixture->trace->expectations, tag, g_str_equal, NULL);
}

int fixture_expects(const Fixture *fixture, const Requirement *requirement)
{
    const char *rule = strchr(requirement->id, '/') + 1;
    for (int verdict = 0; verdict < VERDICTS; verdict++) {
        const char *name = verdict_name((Verdict)verdict);
        g_autofree char *plain = g_strdup_printf("%s=%s", rule, name);
        g_autofree char *by_role = g_strdup_printf(
            "%s:%s=%s", rule, fixture->suite->sources[requirement->line].name, name);
        if (fixture_has_tag(fixture, plain) || fixture_has_tag(fixture, by_role))
            return verdict;
    }
    return -1;
}

bool fixture_expects_any(const Fixture *fixture, Verdict verdict)
{
    g_autofree char *ending = g_strconcat("=", verdict_name(verdict), NULL);
    for (guint i = 0; i < fixture->trace->expectations->len; i++)
        if (g_str_has_suffix(fixture->trace->expectations->pdata[i], ending))
            return true;
    return false;
}

char *outcome_summary(const Result *result, const Outcome *outcome)
{
    const Finding *first = outcome->findings->len ? outcome->findings->pdata[0] : NULL;
    g_autofree char *context = first ? finding_context(first, result->suite) : g_strdup("");
    return g_strdup_printf("%s:%s is %s. %s [%s]", outcome->requirement->id,
                           result->suite->sources[outcome->requirement->line].name,
                           verdict_name(outcome->verdict), first ? first->message : "", context);
}

GArray *cut_signals(CaptureInfo *info, const GArray *signals, Time from, Time to)
{
    GArray *kept = g_array_new(FALSE, FALSE, sizeof(Signal));
    g_array_set_size(kept, (guint)info->channel_count);
    info->start = from;
    info->scripted &= !from;
    for (guint i = 0; i < signals->len && g_array_index(signals, Signal, i).time <= to; i++) {
        Signal signal = g_array_index(signals, Signal, i);
        if (signal.time > from) {
            g_array_append_val(kept, signal);
        } else {
            signal.time = from;
            g_array_index(kept, Signal, signal.channel) = signal;
        }
    }
    return kept;
}

char **drive_option_sets(const char *suite)
{
    g_autofree char *path = g_build_filename(SOURCE_DIR, "fixtures", suite, "drive.txt", NULL),
                    *text = read_file(path);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    GPtrArray *sets = g_ptr_array_new();
    for (char **line = lines; *line; line++)
        if (**line && **line != '#')
            g_ptr_array_add(sets, g_strdup(*line));
    EXPECT(sets->len > 0, "%s has no option sets", path);
    g_ptr_array_add(sets, NULL);
    return (char **)g_ptr_array_free(sets, FALSE);
}

Profile *profile_with(const char *suite, const char *options)
{
    Error error;
    Profile *profile = profile_load(NULL, &error);
    g_auto(GStrv) settings = g_strsplit(options, " ", -1);
    profile->suite = suite_source(suite);
    for (char **setting = settings; *setting && strcmp(*setting, "-"); setting++)
        profile_set(profile, "drive.txt", *setting, false, &error);
    return profile;
}
