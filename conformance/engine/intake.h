/* Prepares a decoder's events for a tracker. It drops echoes, glitches and what is not surely a
 * character, decides from the capture's opening whether the line was idle, and on one wire has the
 * tracker say who sent what. It borrows the Tracker, and cannot fail. */
#pragma once

#include "conformance/engine/tracker.h"

typedef struct Intake Intake;

enum { SHARED_WIRE = SOURCE_LIMIT }; /* in place of a source */

typedef struct {
    int source_of_plan[SOURCE_LIMIT];
    int echoed; /* the line whose characters also come back on the other, or -1 */
    /* Told when samples were lost, just before the state is forgotten; may be NULL. */
    void (*lost)(void *context, Time time);
    void *context;
} IntakeSetup;

Intake *intake_new(Tracker *tracker, const IntakeSetup *setup);
void intake_free(Intake *intake);

void intake_event(void *intake, const Event *event); /* an EventHandler */

/* No event starts before `time` any more. Returns how far the tracker has been brought. */
Time intake_advance(Intake *intake, Time time);
void intake_finish(Intake *intake, Time end);

bool intake_started_idle(const Intake *intake);
