/* The benchmark's output: one Markdown table on standard output, a row at a time. */
#pragma once

#include "process.h"

/* Names the workload of the rows that follow. The first begins the table. */
void table_heading(const char *format, ...) G_GNUC_PRINTF(1, 2);

void table_row(const char *what, const char *format, ...) G_GNUC_PRINTF(2, 3);
void table_cost(const char *what, Cost cost);

/* A figure beside its target, and whether that is met. */
void table_at_least(const char *what, double value, const char *unit, double target);
void table_at_most(const char *what, double value, const char *unit, double target);
