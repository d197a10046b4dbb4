/* The files that docs/suite-tutorial.md has its reader write, taken from the page itself. */
#pragma once

#include "harness/harness.h"

/* Writes scale.yaml and slow.trace in the working directory. */
void write_tutorial_files(void);

/* Copies a text file with the first `from` replaced by `to`; fails the test if there is none. */
void write_altered(const char *source, const char *path, const char *from, const char *to);
