/* What the dialogue itself says of an event: the rules that its steps meet and break, and
 * `unexpected` where it has none. Each is about the Ledger's Tracker. Nothing here fails. */
#pragma once

#include "conformance/engine/checks/ledger.h"

/* Counts the rules that the Tracker's choice meets. */
void credit_steps(Ledger *ledger);

/* For a choice that is not legal. */
const Check *charged_check(Tracker *tracker, const Choice *choice);
void charge_choice(Ledger *ledger, const Choice *choice, Judgement judgement);

/* Charges the role that the dialogue has long been waiting for, if there is one. */
void charge_hanging(Ledger *ledger, Time end);
/* The character at hand is faulty, and no rule has said so. */
void charge_faulty_character(Ledger *ledger);
