/* Whose fault an occasion is, and whether it is entered now or is pending. */
#include "conformance/engine/checks/pending.h"

/* Format 1 knows no excuses. */
static void apportion_blame(Ledger *ledger, Judgement *judgement, Occasion *occasion)
{
    const Suite *suite = ledger->result->suite;
    const Check *check = occasion->check;
    const Requirement *rule = &suite->requirements.items[check->requirement];
    if (suite->format == 1 || (rule->about_signal && check->form != FORM_STEP))
        return;
    if (!rule->advised && !occasion->only_warns && !rule->waiver)
        ledger->at_fault |= 1U << rule->line;
    if (ledger->excused >> rule->line & 1 && !rule->reaction) {
        *judgement = UNDECIDED;
        occasion->doubt = "it may be a reaction to the other party's fault";
    }
}

void ledger_record(Ledger *ledger, Judgement judgement, const Occasion *occasion)
{
    Occasion own = *occasion;
    ledger->occasions++;
    if (judgement == BROKEN)
        apportion_blame(ledger, &judgement, &own);
    if (ledger->pending)
        pending_add(ledger->pending, ledger, judgement, &own);
    else
        ledger_enter(ledger, judgement, &own);
}

void ledger_call_off(Ledger *ledger, const Check *check)
{
    if (ledger->pending)
        pending_call_off(ledger->pending, check);
    else
        ledger->result->outcomes[check->requirement].called_off++;
}
