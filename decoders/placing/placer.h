/* Moves events from their timestamps to when they were likeliest on the line, as their channels'
 * Stamping has it. Each gains its Doubt, and a flag if its place among the other channels' events
 * is not sure. Events of exactly stamped captures pass straight through.
 *
 * The Placer copies what it is given, and cannot fail. */
#pragma once

#include "decoders/decoder.h"

typedef struct Placer Placer;

/* With `echoed`, one line repeats the other, so that their characters are expected to overlap. */
Placer *placer_new(const CaptureInfo *info, const ChannelPlan *plans, size_t count, bool echoed,
                   EventHandler *handler, void *context);
void placer_free(Placer *placer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Placer, placer_free)

/* The EventHandler for a Decoder with the same plans. */
void placer_event(void *placer, const Event *event);

/* Every event stamped before `time` has been given. Returns the time before which none can have
 * happened that has not been handed over. */
Time placer_advance(Placer *placer, Time time);

/* Hands over the rest. Returns how much of the time up to `end` was surely seen. */
Time placer_finish(Placer *placer, Time end);
