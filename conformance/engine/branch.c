#include "conformance/engine/branch.h"

#include "conformance/engine/checks/charges.h"
#include "conformance/engine/checks/instant.h"

#include <string.h>

/* A buffered fill may have a second Watch begin before the first has ended. */
enum { WATCHES_PER_CHECK = 3 };

Branch *branch_new(BranchContext *shared, Tracker *tracker)
{
    Branch *branch = g_new(Branch, 1);
    *branch = (Branch){.shared = shared, .tracker = tracker, .next_deadline = INFINITY};
    return branch;
}

Branch *branch_copy(const Branch *branch)
{
    Branch *copy = g_memdup2(branch, sizeof *branch);
    copy->tracker = tracker_copy(branch->tracker);
    copy->watch_room = branch->watch_count;
    copy->watches = g_memdup2(branch->watches, branch->watch_count * sizeof(Watch));
    copy->pending = pending_copy(&branch->pending);
    return copy;
}

void branch_free(Branch *branch)
{
    if (!branch)
        return;
    tracker_free(branch->tracker);
    pending_clear(&branch->pending);
    g_free(branch->watches);
    g_free(branch);
}

static Ledger *open_ledger(Branch *branch)
{
    Ledger *ledger = &branch->shared->ledger;
    ledger->tracker = branch->tracker;
    ledger->pending = branch->shared->divided ? &branch->pending : NULL;
    ledger->excused = branch->excused;
    ledger->at_fault = 0;
    return ledger;
}

void branch_excuse_others(Branch *branch, int role)
{
    /* A fault that is only supposed excuses nothing. */
    if (!branch->far_fetched && role < branch->tracker->suite->line_count)
        branch->excused |= ((1U << branch->tracker->suite->line_count) - 1) & ~(1U << role);
}

static void close_ledger(Branch *branch)
{
    for (uint32_t roles = branch->shared->ledger.at_fault; roles; roles &= roles - 1)
        branch_excuse_others(branch, __builtin_ctz(roles));
}

static const WatchKind *kind_of(const Check *check)
{
    static const WatchKind *const kinds[] = {&reply_watch, &silence_watch, &fill_watch,
                                             &margin_watch};
    return kinds[check->form - FORM_REPLY];
}

static void remove_watch(Branch *branch, size_t index)
{
    if (!branch->watches[index].judged)
        ledger_call_off(&branch->shared->ledger, branch->watches[index].check);
    memmove(&branch->watches[index], &branch->watches[index + 1],
            (--branch->watch_count - index) * sizeof(Watch));
}

/* How things stood before a Watch had its turn. */
typedef struct {
    bool guessing;
    uint32_t excused;
    uint64_t occasions;
} Turn;

/* A Watch that began under a guess at the sender, or under the other party's fault, proves as
 * little as one that ends under one. */
static Turn begin_turn(Branch *branch, Watch *watch)
{
    Ledger *ledger = &branch->shared->ledger;
    Turn turn = {branch->tracker->guessing, ledger->excused, ledger->occasions};
    int role = branch->tracker->suite->requirements.items[watch->check->requirement].line;
    watch->guessed = branch->tracker->guessing |= watch->guessed;
    watch->excused |= ledger->excused >> role & 1;
    ledger->excused |= (uint32_t)watch->excused << role;
    return turn;
}

static void end_turn(Branch *branch, Watch *watch, Turn turn)
{
    Ledger *ledger = &branch->shared->ledger;
    watch->judged |= ledger->occasions != turn.occasions;
    branch->tracker->guessing = turn.guessing;
    ledger->excused = turn.excused;
}

static bool run_watch(Branch *branch, Watch *watch, bool (*action)(Watch *watch, Ledger *ledger))
{
    Turn turn = begin_turn(branch, watch);
    bool goes_on = action(watch, &branch->shared->ledger);
    end_turn(branch, watch, turn);
    if (goes_on)
        branch->next_deadline = MIN(branch->next_deadline, watch->deadline);
    return goes_on;
}

static void end_watch(Branch *branch, size_t index,
                      void (*action)(Watch *watch, Ledger *ledger, Time time), Time time)
{
    Watch *watch = &branch->watches[index];
    if (action) {
        Turn turn = begin_turn(branch, watch);
        action(watch, &branch->shared->ledger, time);
        end_turn(branch, watch, turn);
    }
    remove_watch(branch, index);
}

void branch_pass_deadlines(Branch *branch, Time time)
{
    while (branch->next_deadline < (double)time) {
        double due = branch->next_deadline;
        branch->next_deadline = INFINITY;
        open_ledger(branch);
        for (size_t i = 0; i < branch->watch_count; i++) {
            Watch *watch = &branch->watches[i];
            if (watch->deadline > due)
                branch->next_deadline = MIN(branch->next_deadline, watch->deadline);
            else if (!run_watch(branch, watch, kind_of(watch->check)->expire))
                remove_watch(branch, i--);
        }
        close_ledger(branch);
    }
}

void branch_call_off(Branch *branch, Time time)
{
    branch_pass_deadlines(branch, time);
    open_ledger(branch);
    while (branch->watch_count) {
        const Watch *watch = branch->watches;
        end_watch(branch, 0, watch->guessed ? NULL : kind_of(watch->check)->cut_off, time);
    }
}

void branch_finish(Branch *branch, Time end)
{
    branch_call_off(branch, end);
    charge_hanging(open_ledger(branch), end);
}

static void show_watches(Branch *branch)
{
    const World *world = &branch->tracker->world;
    for (size_t i = 0; i < branch->watch_count; i++) {
        Watch *watch = &branch->watches[i];
        const WatchKind *kind = kind_of(watch->check);
        if (!watch->ending && triggered(watch->check->unless, world))
            end_watch(branch, i--, kind->overtaken, world->event->time);
        else if (!run_watch(branch, watch, kind->event))
            remove_watch(branch, i--);
    }
}

/* An open demand stands, and is not renewed by asking again; but a second fill or stimulus takes
 * the place of the first. */
static bool make_way(Branch *branch, const Check *check)
{
    size_t open = 0;
    for (size_t i = 0; i < branch->watch_count; i++) {
        const Watch *watch = &branch->watches[i];
        if (watch->check != check)
            continue;
        if (check->form <= FORM_SILENCE && !watch->overdue)
            return false;
        if (!watch->ending || ++open == WATCHES_PER_CHECK)
            end_watch(branch, i--, watch->overdue ? kind_of(check)->overtaken : NULL,
                      branch->tracker->world.event->time);
    }
    return true;
}

static void begin_watch(Branch *branch, const Check *check)
{
    Tracker *tracker = branch->tracker;
    World *world = &tracker->world;
    Ledger *ledger = &branch->shared->ledger;
    double since = check->since ? evaluate(check->since, world) : world->slots[FACT_END];
    /* A timer may have fired at any time, if it is not known when it was started. */
    if (isnan(since) || (!check->since &&
                         tracker->earliest_now < (double)world->event->time - world->uncertainty)) {
        ledger_call_off(ledger, check);
        return;
    }
    if (!(fabs(since) <= (double)(TIME_LIMIT + DAY)) || !make_way(branch, check))
        return;
    if (branch->watch_count == branch->watch_room)
        branch->watches =
            g_renew(Watch, branch->watches, branch->watch_room = 2 * branch->watch_room + 2);
    Watch *watch = &branch->watches[branch->watch_count++];
    *watch = (Watch){.check = check,
                     .trigger = *world->event,
                     .since = check->since ? llround(since) : world->event->end,
                     .deadline = INFINITY,
                     .memory = &ledger->memories[check - tracker->suite->checks.items]};
    if (check->since)
        watch->trigger.doubt = expression_doubt(world->doubts, check->since, world);
    for (const Trigger *subject = check->subject; subject; subject = subject->next)
        if (subject->sources & tracker->view.polled)
            watch->unreported = tracker->view.poll_period;
    if (!run_watch(branch, watch, kind_of(check)->begin))
        remove_watch(branch, branch->watch_count - 1);
}

static bool is_under(Scrutiny scrutiny, const Check *check, const Suite *suite)
{
    return scrutiny == STATELESS_CHECKS
               ? check->stateless
               : suite->requirements.items[check->requirement].about_signal;
}

static void try_checks(Branch *branch, Scrutiny scrutiny)
{
    Ledger *ledger = &branch->shared->ledger;
    const Suite *suite = branch->tracker->suite;
    World *world = &branch->tracker->world;
    for (const Candidate *c = guard_index_for(branch->shared->checks, world);
         c->index != CANDIDATES_END; c++) {
        const Check *check = &suite->checks.items[c->index];
        if (scrutiny != EVERY_CHECK && !is_under(scrutiny, check, suite))
            continue;
        if (world->event->flags & (EVENT_UNORDERED | EVENT_PERHAPS_BREAK) &&
            order_bears_on(suite, check, world->event->flags))
            continue;
        world->close_call = false;
        if (!is_true(candidate_fits(c, &check->guard, world))) {
            if (world->close_call && world->doubts)
                judge_if_it_applied(ledger, check);
            continue;
        }
        /* Too little fill for any layout can be seen without one. */
        if (check->needs && !ledger_can_see(ledger, check) &&
            !(check->form == FORM_FILL && suite->format > 1 && check->value->uses & USES_MEMORY))
            continue;
        if (check->form >= FORM_REPLY)
            begin_watch(branch, check);
        else
            judge_instant(ledger, check);
    }
}

void branch_judge(Branch *branch, Scrutiny scrutiny)
{
    Tracker *tracker = branch->tracker;
    Ledger *ledger = open_ledger(branch);
    bool faulty = scrutiny == SIGNAL_CHECKS;
    uint64_t unmet = ledger->unmet;
    scrutiny = tracker->blind ? STATELESS_CHECKS : scrutiny;
    if (scrutiny == EVERY_CHECK) {
        show_watches(branch);
        credit_steps(ledger);
    }
    try_checks(branch, scrutiny);
    if (faulty && ledger->unmet == unmet)
        charge_faulty_character(ledger);
    close_ledger(branch);
}

void branch_charge(Branch *branch, const Choice *choice, Judgement judgement)
{
    const Event *event = branch->tracker->world.event;
    bool runs_on = choice->fault && choice->fault == branch->last_fault &&
                   (double)(event->time - branch->last_fault_end) <=
                       RUN_PAUSE * branch->tracker->suite->interval;
    Ledger *ledger = open_ledger(branch);
    branch->last_fault = judgement == BROKEN ? choice->fault : NULL;
    branch->last_fault_end = event->end;
    if (!runs_on)
        charge_choice(ledger, choice, judgement);
    close_ledger(branch);
}

const Check *branch_charged_check(const Branch *branch, const Choice *choice)
{
    return charged_check(branch->tracker, choice);
}

static bool is_same_watch(const Watch *a, const Watch *b)
{
    for (int i = 0; i < CAPTURE_LIMIT; i++)
        if (a->matcher.captured[i] != b->matcher.captured[i])
            return false;
    return a->check == b->check && a->since == b->since && a->count == b->count &&
           a->maybe == b->maybe && a->matcher.next == b->matcher.next && a->min == b->min &&
           a->max == b->max && a->overdue == b->overdue && a->ending == b->ending &&
           a->optional == b->optional;
}

void branch_join(Branch *branch, Branch *other)
{
    open_ledger(branch);
    for (size_t i = 0; i < branch->watch_count; i++) {
        size_t twin = 0;
        while (twin < other->watch_count &&
               !is_same_watch(&branch->watches[i], &other->watches[twin]))
            twin++;
        if (twin == other->watch_count)
            remove_watch(branch, i--);
        else
            branch->watches[i].excused |= other->watches[twin].excused;
    }
    tracker_join(branch->tracker, other->tracker);
    unsigned cost = pending_cost(&branch->pending), other_cost = pending_cost(&other->pending);
    branch->excused =
        (cost <= other_cost ? branch->excused : 0) | (other_cost <= cost ? other->excused : 0);
    pending_join(&branch->pending, &other->pending, branch->tracker->suite);
    branch->far_fetched &= other->far_fetched;
    branch_free(other);
}
