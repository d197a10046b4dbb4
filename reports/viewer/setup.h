/* What a viewer's page is made from. Plain data, all of it borrowed. */
#pragma once

#include "conformance/run/tap.h"
#include "decoders/baudot.h"

typedef struct {
    const char *source; /* as it was opened, with these options */
    const CaptureOptions *options;
    const Capture *capture;
    const ChannelPlan *plans;
    size_t count;
    const Suite *suite; /* with its tap, or NULL */
    const Tap *tap;
    const GPtrArray *notes; /* on how the channels are read */
    Time from, to;          /* the stretch to show; -TIME_NEVER and TIME_NEVER leave it open */
    Baudot baudot;          /* how five-bit lines read, without a suite */
    const char *command;
} ViewerSetup;
