/* Checks one capture against a suite, from its first signal to its last. */
#pragma once

#include "conformance/engine/judge.h"
#include "conformance/run/feed.h"

/* Each may be NULL. */
typedef struct {
    Recorder *recorder;
    BatchHandler *batch;
    FindingHandler *finding;
    FindingHandler *surplus; /* the findings that the Result does not keep */
    EventHandler *event;
    void (*progress)(void *context, Time time, const Result *so_far);
    void *context;
    bool digest; /* take the capture's SHA-256 */
} Onlookers;

/* The Result is the caller's, and still needs result_conclude. Damage to the capture is part of
 * it; NULL means only that the recording could not be written. */
Result *check_capture(const Suite *suite, Capture *capture, const Tap *tap,
                      const Onlookers *onlookers, Error *error);
