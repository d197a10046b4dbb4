/* A Tracker's timers: its steps with `after`. For tracker.c, which owns them. */
#pragma once

#include "conformance/engine/state/tracker.h"

void timers_init(Tracker *tracker);
/* Call it when the modes have changed. */
void timers_choose(Tracker *tracker);
/* Call it when anything has. */
void timers_set(Tracker *tracker);
