/* Connects a capture's channels to a suite's lines and leads, and looks at its opening for the
 * mistakes that would otherwise come out as hundreds of failures: the wrong speed or polarity,
 * swapped lines, an echo. Call it before reading the capture; it selects the channels.
 * The caller frees the Tap with tap_clear, whatever tap_connect returned. */
#pragma once

#include "conformance/engine/event_filter.h"
#include "conformance/run/profile.h"
#include "decoders/decoder.h"
#include "decoders/placing/placer.h"

typedef struct {
    ChannelPlan plans[SOURCE_LIMIT]; /* the data lines first */
    size_t count;
    FilterSetup setup;
    View view;
    bool undirected;  /* a byte source's tx and rx were not mapped, and may be either way round */
    GPtrArray *notes; /* for the user */
} Tap;

bool tap_connect(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile,
                 Error *error);
void tap_clear(Tap *tap);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tap, tap_clear)

/* A decoder for the tap, which has seen the capture's opening. */
static inline Decoder *tap_decoder(const Tap *tap, Capture *capture, EventHandler *handler,
                                   void *context)
{
    Decoder *decoder = decoder_new(capture_info(capture), tap->plans, tap->count, handler, context);
    decoder_preview(decoder, capture_preview(capture, 0, 0));
    return decoder;
}

/* What its events pass through on their way to a judge. */
static inline Placer *tap_placer(const Tap *tap, const Capture *capture, EventHandler *handler,
                                 void *context)
{
    return placer_new(capture_info(capture), tap->plans, tap->count, tap->setup.echoed >= 0,
                      handler, context);
}

/* The two halves of tap_connect. */
bool tap_map(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile, Error *error);
bool tap_preflight(Tap *tap, const Suite *suite, Capture *capture, const Profile *profile,
                   Error *error);
/* Reads as much of the opening as the second looks at. */
void tap_preview(Capture *capture);
