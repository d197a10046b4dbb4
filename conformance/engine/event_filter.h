/* Prepares a decoder's events for the branches. It drops echoes, glitches and what is not surely a
 * character, and decides from the capture's opening whether the line was idle. It borrows the
 * Branches, and cannot fail. */
#pragma once

#include "conformance/engine/branches.h"

typedef struct Intake Intake;

typedef struct {
    int source_of_plan[SOURCE_LIMIT];
    int echoed; /* the line whose characters also come back on the other, or -1 */
} IntakeSetup;

/* What the capture's opening looked like. */
typedef struct {
    bool decided;
    bool quiet;     /* it could have been idle */
    bool plausible; /* and it went on as a dialogue opens */
    bool idle;      /* so it was taken to be */
    bool lost_samples;
} Outset;

Intake *intake_new(Branches *branches, const IntakeSetup *setup, Start start);
void intake_free(Intake *intake);

void intake_event(void *intake, const Event *event); /* an EventHandler */

/* No event starts before `time` any more. Returns how far the branches have been brought. */
Time intake_advance(Intake *intake, Time time);
void intake_finish(Intake *intake, Time end);

const Outset *intake_outset(const Intake *intake);
