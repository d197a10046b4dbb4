/* Describes a suite and its rules to a reader, from the suite itself. Write errors stay on the
 * stream. */
#pragma once

#include "conformance/suite.h"

#include <stdio.h>

/* Its lines, options, rules, assumptions, and what a tap cannot test. */
void catalogue_suite(FILE *stream, const Suite *suite);

/* One rule in full, with its YAML. `requirement` is the first of its roles. */
void catalogue_rule(FILE *stream, const Suite *suite, size_t requirement);
