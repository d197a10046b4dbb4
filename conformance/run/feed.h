/* Reads and decodes a capture for the judge, a parcel of events at a time. A long file is decoded
 * ahead on another thread, so the capture and the recorder are the Feed's until its last parcel. */
#pragma once

#include "conformance/run/tap.h"
#include "decoders/recorder.h"

typedef struct Feed Feed;

typedef struct {
    GArray *events;
    Time complete;     /* every event before this has been given */
    Time horizon;      /* how far the capture has been read */
    ReadStatus status; /* anything but READ_MORE is the last parcel */
    bool unrecorded;   /* the recorder failed, which also makes it the last */
    Error error;       /* of that, or of the damage */
} Parcel;

/* Lent each batch as it is read, perhaps on the other thread. */
typedef void BatchHandler(void *context, const Batch *batch);

/* `recorder` and `on_batch` may be NULL. The recorder is finished with the capture. */
Feed *feed_new(Capture *capture, const Tap *tap, Recorder *recorder, BatchHandler *on_batch,
               void *context);

/* Only after the last parcel. */
void feed_free(Feed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Feed, feed_free)

/* Valid until the next call. In the last, `complete` is where a character that the end cut off
 * began. */
const Parcel *feed_next(Feed *feed);

const Decoder *feed_decoder(const Feed *feed);
