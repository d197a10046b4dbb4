/* The least that reading a capture could cost, measured in this process. */
#pragma once

#include <stddef.h>

/* Seconds to inflate and checksum every member of a ZIP file with libdeflate, on one thread. */
double inflate_seconds(const char *path);

typedef struct {
    double read, scan; /* gigabytes a second */
} ScanSpeed;

/* A plain read of samples that are far more than the caches hold, and the edge scan of the same:
 * a 110 baud line at 1 MHz, beside a channel that changes with every sample and is not decoded. */
ScanSpeed scan_speed(size_t width);
