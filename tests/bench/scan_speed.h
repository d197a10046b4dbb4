/* The edge scan against the least that a pass over memory can cost, measured in this process. */
#pragma once

#include <stddef.h>

typedef struct {
    double read, scan; /* gigabytes a second */
} ScanSpeed;

/* A plain read of samples that are far more than the caches hold, and the edge scan of the same:
 * a 110 baud line at 1 MHz, beside a channel that changes with every sample and is not decoded. */
ScanSpeed scan_speed(size_t width);
