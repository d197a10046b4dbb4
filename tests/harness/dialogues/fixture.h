/* The cases of the traces under fixtures/, rendered to edges and checked without a process.
 * A case's `expect` words are RULE=VERDICT or RULE:ROLE=VERDICT, and tags such as `two-wires`. */
#pragma once

#include "conformance/run/check_capture.h"
#include "decoders/trace/trace.h"
#include "harness/harness.h"

typedef struct {
    char *name; /* file and case, for messages */
    const char *suite_name;
    Capture *source;
    const Trace *trace;
    GArray *signals;
    Time end;
    Profile *profile;
    Suite *suite;
} Fixture;

/* The built-in suites, to g_ptr_array_unref. MARKSPACE_SUITE=NAME picks one, and has it read from
 * the source tree, so that a change to it needs no new build. */
GPtrArray *suites_under_test(void);
const char *suite_source(const char *name);

/* Calls `test` with every case for that suite; the Fixture is only lent. */
void for_each_fixture(const char *suite, void (*test)(const Fixture *fixture, void *context),
                      void *context);

/* The fixture's suite, loaded with one more OPTION=VALUE; the caller frees it. */
Suite *fixture_suite_with(const Fixture *fixture, const char *setting);

/* NULL, with the reason in `error`, if the tap refuses the signals. */
Result *fixture_check(const Fixture *fixture, const Suite *suite, const CaptureInfo *info,
                      const GArray *signals, Time end, Error *error);

bool fixture_has_tag(const Fixture *fixture, const char *tag);

/* The verdict that it expects of this requirement, or -1 if it names none. */
int fixture_expects(const Fixture *fixture, const Requirement *requirement);

/* Whether it expects some rule to have this verdict. */
bool fixture_expects_any(const Fixture *fixture, Verdict verdict);

/* An outcome with its first finding, for a message; to g_free. */
char *outcome_summary(const Result *result, const Outcome *outcome);

/* The signals from `from` up to `to`, as a capture that began then would have them; `info` is made
 * that capture's. */
GArray *cut_signals(CaptureInfo *info, const GArray *signals, Time from, Time to);

/* The lines of fixtures/SUITE/drive.txt, to g_strfreev; and a Profile with one of them. */
char **drive_option_sets(const char *suite);
Profile *profile_with(const char *suite, const char *options);
