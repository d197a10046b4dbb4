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
        occasion->excused = true;
        occasion->doubt = "it may be a reaction to the other party's fault";
    }
}

static void file_occasion(Ledger *ledger, Judgement judgement, const Occasion *occasion)
{
    if (ledger->pending)
        pending_add(ledger->pending, ledger, judgement, occasion);
    else
        ledger_enter(ledger, judgement, occasion);
}

/* On one wire a faulty character may be two that collided, whoever's turn it was. Nor does anything
 * tell whose a message is that has neither a kind's form nor its check value. */
static bool has_no_known_sender(const Ledger *ledger, const Check *check)
{
    const Suite *suite = ledger->result->suite;
    const World *world = &ledger->tracker->world;
    if (!ledger->tracker->view.one_wire || suite->format == 1 || check->form == FORM_STEP)
        return false;
    if (world->message)
        return check->form < FORM_REPLY && !world->fields->valid && !world->fields->well_formed;
    return suite->requirements.items[check->requirement].about_signal &&
           world->event->kind == EVENT_CHAR && world->event->flags & (FAULT_PARITY | FAULT_FRAMING);
}

static void charge_either_sender(Ledger *ledger, const Occasion *occasion)
{
    const Suite *suite = ledger->result->suite;
    const Requirement *rule = &suite->requirements.items[occasion->check->requirement];
    Occasion own = *occasion;
    own.doubt = "on one wire, the sender cannot be told here";
    for (own.check = suite->checks.items; own.check < suite->checks.items + suite->checks.count;
         own.check++)
        if (own.check->written == occasion->check->written)
            file_occasion(ledger, UNDECIDED, &own);
    if (rule->waiver)
        return;
    g_autoptr(GString) what = g_string_new(NULL);
    g_string_printf(what, "one side breaks %s: ", rule->id);
    wording_append(what, occasion->check->what, &ledger->tracker->world, suite->names);
    own = *occasion;
    own.what = what->str;
    own.check = suite->unexpected[SHARED_WIRE];
    own.only_warns |= rule->advised;
    file_occasion(ledger, BROKEN, &own);
}

void ledger_record(Ledger *ledger, Judgement judgement, const Occasion *occasion)
{
    Occasion own = *occasion;
    ledger->occasions++;
    ledger->unmet += judgement != MET;
    if (judgement == BROKEN && has_no_known_sender(ledger, own.check)) {
        charge_either_sender(ledger, &own);
        return;
    }
    if (judgement == BROKEN)
        apportion_blame(ledger, &judgement, &own);
    file_occasion(ledger, judgement, &own);
}

void ledger_call_off(Ledger *ledger, const Check *check)
{
    if (ledger->pending)
        pending_call_off(ledger->pending, check);
    else
        ledger->result->outcomes[check->requirement].called_off++;
}
