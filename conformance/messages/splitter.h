/* Finds where messages end. It holds each line's characters until it knows, and then hands on a
 * MessageEvent and the characters after it, all in time order with the other events. A message that
 * the capture cut has only its characters. It borrows the Suite, and cannot fail. */
#pragma once

#include "conformance/engine/state/tracker.h"
#include "decoders/decoder.h"

typedef struct Splitter Splitter;

/* NULL, if the suite has no messages. With `from_idle`, the first character begins one. */
Splitter *splitter_new(const Suite *suite, const View *view, bool from_idle, EventHandler *handler,
                       void *context);
void splitter_free(Splitter *splitter);

/* Its `channel` is a source, or SHARED_WIRE. */
void splitter_event(Splitter *splitter, const Event *event);
/* No event starts before `time` any more. Returns the time up to which all have been handed on. */
Time splitter_advance(Splitter *splitter, Time time);
/* When silence would next end a message, or TIME_NEVER. */
Time splitter_deadline(const Splitter *splitter);
void splitter_finish(Splitter *splitter, Time end);
