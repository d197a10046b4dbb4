/* Decides which channels of a capture to decode and how, from what the user said and, for the
 * rest, from the capture's opening. Call it before reading; it selects the channels. */
#pragma once

#include "decoders/decoder.h"

typedef struct {
    GArray *plans;    /* of ChannelPlan */
    GPtrArray *notes; /* for the user: what was found, and how sure that is */
} Survey;

/* `channels` are names, NULL-terminated; NULL for every channel that carries a line. `given` holds
 * what the user stated. On failure there is nothing to clear. */
bool survey_capture(Capture *capture, const char *const *channels, const Framing *given,
                    Survey *survey, Error *error);
void survey_clear(Survey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, survey_clear)
