/* With start=auto no fail rests on the line having been idle. This judges the capture's opening a
 * second time as if it had been, to tell the user what that would have failed.
 * It borrows the Suite, and cannot fail. */
#pragma once

#include "conformance/engine/judge.h"

typedef struct FromIdle FromIdle;

/* NULL, which the others accept, if the suite's start is not in doubt. */
FromIdle *from_idle_new(const Suite *suite, const View *view, const FilterSetup *setup);
void from_idle_free(FromIdle *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FromIdle, from_idle_free)

/* Call it after the main Judge has had the event. */
void from_idle_event(FromIdle *trial, const Event *event, const StartSeen *start_seen);

/* Notes, in the main Judge's Result, the rules that only fail from idle. If the capture opens as a
 * dialogue would, they become inconclusive too. */
void from_idle_finish(FromIdle *trial, Time end, const StartSeen *start_seen, Result *result);
