/* An event that has several senders, states or ways to go, or none. */
#include "conformance/engine/stepping/stepping.h"
#include "conformance/language/doubt.h"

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
        int count = step_choices(pass->branches, branch->tracker, choices);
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
    bool has_legal = left > 0;
    /* A message that is legal as one side's may still break that side's rules. */
    if (has_legal && pass->sender_count > 1 && event_message(&pass->events->event))
        left = count_ways(pass, wanted = choice_leads_on);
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
        own->far_fetched |= has_legal && !choice_is_legal(&way->choice);
        tracker_present(own->tracker, way->event);
        step_follow(pass->branches, own, &way->choice);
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
            step_follow(branches, own, &way->choice);
            set_add(branches, own);
            continue;
        }
        step_witness(branches, own->tracker);
        bool goes_on_straying = !far_fetched && branches->straying == pass->events->event.channel +
                                                                          pass->sender_count - 1;
        step_astray(own, &way->choice, !goes_on_straying);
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

void take_event(Branches *branches, const Event *event)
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
