#include "conformance/engine/checks/charges.h"

#include "conformance/engine/state/choices.h"

/* SHARED_WIRE if the step's `by` is not known. */
static int role_of(Tracker *tracker, const Step *step)
{
    World *world = &tracker->world;
    if (tracker->suite->line_count == 1)
        return 0;
    if (!step || !step->by)
        return source_role(tracker->suite, world->source);
    int role = tracker_line(tracker, evaluate(step->by, world));
    return role >= 0 ? role : SHARED_WIRE;
}

static void credit(Ledger *ledger, const Check *check)
{
    if (check && (!check->needs || ledger_can_see(ledger, check)) &&
        !ledger_count_met(ledger, check, NULL))
        ledger_record(ledger, MET, &(Occasion){.check = check});
}

void credit_steps(Ledger *ledger)
{
    Tracker *tracker = ledger->tracker;
    const Choice *choice = &tracker->choice;
    for (int i = 0; i < choice->count; i++)
        for (const Citation *rule = choice->taken[i]->meets; rule; rule = rule->next)
            credit(ledger, rule->checks[role_of(tracker, choice->taken[i])]);
    if (!tracker->firing && !choice->fault &&
        !event_is_in_message(tracker->suite, tracker->world.event))
        credit(ledger, tracker->suite->unexpected[role_of(tracker, NULL)]);
}

static const State *state_of(const Tracker *tracker, int machine)
{
    return &tracker->suite->machines[machine].states[tracker->world.modes[machine]];
}

const Check *charged_check(Tracker *tracker, const Choice *choice)
{
    int role = role_of(tracker, choice->fault);
    const Citation *rule = choice->fault ? choice->fault->breaks
                                         : state_of(tracker, __builtin_ctz(choice->stuck))->rules;
    while (rule && !rule->checks[role])
        rule = rule->next;
    return rule ? rule->checks[role] : tracker->suite->unexpected[role];
}

static void describe_stray(const void *machine, const Tracker *tracker, GString *expected,
                           GString *observed)
{
    append_legal_symbols(expected, tracker, *(const int *)machine);
    const World *world = &tracker->world;
    g_string_append(observed, world->message
                                  ? tracker->suite->messages.kinds[world->fields->kind].name
                                  : symbol_label(tracker->suite->names, world->symbol).text);
}

void charge_choice(Ledger *ledger, const Choice *choice, Judgement judgement)
{
    Tracker *tracker = ledger->tracker;
    World *world = &tracker->world;
    const Step *fault = choice->fault;
    if (role_of(tracker, fault) == SHARED_WIRE && !tracker->view.one_wire)
        return;
    int machine = fault ? fault->machine : __builtin_ctz(choice->stuck);
    const State *state = state_of(tracker, machine);
    g_autoptr(GString) what = g_string_new(NULL);
    if (fault && fault->what)
        wording_append(what, fault->what, world, tracker->suite->names);
    else if (tracker->firing)
        g_string_printf(what, "nothing came in state %s", state->name);
    else
        g_string_printf(what, "%s, in state %s", tracker->suite->sources[world->source].name,
                        state->name);
    ledger_record(
        ledger, judgement,
        &(Occasion){.check = charged_check(tracker, choice),
                    .time = world->event->time,
                    .span_from = world->event->time,
                    .span_to = world->event->end,
                    .by_silence = tracker->firing != NULL,
                    .only_warns =
                        fault ? fault->only_warns : state->silent >> role_of(tracker, NULL) & 1,
                    .what = what->str,
                    .describe = tracker->firing || (fault && fault->what) ? NULL : describe_stray,
                    .detail = &machine});
}

static bool asks(const Expr *expr, Evaluator *fact)
{
    return expr &&
           (expr->run == fact || asks(expr->a, fact) || asks(expr->b, fact) || asks(expr->c, fact));
}

/* A suite that has a rule on such faults may have excused this one on purpose. */
static bool has_rule_on(const Suite *suite, Evaluator *fact)
{
    for (size_t i = 0; i < suite->checks.count; i++)
        if (asks(suite->checks.items[i].value, fact))
            return true;
    return false;
}

void charge_faulty_character(Ledger *ledger)
{
    Tracker *tracker = ledger->tracker;
    World *world = &tracker->world;
    const Event *event = world->event;
    if (event->kind != EVENT_CHAR || event->flags & EVENT_PERHAPS_BREAK ||
        has_rule_on(tracker->suite, event->flags & FAULT_NO_STOP ? run_framed : run_parity_ok))
        return;
    g_autofree char *what =
        g_strdup_printf("%s has %s", names_label(tracker->suite->names, event->value).text,
                        event->flags & FAULT_NO_STOP ? "no stop interval" : "the wrong parity bit");
    world->close_call = false;
    world_reads_sound(world, false);
    ledger_record(
        ledger, world->close_call ? UNDECIDED : BROKEN,
        &(Occasion){
            .check =
                tracker->suite->unexpected[tracker->view.one_wire ? SHARED_WIRE : world->source],
            .time = event->time,
            .span_from = event->time,
            .span_to = event->end,
            .what = what});
}

/* When the machine last moved, or last heard one of the lines that it judges. */
static double waiting_since(const Tracker *tracker, int machine)
{
    double since = tracker->entered[machine];
    for (int source = 0; source < tracker->suite->line_count; source++)
        if (tracker->suite->machines[machine].judges >> source & 1)
            since = fmax(since, tracker->world.slots[source_slot(source, SOURCE_END)]);
    return since;
}

void charge_hanging(Ledger *ledger, Time end)
{
    Tracker *tracker = ledger->tracker;
    const Suite *suite = tracker->suite;
    for (int machine = 0; suite->hang_limit && machine < suite->machine_count; machine++) {
        int role = tracker_waits_for(tracker, machine);
        Time since = llround(waiting_since(tracker, machine));
        /* A reply that never came has been found already, and has excused the other party. */
        if (role < 0 || ledger->excused || !((double)(end - since) >= suite->hang_limit->constant))
            continue;
        g_autofree char *what = g_strdup_printf(
            "the dialogue was left hanging in state %s: the %s had not gone on after %s",
            state_of(tracker, machine)->name, suite->sources[role].name,
            format_duration((double)(end - since)).text);
        ledger_record(ledger, BROKEN,
                      &(Occasion){.check = suite->unexpected[role],
                                  .time = since,
                                  .span_from = since,
                                  .span_to = end,
                                  .by_silence = true,
                                  .only_warns = suite->hang_limit->assumed,
                                  .what = what});
        return;
    }
}
