/* Suites to test with, written into the working directory. A failure fails the test. */
#pragma once

#include "harness/harness.h"

/* Writes scale.yaml and slow.trace as the first release's tutorial had them, in format 1. */
void write_tutorial_files(void);

/* Writes all of a manual page's blocks of one kind, such as "yaml", to one file. */
void write_blocks(const char *page, const char *kind, const char *path);

/* Runs each `$` line of a manual page's console blocks, and compares what it prints with the lines
 * after it. A line "…" there stands for any number of lines. Returns how many were run. */
unsigned expect_page_output(const char *page);

/* Copies a file with the first `from` replaced by `to`. */
void write_altered(const char *source, const char *path, const char *from, const char *to);
