/* Decides which channels of a capture to decode and how, from what the user said and, for the
 * rest, from the capture's opening. Call it before reading; it selects the channels. */
#pragma once

#include "decoders/decoder.h"

typedef struct {
    GArray *plans;    /* of ChannelPlan */
    GPtrArray *notes; /* for the user: what was found, and how sure that is */
} Settings;

/* `channels` are names, NULL-terminated; NULL for every channel that carries a line. `given` holds
 * what the user stated. On failure there is nothing to clear. */
bool settings_find(Capture *capture, const char *const *channels, const Framing *given,
                   Settings *settings, Error *error);
void settings_clear(Settings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Settings, settings_clear)
