/* Runs programs for the benchmark. A program that fails ends the benchmark, with its command. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    double seconds, cpu_seconds;
    double megabytes; /* peak resident memory */
} Cost;

/* Ends the benchmark with that message unless it holds. */
void demand(bool holds, const char *what);

double clock_seconds(void);

/* Runs a command `runs` times, without a shell, and gives the least times and the most memory.
 * `markspace` is this build's. Standard output goes to the file `output`. */
Cost measure(int runs, const char *output, const char *format, ...) G_GNUC_PRINTF(3, 4);

double file_megabytes(const char *path);

/* Ends the benchmark unless the two files are the same. */
void demand_same(const char *path, const char *other);
