/* For a source that cannot show a BREAK: the states that the line would be in, had one come in a
 * pause. They are followed for as long as they are legal and differ from the judged state.
 *
 * A zeroed UnseenBreaks is ready. It owns copies of Trackers, and must be cleared before the first
 * Tracker is freed. Nothing here fails. */
#pragma once

#include "conformance/engine/state/tracker.h"

enum { UNSEEN_BREAK_LIMIT = 8 };

typedef struct {
    Tracker *trackers[UNSEEN_BREAK_LIMIT]; /* the oldest first */
    int count;
} UnseenBreaks;

void unseen_breaks_clear(UnseenBreaks *unseen);

/* `judged` has not had the event yet, and is left as it is. Returns whether the event is legal
 * after some BREAK, just before it or earlier. */
bool unseen_breaks_take(UnseenBreaks *unseen, Tracker *judged, const Event *event);

/* Whether the event is legal from some line that may have sent it. The Tracker is left as it is. */
bool tracker_allows(Tracker *tracker, const Event *event);
