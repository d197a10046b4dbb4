/* The checks that the event at hand decides by itself: require, allow, forbid and measure. Nothing
 * is kept between events, and nothing fails. */
#pragma once

#include "conformance/engine/checks/ledger.h"

/* Call it once the check's guard has passed, with world->close_call as the guard left it. */
void judge_instant(Ledger *ledger, const Check *check);

/* For a check of any form whose condition failed by a close call, on a source that blurs time. */
void judge_if_it_applied(Ledger *ledger, const Check *check);
