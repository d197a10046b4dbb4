/* Runs programs for the benchmark. A program that fails ends the benchmark, with its command. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    double seconds, cpu_seconds;
    double megabytes; /* peak resident memory */
} Cost;

/* Ends the benchmark with that message unless it holds. */
void demand(bool holds, const char *what);

double clock_seconds(void);

/* Runs a command `runs` times, without a shell, and gives the median times and the most memory.
 * `markspace` is this build's. Standard output goes to the file `output`, and standard error
 * is shown only if it fails. */
Cost measure(int runs, const char *output, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* To write, and fclose. Ends the benchmark if it cannot be made. */
FILE *create_file(const char *path);

double file_megabytes(const char *path);

/* Ends the benchmark unless the two files are the same. */
void demand_same(const char *path, const char *other);
