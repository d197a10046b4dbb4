/* Finds a logic analyzer and sets it up. This runs in a Worker, and frees nothing of libsigrok's.
 * Messages do not name the source. */
#pragma once

#include "capture/capture.h"
#include "capture/live/sigrok/libsigrok.h"

typedef struct {
    struct sr_context *context;
    struct sr_dev_driver *driver;
    struct sr_dev_inst *device;
    uint64_t samplerate, echoed_rate; /* what the device gives, and what its driver says */
    char note[200];                   /* how the sample rate was chosen, or "" */
} Analyzer;

/* `address` is DRIVER[:KEY=VALUE]...; the keys that the driver does not scan by are set on the
 * device. */
bool analyzer_open(Analyzer *analyzer, const char *address, const CaptureOptions *options,
                   Error *error);

/* Sets `asked` or, if that is 0, a rate that suits `baud`, which may be 0 too. */
bool analyzer_set_samplerate(Analyzer *analyzer, double asked, double baud, Error *error);

/* A Worker's job, whose argument is the Capture: sends the channels, MESSAGE_READY and then
 * samples, until a MESSAGE_FAILURE or until the parent stops listening. */
void analyzer_acquire(int parent, const void *capture);
