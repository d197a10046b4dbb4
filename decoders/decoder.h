/* Turns batches of signals into line events, merged across channels in time order. The events do
 * not depend on where the batches were cut. The Decoder copies what it is given, and cannot fail.
 */
#pragma once

#include "capture/capture.h"
#include "decoders/baudot.h"
#include "decoders/framing/quality.h"

typedef struct Decoder Decoder;

/* How to read one channel of the capture. No channel may have two plans. */
typedef struct {
    int channel;
    bool is_lead;    /* only `inverted` matters then */
    Framing framing; /* for bytes, `baud` may be unknown */
    bool has_breaks; /* by its protocol, so a long space is not taken for an undriven bus */
} ChannelPlan;

/* The event is only lent. */
typedef void EventHandler(void *context, const Event *event);

Decoder *decoder_new(const CaptureInfo *info, const ChannelPlan *plans, size_t count,
                     EventHandler *handler, void *context);
void decoder_free(Decoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Decoder, decoder_free)

/* Shows it the batches of capture_preview, to learn whether bytes have their parity bit, and
 * whether a line falls to space when no one drives it. */
void decoder_preview(Decoder *decoder, const GPtrArray *batches);

/* How five-bit lines print, if not as ITA2. */
void decoder_set_baudot(Decoder *decoder, Baudot baudot);

/* Returns the time before which every event has now been handed over. */
Time decoder_feed(Decoder *decoder, const Batch *batch);

/* Hands over the rest. Returns the capture's end, or the start of a character that it cut off. */
Time decoder_finish(Decoder *decoder);

const Quality *decoder_quality(const Decoder *decoder, size_t plan);
