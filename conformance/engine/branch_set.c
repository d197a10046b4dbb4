#include "conformance/engine/branch_set.h"

#include <string.h>

/* When every state has a finding, what follows may still tell which is true, for this many events;
 * and no state keeps more findings than this waiting. */
enum { PATIENCE = 8, WAITING_LIMIT = 32 };

/* Whether only the messages themselves tell who sent them. */
static bool is_told_by_messages(const Branches *branches)
{
    return branches->first->view.one_wire && branches->first->suite->messages.lines;
}

/* A state that needs more faults is dropped for its twin, if nothing else speaks for it. Joining
 * the two would only forget what the twin knows. But fewer faults are no ground for blaming another
 * party, where that can be helped. */
static bool is_outdone(const Branches *branches, const Branch *branch, const Branch *twin)
{
    const Suite *suite = branch->tracker->suite;
    bool one_wire = branch->tracker->view.one_wire, by_messages = is_told_by_messages(branches);
    unsigned cost =
        pending_cost(&branch->pending) + (by_messages && branch->far_fetched && !twin->far_fetched);
    if (cost <= pending_cost(&twin->pending))
        return false;
    bool blames_no_other =
        !(pending_roles(&twin->pending, suite) & ~pending_roles(&branch->pending, suite));
    if (by_messages)
        return blames_no_other || cost > pending_cost(&twin->pending) + 2 * COST_OF_FAIL ||
               pending_covers(&branch->pending, &twin->pending, suite);
    return one_wire || ((branch->far_fetched || branches->opening) && blames_no_other);
}

void set_add(Branches *branches, Branch *branch)
{
    GPtrArray *next = branches->next;
    for (guint i = 0; i < next->len; i++) {
        Branch *twin = branch_at(next, i);
        if (memcmp(twin->tracker->world.modes, branch->tracker->world.modes, MACHINE_LIMIT) != 0)
            continue;
        if (is_outdone(branches, branch, twin)) {
            branch_free(branch);
        } else if (is_outdone(branches, twin, branch)) {
            branch_free(twin);
            next->pdata[i] = branch;
        } else {
            branch_join(twin, branch);
        }
        return;
    }
    branches->overflowed |= next->len == BRANCH_LIMIT;
    if (next->len == BRANCH_LIMIT)
        branch_free(branch);
    else
        g_ptr_array_add(next, branch);
}

/* Counts through the combinations of states, from the first ones. False after the last. */
static bool next_modes(const Suite *suite, uint8_t *modes)
{
    for (int machine = 0; machine < suite->machine_count; machine++) {
        uint64_t reachable = suite->machines[machine].reachable;
        uint64_t later = reachable & ~(UINT64_MAX >> (MODE_LIMIT - 1 - modes[machine]));
        modes[machine] = (uint8_t)__builtin_ctzll(later ? later : reachable);
        if (modes[machine] != suite->first_modes[machine])
            return true;
    }
    return false;
}

void set_add_everywhere(Branches *branches, Branch *branch)
{
    const Suite *suite = branch->tracker->suite;
    uint8_t modes[MACHINE_LIMIT];
    memcpy(modes, suite->first_modes, sizeof modes);
    tracker_forget_state(branch->tracker);
    do {
        Branch *supposed = branch_copy(branch);
        tracker_suppose(supposed->tracker, modes);
        set_add(branches, supposed);
    } while (!branches->overflowed && next_modes(suite, modes));
    branch_free(branch);
}

unsigned set_least_cost(const GPtrArray *branches)
{
    unsigned least = UINT_MAX;
    for (guint i = 0; i < branches->len; i++)
        least = MIN(least, pending_cost(&branch_at(branches, i)->pending));
    return least;
}

/* On one wire, a sender is presumed who leaves the least to have gone wrong. */
static void drop_costlier(Branches *branches)
{
    unsigned least = set_least_cost(branches->now);
    guint likeliest = 0;
    while (pending_cost(&branch_at(branches->now, likeliest)->pending) > least)
        likeliest++;
    const Branch *twin = branch_at(branches->now, likeliest);
    for (guint i = branches->now->len; i-- > 0;)
        if (is_outdone(branches, branch_at(branches->now, i), twin))
            branch_free(g_ptr_array_steal_index(branches->now, i));
    branches->shared->divided = branches->now->len > 1;
}

void set_settle(Branches *branches)
{
    Ledger *ledger = &branches->shared->ledger;
    if (is_told_by_messages(branches))
        drop_costlier(branches);
    Branch *first = branch_at(branches->now, 0);
    for (guint i = 1; i < branches->now->len; i++) {
        Branch *other = branch_at(branches->now, i);
        pending_join(&first->pending, &other->pending, first->tracker->suite);
        pending_clear(&other->pending);
        other->far_fetched = false;
    }
    first->far_fetched = false;
    ledger->tracker = first->tracker;
    pending_commit(&first->pending, ledger);
    branches->all_wrong = 0;
}

/* What was pending may have been excused by a state that was left out, so it is dropped. */
static void go_blind(Branches *branches)
{
    while (branches->now->len > 1)
        branch_free(g_ptr_array_steal_index(branches->now, branches->now->len - 1));
    Branch *branch = branch_at(branches->now, 0);
    pending_clear(&branch->pending);
    branch->watch_count = 0;
    branch->tracker->blind = true;
    tracker_forget_state(branch->tracker);
}

void set_turn(Branches *branches)
{
    GPtrArray *now = branches->next;
    branches->next = branches->now;
    branches->now = now;
    g_ptr_array_set_size(branches->next, 0);
    if (branches->overflowed && !branch_at(now, 0)->tracker->blind)
        go_blind(branches);
    unsigned fewest = UINT_MAX, most = 0;
    for (guint i = 0; i < now->len; i++) {
        fewest = MIN(fewest, pending_cost(&branch_at(now, i)->pending));
        most = MAX(most, pending_fault_count(&branch_at(now, i)->pending));
    }
    branches->all_wrong = fewest ? MAX(1, branches->all_wrong + !branches->in_message) : 0;
    /* Two readings of a message that are as good may be told apart by the next. */
    unsigned patience = PATIENCE;
    if (branches->all_wrong > PATIENCE && is_told_by_messages(branches)) {
        drop_costlier(branches);
        patience += 2;
    }
    if (now->len == 1 || branches->all_wrong > patience ||
        (most > WAITING_LIMIT && (!branches->in_message || most > MESSAGE_SIZE_LIMIT / 8)))
        set_settle(branches);
    branches->shared->divided = now->len > 1;
    const Tracker *tracker = branch_at(now, 0)->tracker;
    if (now->len == 1 && !tracker->blind) {
        branches->opening = 0;
        branches->known_from = MIN(branches->known_from, llround(tracker->clock));
    }
}
