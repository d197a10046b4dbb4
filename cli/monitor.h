/* Shows a live line while it is being checked: its characters, each finding as it is made, and a
 * status line. The caller owns the Monitor, which borrows the rest. */
#pragma once

#include "conformance/run/check_capture.h"
#include "reports/listing/listing.h"

typedef struct {
    const Suite *suite;
    const Capture *capture;
    Listing listing;
    guint notes;
} Monitor;

/* Adds its callbacks to `onlookers`. */
void monitor_begin(Monitor *monitor, const Suite *suite, const Capture *capture, const Tap *tap,
                   Onlookers *onlookers);
void monitor_end(Monitor *monitor);
