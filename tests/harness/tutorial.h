/* The files that docs/suite-tutorial.md has its reader write, taken from the page itself. */
#pragma once

#include "harness/harness.h"

/* Writes scale.yaml and slow.trace in the working directory. */
void write_tutorial_files(void);

/* Copies a text file with the first `from` replaced by `to`; fails the test if there is none. */
void write_altered(const char *source, const char *path, const char *from, const char *to);

/* One rule's object in a JSON report, which keeps it; NULL if there is none. `role` may be NULL. */
json_t *reported_rule(const json_t *report, const char *id, const char *role);

/* Checks a JSON report's verdicts, written as "scale/answer=fail scale/parity:host=pass". */
void expect_verdicts(const char *path, const char *wanted);
