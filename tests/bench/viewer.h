/* The benchmark of markspace view (docs/viewer.md). It makes its workloads in the working
 * directory, prints its figures, and ends the benchmark if a program fails. */
#pragma once

void bench_viewer(void);
