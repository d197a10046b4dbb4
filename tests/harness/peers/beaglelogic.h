/* Stands in for a BeagleLogic's TCP server on the loopback interface, so that libsigrok's own
 * driver acquires samples that a test chose. It serves one acquisition, from a thread. */
#pragma once

#include "harness/harness.h"

/* What follows the samples. */
typedef enum {
    THEN_IDLE, /* the last sample, again and again */
    THEN_SILENCE,
    THEN_CLOSE,
    THEN_RESET,
} Ending;

typedef struct Beagle Beagle;

/* `path` holds a byte for each sample. Any rate but `samplerate` is refused. */
Beagle *beagle_start(const char *path, unsigned samplerate, Ending ending);
void beagle_stop(Beagle *beagle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Beagle, beagle_stop)

/* "sigrok:beaglelogic:conn=...", with 14 channels of which the file gives the first 8. */
const char *beagle_source(const Beagle *beagle);
size_t beagle_sample_count(const Beagle *beagle);

/* Waits until the client has read the file's samples, and more than any buffers hold after them;
 * for THEN_IDLE. */
void beagle_await_delivery(Beagle *beagle);
/* Waits until the client has begun to acquire, or has closed that connection. */
void beagle_await_start(Beagle *beagle);
void beagle_await_hang_up(Beagle *beagle);

/* Renders a trace at that rate as `name`.sr, and its samples as `name`.raw through sigrok-cli. */
void render_samples(const char *trace, const char *name, unsigned samplerate);
