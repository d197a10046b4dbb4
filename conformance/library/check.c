/* The checking half of markspace.h. */
#include "conformance/library/request.h"
#include "conformance/run/adopt.h"
#include "conformance/run/check_capture.h"

/* The two lists of verdicts are cast to each other, and the public one may never change. */
#define SAME(name) ((int)MARKSPACE_##name == (int)VERDICT_##name)
G_STATIC_ASSERT(SAME(NOT_APPLICABLE) && SAME(NOT_OBSERVABLE) && SAME(NOT_EXERCISED) && SAME(PASS) &&
                SAME(INCONCLUSIVE) && SAME(WARN) && SAME(FAIL));

typedef struct {
    markspace_rule rule;
    markspace_finding *findings;
    size_t finding_count;
} Row;

struct markspace_result {
    Profile *profile;
    Suite *suite;
    Result *result;
    markspace_summary summary;
    Row *rows;
    size_t row_count;
};

const char *markspace_verdict_name(markspace_verdict verdict)
{
    return (unsigned)verdict < VERDICTS ? verdict_name((Verdict)verdict) : NULL;
}

static bool lay_over(Profile *profile, const char *suite, const Request *request, Error *error)
{
    profile->suite = suite ? suite : profile->suite;
    profile->role = request->role ? request->role : profile->role;
    profile->echo = request->echo ? request->echo : profile->echo;
    profile->inverted |= request->capture.framing.inverted;
    profile->strict |= request->strict;
    for (guint i = 0; i < request->options->len; i++)
        if (!profile_set(profile, "set", request->options->pdata[i], false, error))
            return false;
    for (guint i = 0; i < request->maps->len; i++)
        if (!profile_map(profile, request->maps->pdata[i], error))
            return false;
    return true;
}

static bool judge_file(markspace_result *own, const char *path, Request *request, Error *error)
{
    request->capture.framing = own->suite->sources[0].framing;
    g_autoptr(Capture) capture = request_open(request, path, error);
    if (!capture || !adopt_options(own->profile, &own->suite, capture, error))
        return false;
    const Profile *profile = own->profile;
    int role = profile->role ? suite_find_role(own->suite, profile->role, error) : -1;
    g_auto(Tap) tap = {0};
    if ((profile->role && role < 0) || !tap_connect(&tap, own->suite, capture, profile, error))
        return false;
    own->result = check_capture(own->suite, capture, &tap, &(Onlookers){0}, error);
    result_conclude(own->result, role, profile->strict);
    return true;
}

static markspace_finding public_finding(const Finding *finding)
{
    static const Measurement none = {.value = NAN, .uncertainty = NAN, .min = NAN, .max = NAN};
    const Measurement *measurement = finding->measurement.unit ? &finding->measurement : &none;
    return (markspace_finding){.verdict = (markspace_verdict)finding->verdict,
                               .time_ps = finding->time,
                               .message = finding->message,
                               .unit = measurement->unit,
                               .measured = measurement->value,
                               .uncertainty = measurement->uncertainty,
                               .min = measurement->min,
                               .max = measurement->max};
}

static Row row_of(const Result *result, const Outcome *outcome)
{
    const Requirement *requirement = outcome->requirement;
    Row row = {.rule = {.id = requirement->id,
                        .role = result->suite->sources[requirement->line].name,
                        .clause = requirement->clause,
                        .says = requirement->says,
                        .required = !requirement->advised,
                        .under_test = result_counts(result, outcome),
                        .verdict = (markspace_verdict)outcome->verdict,
                        .checked = outcome->checked,
                        .broken = outcome->broken,
                        .undecided = outcome->undecided,
                        .waiver = requirement->waiver},
               .findings = g_new(markspace_finding, outcome->findings->len),
               .finding_count = outcome->findings->len};
    for (size_t i = 0; i < row.finding_count; i++)
        row.findings[i] = public_finding(outcome->findings->pdata[i]);
    return row;
}

static void publish(markspace_result *own)
{
    const Result *result = own->result;
    const CaptureRecord *record = result->captures->pdata[0];
    own->summary =
        (markspace_summary){(markspace_verdict)result->verdict, result->reason, record->damage};
    own->row_count = own->suite->requirements.count;
    own->rows = g_new(Row, own->row_count);
    for (size_t i = 0; i < own->row_count; i++)
        own->rows[i] = row_of(result, &result->outcomes[i]);
}

static bool check(markspace_result *own, const char *path, const char *suite,
                  const char *const *settings, Error *error)
{
    g_auto(Request) request = {0};
    if (!request_read(&request, FOR_CHECK, settings, error))
        return false;
    own->profile = profile_load(request.profile, error);
    return own->profile && lay_over(own->profile, suite, &request, error) &&
           (own->suite = profile_load_suite(own->profile, NULL, error)) &&
           judge_file(own, path, &request, error);
}

markspace_result *markspace_check(const char *path, const char *suite, const char *const *settings,
                                  markspace_error *error)
{
    Error problem;
    markspace_result *result = g_new0(markspace_result, 1);
    if (!check(result, path, suite, settings, &problem)) {
        pass_on(&problem, error);
        markspace_result_free(result);
        return NULL;
    }
    publish(result);
    return result;
}

const markspace_summary *markspace_result_summary(const markspace_result *result)
{
    return &result->summary;
}

const markspace_rule *markspace_result_rule(const markspace_result *result, size_t rule)
{
    return rule < result->row_count ? &result->rows[rule].rule : NULL;
}

const markspace_finding *markspace_result_finding(const markspace_result *result, size_t rule,
                                                  size_t finding)
{
    bool exists = rule < result->row_count && finding < result->rows[rule].finding_count;
    return exists ? &result->rows[rule].findings[finding] : NULL;
}

void markspace_result_free(markspace_result *result)
{
    if (!result)
        return;
    for (size_t i = 0; i < result->row_count; i++)
        g_free(result->rows[i].findings);
    g_free(result->rows);
    result_free(result->result);
    suite_free(result->suite);
    profile_free(result->profile);
    g_free(result);
}
