/* One state that the line may be in, with the obligations that are open in it and what has been
 * found there. It applies the suite's rules; engine/branches.h chooses its steps.
 * A Branch owns its Tracker, borrows the BranchContext, and cannot fail. */
#pragma once

#include "conformance/engine/checks/pending.h"
#include "conformance/engine/checks/watch.h"
#include "conformance/engine/state/guard_index.h"

/* What all the branches of one dialogue share. */
typedef struct {
    Ledger ledger;
    GuardIndex *checks;
    bool divided; /* there is more than one, so what each finds is pending */
} BranchContext;

typedef struct {
    BranchContext *shared;
    Tracker *tracker;
    Watch *watches;
    size_t watch_count, watch_room;
    double next_deadline;
    Pending pending;
    uint32_t excused;       /* see Ledger */
    bool far_fetched;       /* it needs a fault that another start would not */
    const Step *last_fault; /* taken again at once, it is the same fault */
    Time last_fault_end;
} Branch;

/* In intervals: a pause that ends a run of illegal characters. */
#define RUN_PAUSE 2.0

Branch *branch_new(BranchContext *shared, Tracker *tracker);
Branch *branch_copy(const Branch *branch);
void branch_free(Branch *branch);
/* `other` is in the same modes, and is freed. */
void branch_join(Branch *branch, Branch *other);

/* Which checks see the event at hand. */
typedef enum { EVERY_CHECK, SIGNAL_CHECKS, STATELESS_CHECKS } Scrutiny;

/* Judges the Tracker's event or timer and its choice, before it is completed. */
void branch_judge(Branch *branch, Scrutiny scrutiny);
/* Records the fault in that choice: a step that breaks a rule, or the lack of any. */
void branch_charge(Branch *branch, const Choice *choice, Judgement judgement);
/* The check that it would be charged to. */
const Check *branch_charged_check(const Branch *branch, const Choice *choice);
/* What the other parties do next may be a reaction to this role's fault. */
void branch_excuse_others(Branch *branch, int role);

void branch_pass_deadlines(Branch *branch, Time time);
/* Ends the open obligations: the dialogue cannot be followed past `time`. */
void branch_call_off(Branch *branch, Time time);
/* The same at the end of the capture, which may leave the dialogue hanging. */
void branch_finish(Branch *branch, Time end);
