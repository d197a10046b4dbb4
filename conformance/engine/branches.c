#include "conformance/engine/branches.h"

#include "conformance/engine/branch_set.h"
#include "conformance/engine/state/choices.h"
#include "conformance/language/doubt.h"

/* After an unknown start, a state that meets an illegal event is still followed, as one fault, for
 * this many events. By then the states have met or parted for good. */
enum { OPENING_EVENTS = 64, CHOICE_LIMIT = 64 };

/* After this many faulty characters in a row the line may be in any state, and trying each
 * character in each state for the rest of them would cost a thousand times as much. */
enum { GARBLED_RUN = 32 };

static Branch *sole(const Branches *branches)
{
    return branch_at(branches->now, 0);
}

void branches_init(Branches *branches, BranchContext *shared, const Suite *suite, const View *view,
                   Listener *witness, void *context)
{
    *branches = (Branches){.shared = shared,
                           .first = tracker_new(suite, view, NULL, NULL),
                           .now = g_ptr_array_new(),
                           .next = g_ptr_array_new(),
                           .witness = witness,
                           .context = context,
                           .known_from = TIME_NEVER,
                           .straying = -1};
    branches->first->forks = suite->format > 1;
    for (int source = 0; source <= SHARED_WIRE; source++)
        branches->message_until[source] = INT64_MIN;
    g_ptr_array_add(branches->now, branch_new(shared, tracker_copy(branches->first)));
}

void branches_clear(Branches *branches)
{
    for (guint i = 0; i < branches->now->len; i++)
        branch_free(branch_at(branches->now, i));
    g_ptr_array_unref(branches->now);
    g_ptr_array_unref(branches->next);
    unseen_breaks_clear(&branches->unseen_breaks);
    tracker_free(branches->first);
}

static void suppose_any_state(Branches *branches)
{
    set_settle(branches);
    branches->shared->divided = true;
    for (guint i = 1; i < branches->now->len; i++)
        branch_free(branch_at(branches->now, i));
    if (sole(branches)->tracker->blind)
        set_add(branches, sole(branches));
    else
        set_add_everywhere(branches, sole(branches));
    set_turn(branches);
    branches->opening = OPENING_EVENTS;
}

void branches_begin(Branches *branches, bool idle)
{
    if (idle) {
        tracker_assume_idle(sole(branches)->tracker);
        branches->known_from = branches->first->view.start;
    } else if (branches->first->forks) {
        suppose_any_state(branches);
    }
}

static void witness(Branches *branches, Tracker *tracker)
{
    if (!tracker->firing)
        branches->senders |= 1U << tracker->world.source;
    if (!branches->witnessed)
        branches->witness(branches->context, tracker);
    branches->witnessed = true;
}

static bool is_at_rest(Tracker *tracker)
{
    for (int machine = 0; machine < tracker->suite->machine_count; machine++)
        if (tracker_waits_for(tracker, machine) >= 0)
            return false;
    return true;
}

/* Judges the presented event or timer with a choice that leads on, and completes it. */
static void follow(Branches *branches, Branch *branch, const Choice *choice)
{
    Tracker *tracker = branch->tracker;
    tracker_choose(tracker, choice);
    witness(branches, tracker);
    bool was_excused = branch->excused;
    if (choice->fault)
        branch_charge(branch, choice, BROKEN);
    branch_judge(branch, EVERY_CHECK);
    bool may_end = was_excused && !tracker->firing && !branches->in_message && !choice->fault &&
                   !branches->shared->ledger.at_fault;
    tracker_complete(tracker);
    if (may_end && is_at_rest(tracker))
        branch->excused = 0;
}

static int choices_for(Branches *branches, Tracker *tracker, Choice *choices)
{
    int count = find_choices(tracker, choices, CHOICE_LIMIT);
    branches->overflowed |= count > CHOICE_LIMIT;
    return MIN(count, CHOICE_LIMIT);
}

/* The presented event or timer is a fault, after which the line may be in any state. */
static void go_astray(Branch *branch, const Choice *choice, bool charged)
{
    Tracker *tracker = branch->tracker;
    const Check *check = branch_charged_check(branch, choice);
    if (charged)
        branch_charge(branch, choice, BROKEN);
    branch_excuse_others(branch, tracker->suite->requirements.items[check->requirement].line);
    branch_call_off(branch, tracker->world.event->time);
    tracker_choose(tracker, &(Choice){0});
    if (!tracker->firing)
        branch_judge(branch, STATELESS_CHECKS);
    tracker_complete(tracker);
}

/* Timers */

static void take_timer_choice(Branches *branches, Branch *branch, const Choice *choice,
                              GPtrArray *waiting)
{
    if (!choice_leads_on(choice)) {
        branch->far_fetched |= branches->now->len > 1;
        go_astray(branch, choice, true);
        set_add_everywhere(branches, branch);
        return;
    }
    if (choice->count)
        follow(branches, branch, choice);
    else
        tracker_withdraw(branch->tracker);
    g_ptr_array_add(waiting, branch);
}

/* The branch, and any that it forks into, go back to `waiting` for their next timer. */
static void fire(Branches *branches, Branch *branch, Timer *timer, Time time, GPtrArray *waiting)
{
    Choice choices[CHOICE_LIMIT];
    tracker_present_timer(branch->tracker, timer, time);
    branch_pass_deadlines(branch, branch->tracker->world.event->time);
    int count = choices_for(branches, branch->tracker, choices);
    branches->shared->divided |= count > 1;
    for (int i = count; i-- > 0;) {
        branches->witnessed = i > 0 || branches->next->len > 0;
        take_timer_choice(branches, i ? branch_copy(branch) : branch, &choices[i], waiting);
    }
}

static void run_timers(Branches *branches, Branch *branch, Time time, bool event_follows)
{
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    g_ptr_array_add(waiting, branch);
    for (int turns = 0; waiting->len; turns++) {
        branch = g_ptr_array_steal_index(waiting, waiting->len - 1);
        Tracker *tracker = branch->tracker;
        bool surely;
        Timer *timer = tracker_due(tracker, time, event_follows && tracker->forks, &surely);
        turns = timer && surely && timer->deadline > tracker->clock ? 0 : turns;
        if (!timer || turns >= TIMER_TURNS * (tracker->forks ? MACHINE_LIMIT : 1)) {
            branch_pass_deadlines(branch, time);
            set_add(branches, branch);
            continue;
        }
        if (!surely && timer->step->breaks && timer->earliest != timer->deadline) {
            timer->put_off = time;
            g_ptr_array_add(waiting, branch);
            continue;
        }
        if (!surely) {
            branch->pending.close_call |=
                !branches->shared->divided && timer->earliest == timer->deadline;
            branches->shared->divided = true;
            timer->put_off = time;
            g_ptr_array_add(waiting, branch_copy(branch));
        }
        fire(branches, branch, timer, time, waiting);
    }
}

static bool has_timer_due(const Branches *branches, Time time, bool event_follows)
{
    for (guint i = 0; i < branches->now->len; i++) {
        Tracker *tracker = branch_at(branches->now, i)->tracker;
        bool surely;
        if (tracker->next_deadline < (double)(time + tracker->view.uncertainty + tracker->slack) &&
            tracker_due(tracker, time, event_follows && tracker->forks, &surely))
            return true;
    }
    return false;
}

static void pass_time(Branches *branches, Time time, bool event_follows)
{
    bool has_timer = has_timer_due(branches, time, event_follows);
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        if (has_timer)
            run_timers(branches, branch, time, event_follows);
        else if (branch->next_deadline < (double)time)
            branch_pass_deadlines(branch, time);
    }
    if (has_timer)
        set_turn(branches);
}

void branches_advance(Branches *branches, Time time)
{
    pass_time(branches, time, false);
    /* On a quiet line nothing more will tell the states apart, and a finding should not wait. */
    double quiet = (double)time - sole(branches)->tracker->world.slots[FACT_LAST_END];
    if (branches->all_wrong && branches->first->view.live && quiet > (double)SECOND)
        set_settle(branches);
}

/* Faulty characters */

static void follow_substitutes(Branches *branches, Branch *branch)
{
    Tracker *tracker = branch->tracker;
    const Suite *suite = tracker->suite;
    Choice choices[CHOICE_LIMIT];
    for (size_t i = 0; i < suite->samples.count && branches->faulty_run <= GARBLED_RUN; i++) {
        tracker_substitute(tracker, suite->samples.items[i]);
        for (int count = choices_for(branches, tracker, choices); count-- > 0;) {
            if (!choice_leads_on(&choices[count]))
                continue;
            Branch *heard = branch_copy(branch);
            tracker_choose(heard->tracker, &choices[count]);
            tracker_complete(heard->tracker);
            set_add(branches, heard);
        }
    }
    tracker_substitute(tracker, SYMBOL_FAULTY);
    tracker_choose(tracker, &(Choice){0});
    tracker_complete(tracker);
    set_add(branches, branch);
}

static void take_faulty(Branches *branches, Branch *branch, const Event *event)
{
    Tracker *tracker = branch->tracker;
    Choice choices[CHOICE_LIMIT];
    tracker_present(tracker, event);
    world_set_symbol(&tracker->world, SYMBOL_FAULTY);
    const Choice *choice = &choices[choices_for(branches, tracker, choices) - 1];
    world_set_symbol(&tracker->world, event_symbol(event));
    if (choice_leads_on(choice) && !tracker->blind) {
        follow(branches, branch, choice);
        set_add(branches, branch);
        return;
    }
    tracker_choose(tracker, choice);
    witness(branches, tracker);
    branch_call_off(branch, event->time);
    branch_judge(branch, SIGNAL_CHECKS);
    branch_excuse_others(branch, event->channel);
    for (int i = 0; i < choice->count; i++)
        execute(choice->taken[i]->actions, &tracker->world);
    if (!tracker->world.message) {
        follow_substitutes(branches, branch);
        return;
    }
    /* It may have been any message, or none. */
    tracker_choose(tracker, &(Choice){0});
    tracker_complete(tracker);
    message_unref(g_steal_pointer(&tracker->world.last_message[event->channel]));
    set_add_everywhere(branches, branch);
}

/* The machines have judged its message. Where no state knows who sent that, each line may have. */
static void take_character_of_message(Branches *branches, Branch *branch, const Event *event)
{
    Tracker *tracker = branch->tracker;
    tracker_present(tracker, event);
    tracker_choose(tracker, &(Choice){0});
    witness(branches, tracker);
    branch_judge(branch, event_is_faulty(event) ? SIGNAL_CHECKS : EVERY_CHECK);
    tracker_complete(tracker);
}

static void take_in_every_branch(Branches *branches, const Event *event)
{
    Event own = *event;
    bool forked = false;
    for (guint i = 0; i < branches->now->len; i++)
        forked |=
            event->channel == SHARED_WIRE && branch_at(branches->now, i)->tracker->speaker < 0;
    branches->shared->divided |= forked;
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        int speaker = event->channel == SHARED_WIRE ? branch->tracker->speaker : event->channel;
        int last = speaker < 0 ? branch->tracker->suite->line_count - 1 : speaker;
        for (int line = MAX(speaker, 0); line <= last; line++) {
            Branch *taker = line < last ? branch_copy(branch) : branch;
            own.channel = (uint16_t)line;
            take_character_of_message(branches, taker, &own);
            if (forked)
                set_add(branches, taker);
        }
    }
    if (forked)
        set_turn(branches);
}

/* A message that the capture cut may have been any, from either side. Its first character is still
 * judged for when it came. */
static void take_cut_message(Branches *branches, const Event *event)
{
    for (guint i = 0; i < branches->now->len && !branches->in_cut_message; i++)
        branch_at(branches->now, i)->tracker->speaker = -1;
    take_in_every_branch(branches, event);
    if (branches->in_cut_message)
        return;
    for (guint i = 0; i < branches->now->len; i++) {
        branch_call_off(branch_at(branches->now, i), event->time);
        tracker_forget_messages(branch_at(branches->now, i)->tracker);
    }
    suppose_any_state(branches);
    branches->in_cut_message = true;
}

/* Whole events */

static bool is_sound_from(const Message *message, int line)
{
    return message && message->as_from[line].valid && message->as_from[line].well_formed;
}

/* The event as each line's that may have sent it. Returns how many. On one wire, a message that is
 * sound as some line's is not supposed to be another's fault. */
static int as_each_sender(const Suite *suite, const Event *event, MessageEvent *events)
{
    const Message *message = event_message(event);
    if (event->channel != SHARED_WIRE) {
        *events = (MessageEvent){*event, message};
        return 1;
    }
    bool some_sound = false;
    for (int line = 0; line < suite->line_count; line++)
        some_sound |= is_sound_from(message, line);
    int count = 0;
    for (int line = 0; line < suite->line_count; line++) {
        if (some_sound && !is_sound_from(message, line))
            continue;
        events[count] = (MessageEvent){*event, message};
        events[count++].event.channel = (uint16_t)line;
    }
    return count;
}

/* A choice, and whose event it takes. */
typedef struct {
    Choice choice;
    const Event *event;
} Way;

/* What one event makes of all the branches. */
typedef struct {
    Branches *branches;
    MessageEvent events[SOURCE_LIMIT];
    int sender_count;
    GArray *ways;     /* of the branch at hand */
    GPtrArray *stuck; /* the branches that it leads nowhere from */
} Pass;

static void find_ways(Pass *pass, Branch *branch)
{
    Choice choices[CHOICE_LIMIT];
    g_array_set_size(pass->ways, 0);
    for (int sender = 0; sender < pass->sender_count; sender++) {
        const Event *event = &pass->events[sender].event;
        tracker_present(branch->tracker, event);
        int count = choices_for(pass->branches, branch->tracker, choices);
        for (int i = 0; i < count; i++)
            g_array_append_vals(pass->ways, &(Way){choices[i], event}, 1);
        tracker_withdraw(branch->tracker);
    }
}

static guint count_ways(const Pass *pass, bool (*wanted)(const Choice *choice))
{
    guint count = 0;
    for (guint i = 0; i < pass->ways->len; i++)
        count += wanted(&g_array_index(pass->ways, Way, i).choice);
    return count;
}

/* A way that is not legal is passed over for one that is; but on two wires the rule is then not
 * judged, or undecided if only the uncertainty spared it. Returns the role that may so be at fault,
 * or SHARED_WIRE. */
static int note_faults_passed_over(Pass *pass, Branch *branch)
{
    const DoubtLog *doubts = branch->tracker->world.doubts;
    int doubted = SHARED_WIRE;
    for (guint i = 0; i < pass->ways->len && pass->sender_count == 1; i++) {
        const Way *way = &g_array_index(pass->ways, Way, i);
        if (choice_is_legal(&way->choice) || !(way->choice.close_call || way->choice.fault))
            continue;
        tracker_present(branch->tracker, way->event);
        const Check *check = branch_charged_check(branch, &way->choice);
        bool undecided = way->choice.close_call || doubt_log_left_unknown(doubts);
        if (undecided)
            branch_charge(branch, &way->choice, UNDECIDED);
        else
            pending_call_off(&branch->pending, check);
        tracker_withdraw(branch->tracker);
        if (undecided && doubted == SHARED_WIRE)
            doubted = branch->tracker->suite->requirements.items[check->requirement].line;
        /* Only blurred times leave several rules open at once. */
        if (!doubts)
            break;
    }
    return doubted;
}

static bool strays_by_a_close_call(const Choice *choice)
{
    return choice->close_call && !choice_leads_on(choice);
}

/* False, leaving the branch as it was, if the event leads nowhere from it. */
static bool follow_ways(Pass *pass, Branch *branch, bool was_sole)
{
    find_ways(pass, branch);
    bool (*wanted)(const Choice *choice) = choice_is_legal;
    guint left = count_ways(pass, wanted);
    int doubted = left ? note_faults_passed_over(pass, branch) : SHARED_WIRE;
    /* The other sender's faults on one wire, and a close call's, must be weighed as well. */
    if (!left && pass->sender_count == 1 && !count_ways(pass, strays_by_a_close_call))
        left = count_ways(pass, wanted = choice_leads_on);
    if (!left)
        return false;
    bool forks = left > 1;
    for (const Way *way = (const Way *)pass->ways->data; left; way++) {
        if (!wanted(&way->choice))
            continue;
        Branch *own = --left ? branch_copy(branch) : branch;
        own->pending.close_call |= forks && was_sole && way->choice.close_call;
        tracker_present(own->tracker, way->event);
        follow(pass->branches, own, &way->choice);
        branch_excuse_others(own, doubted);
        set_add(pass->branches, own);
    }
    return true;
}

/* Charges each way in which the event is wrong in this branch. Those that lead nowhere are joined
 * into `*astray`. */
static void charge_ways(Pass *pass, Branch *branch, bool far_fetched, Branch **astray)
{
    Branches *branches = pass->branches;
    find_ways(pass, branch);
    for (guint i = 0; i < pass->ways->len; i++) {
        const Way *way = &g_array_index(pass->ways, Way, i);
        Branch *own = branch_copy(branch);
        own->far_fetched |= far_fetched;
        tracker_present(own->tracker, way->event);
        if (choice_leads_on(&way->choice)) {
            follow(branches, own, &way->choice);
            set_add(branches, own);
            continue;
        }
        witness(branches, own->tracker);
        bool goes_on_straying = !far_fetched && branches->straying == pass->events->event.channel +
                                                                          pass->sender_count - 1;
        go_astray(own, &way->choice, !goes_on_straying);
        tracker_forget_state(own->tracker);
        if (*astray)
            branch_join(*astray, own);
        else
            *astray = own;
    }
}

/* A state that is one side of a close call cannot just be dropped for being wrong. */
static void doubt(Pass *pass, Branch *branch)
{
    BranchContext *shared = pass->branches->shared;
    find_ways(pass, branch);
    const Way *way = (const Way *)pass->ways->data;
    tracker_present(branch->tracker, way->event);
    shared->divided = false;
    branch_charge(branch, &way->choice, UNDECIDED);
    shared->divided = true;
}

/* The event is taken as a fault in a stuck state only if no other state explains the line better.
 */
static void recover(Pass *pass)
{
    Branches *branches = pass->branches;
    unsigned others = set_least_cost(branches->next), least = set_least_cost(pass->stuck);
    bool all_stuck = !branches->next->len;
    Branch *astray = NULL;
    for (guint i = 0; i < pass->stuck->len; i++) {
        Branch *branch = branch_at(pass->stuck, i);
        unsigned cost = pending_cost(&branch->pending);
        bool as_likely = cost == least && cost + COST_OF_FAIL <= others;
        if (as_likely || (branches->opening && !branch->far_fetched))
            charge_ways(pass, branch, !as_likely, &astray);
        else if (branch->pending.close_call && pass->sender_count == 1)
            doubt(pass, branch);
        branch_free(branch);
    }
    if (astray)
        set_add_everywhere(branches, astray);
    if (astray && all_stuck)
        branches->straying = pass->events->event.channel + pass->sender_count - 1;
}

static void take_event(Branches *branches, const Event *event)
{
    g_autoptr(GArray) ways = g_array_new(FALSE, FALSE, sizeof(Way));
    g_autoptr(GPtrArray) stuck = g_ptr_array_new();
    Pass pass = {.branches = branches, .ways = ways, .stuck = stuck};
    pass.sender_count = as_each_sender(branches->first->suite, event, pass.events);
    bool was_sole = !branches->shared->divided;
    branches->shared->divided = true;
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        if (event_is_faulty(event)) {
            for (int sender = 0; sender < pass.sender_count; sender++)
                take_faulty(branches, sender + 1 < pass.sender_count ? branch_copy(branch) : branch,
                            &pass.events[sender].event);
        } else if (!follow_ways(&pass, branch, was_sole)) {
            g_ptr_array_add(stuck, branch);
        }
    }
    if (stuck->len)
        recover(&pass);
    branches->opening -= branches->opening > 0 && !branches->in_message;
    set_turn(branches);
}

/* Nearly every event has one sender, one state and one way to go, and needs no copies. */
static bool take_plain_event(Branches *branches, const Event *event)
{
    Branch *branch = sole(branches);
    Tracker *tracker = branch->tracker;
    if (branches->shared->divided || event->channel == SHARED_WIRE ||
        (tracker->forks && event_is_faulty(event)))
        return false;
    Choice choice;
    tracker_present(tracker, event);
    if (find_choices(tracker, &choice, 1) > 1 || !choice_leads_on(&choice)) {
        tracker_withdraw(tracker);
        return false;
    }
    follow(branches, branch, &choice);
    return true;
}

/* One fault is one finding, however many characters it runs to. */
static void end_run_of_strays(Branches *branches, const Event *event)
{
    bool paused = (double)(event->time - branches->strayed_until) >
                  RUN_PAUSE * branches->first->suite->interval;
    bool other = event->channel != SHARED_WIRE && event->channel != branches->straying;
    if (paused || other || event->kind == EVENT_MESSAGE ||
        (!branches->shared->divided && is_at_rest(sole(branches)->tracker)))
        branches->straying = -1;
}

/* After events whose order or kind is not sure, the line may be in any state. */
static void allow_for_doubt(Branches *branches, const Event *event)
{
    bool unsure = event->flags & (EVENT_UNORDERED | EVENT_PERHAPS_BREAK) ||
                  branches->faulty_run > GARBLED_RUN;
    Ledger *ledger = &branches->shared->ledger;
    ledger->unsure_at = ledger->unsure ? ledger->unsure_at : event->time;
    ledger->unsure |= event->flags & (EVENT_UNORDERED | EVENT_PERHAPS_BREAK);
    if (unsure != branches->unsure) {
        Time time =
            unsure ? event->time - event->doubt.early : llround(sole(branches)->tracker->clock);
        pass_time(branches, time, false);
        sole(branches)->tracker->blind = unsure || branches->overflowed;
        branches_lose(branches, time, false);
        if (unsure)
            tracker_forget_state(sole(branches)->tracker);
    }
    branches->unsure = unsure;
    for (guint i = 0; i < branches->now->len; i++)
        branch_at(branches->now, i)->tracker->slack = event->doubt.early + event->doubt.late;
}

/* Whether the event is wrong only if no BREAK came, which the source could not have shown. */
static bool may_follow_unseen_break(Branches *branches, const Event *event)
{
    Tracker *likeliest = sole(branches)->tracker;
    if (likeliest->view.breaks || !likeliest->forks || likeliest->blind ||
        event->flags & EVENT_INITIAL || event_is_faulty(event) ||
        event_is_in_message(likeliest->suite, event) ||
        !unseen_breaks_take(&branches->unseen_breaks, likeliest, event))
        return false;
    for (guint i = 0; i < branches->now->len; i++)
        if (tracker_allows(branch_at(branches->now, i)->tracker, event))
            return false;
    return true;
}

void branches_event(Branches *branches, const Event *event)
{
    bool faulty = branches->first->forks && event_is_faulty(event) &&
                  !event_is_in_message(branches->first->suite, event);
    branches->faulty_run = faulty ? MIN(branches->faulty_run + 1, GARBLED_RUN + 1) : 0;
    if (branches->first->world.doubts || branches->unsure || branches->faulty_run > GARBLED_RUN)
        allow_for_doubt(branches, event);
    pass_time(branches, event->time - event->doubt.early, true);
    MessageEvent doubted;
    if (may_follow_unseen_break(branches, event)) {
        doubted = (MessageEvent){*event, event_message(event)};
        doubted.event.flags |= EVENT_PERHAPS_BREAK;
        event = &doubted.event;
        allow_for_doubt(branches, event);
    }
    if (event->flags & EVENT_INITIAL) {
        for (guint i = 0; i < branches->now->len; i++)
            tracker_set_level(branch_at(branches->now, i)->tracker, event);
        return;
    }
    Event attributed;
    if (event->channel == SHARED_WIRE && !branches->first->forks) {
        attributed = *event;
        attributed.channel = (uint16_t)tracker_attribute(sole(branches)->tracker, event);
        event = &attributed;
    }
    branches->in_message = event_is_in_message(branches->first->suite, event);
    if (branches->straying >= 0 && !branches->in_message)
        end_run_of_strays(branches, event);
    branches->witnessed = false;
    branches->senders = 0;
    if (event->kind == EVENT_MESSAGE)
        branches->message_until[event->channel] = event->end;
    branches->in_cut_message &= branches->in_message;
    if (branches->in_message && event->time >= branches->message_until[event->channel])
        take_cut_message(branches, event);
    else if (branches->in_message)
        take_in_every_branch(branches, event);
    else if (!take_plain_event(branches, event))
        take_event(branches, event);
    if (branches->senders & (branches->senders - 1) && branches->sender_doubted)
        branches->sender_doubted(branches->doubt_context);
    branches->strayed_until = event->end;
}

void branches_lose(Branches *branches, Time time, bool leads_too)
{
    pass_time(branches, time, false);
    unseen_breaks_clear(&branches->unseen_breaks);
    bool forks = branches->first->forks;
    for (guint i = 0; i < branches->now->len; i++) {
        Branch *branch = branch_at(branches->now, i);
        if (leads_too || forks)
            branch_call_off(branch, time);
        tracker_forget_lines(branch->tracker, leads_too || !forks);
    }
    Tracker *tracker = sole(branches)->tracker;
    if (forks) {
        tracker->clock = MAX(tracker->clock, (double)time);
        suppose_any_state(branches);
    } else {
        tracker_forget_state(tracker);
    }
}

void branches_finish(Branches *branches, Time end)
{
    pass_time(branches, end, false);
    for (guint i = 0; i < branches->now->len; i++)
        branch_finish(branch_at(branches->now, i), end);
    set_settle(branches);
    if (!branches->first->forks)
        branches->known_from = sole(branches)->tracker->known_from;
}
