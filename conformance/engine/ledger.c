#include "conformance/engine/ledger.h"

enum { RING = EVIDENCE_BEFORE + 2 };

void ledger_init(Ledger *ledger, Result *result, Tracker *tracker)
{
    *ledger = (Ledger){.result = result,
                       .tracker = tracker,
                       .gathering = g_ptr_array_new(),
                       .unseen = g_new0(uint64_t, result->suite->requirements.count)};
}

void ledger_clear(Ledger *ledger)
{
    g_ptr_array_unref(ledger->gathering);
    g_free(ledger->unseen);
}

void ledger_witness(Ledger *ledger, const Event *event)
{
    ledger->recent[ledger->events++ % RING] = *event;
    for (guint i = ledger->gathering->len; i-- > 0;) {
        Finding *finding = ledger->gathering->pdata[i];
        finding->evidence[finding->evidence_count++] = *event;
        int count = finding->evidence_count;
        if (count == G_N_ELEMENTS(finding->evidence) ||
            (count > EVIDENCE_AFTER &&
             finding->evidence[count - EVIDENCE_AFTER].time > finding->time))
            g_ptr_array_remove_index_fast(ledger->gathering, i);
    }
}

Judgement judge_measurement(const Measurement *measurement)
{
    /* Far below any uncertainty: only so that rounding cannot move an exact tie. */
    double margin = measurement_margin(measurement), slack = measurement->uncertainty * 1e-4;
    if (!(margin + slack < measurement->uncertainty))
        return MET;
    return margin + slack < -measurement->uncertainty ? BROKEN : UNDECIDED;
}

static void describe_measurement(const Measurement *measurement, GString *expected,
                                 GString *observed)
{
    g_autofree char *limits = measurement_limits(measurement);
    g_string_append(expected, limits);
    g_string_append_printf(observed, "%s%s", measurement->at_least ? "more than " : "",
                           measurement_quantity(measurement, measurement->value).text);
    if (measurement->uncertainty > 0 && !measurement->at_least)
        g_string_append_printf(observed, " ± %s",
                               measurement_quantity(measurement, measurement->uncertainty).text);
}

static void put_into_words(Ledger *ledger, const Occasion *occasion, const char *doubt,
                           Finding *finding)
{
    const Check *check = occasion->check;
    const Suite *suite = ledger->result->suite;
    GString *message = g_string_new(occasion->what), *expected = g_string_new(NULL),
            *observed = g_string_new(NULL);
    if (!occasion->what)
        message_append(message, check->what, &ledger->tracker->world, suite->names);
    if (occasion->describe)
        occasion->describe(occasion->detail, ledger->tracker, expected, observed);
    else if (occasion->measurement.unit)
        describe_measurement(&occasion->measurement, expected, observed);
    if (expected->len) {
        g_string_append_printf(message, "%s%s, expected %s", message->len ? ": " : "found ",
                               observed->str, expected->str);
    } else {
        g_string_append(observed, message->str);
        g_string_append(expected, suite->requirements.items[check->requirement].says);
    }
    if (doubt)
        g_string_append_printf(message, " (%s)", doubt);
    finding_clear(finding);
    finding->message = g_string_free(message, FALSE);
    finding->expected = g_string_free(expected, FALSE);
    finding->observed = g_string_free(observed, FALSE);
    finding->measurement = occasion->measurement;
    finding->span_from = occasion->span_from;
    finding->span_to = occasion->span_to;
}

static void gather_evidence(Ledger *ledger, const Occasion *occasion, Finding *finding)
{
    finding->focus = -1;
    finding->evidence_count = 0;
    for (uint64_t i = ledger->events - MIN(ledger->events, EVIDENCE_BEFORE + 1); i < ledger->events;
         i++) {
        const Event *event = &ledger->recent[i % RING];
        if (!occasion->by_silence && event->time == occasion->time)
            finding->focus = finding->evidence_count;
        finding->evidence[finding->evidence_count++] = *event;
    }
    g_ptr_array_remove_fast(ledger->gathering, finding);
    g_ptr_array_add(ledger->gathering, finding);
}

static FindingGroup *group_for(Outcome *outcome, size_t check, Verdict verdict, Time time)
{
    for (guint i = 0; i < outcome->groups->len; i++) {
        FindingGroup *group = outcome->groups->pdata[i];
        if (group->check == check && group->worst.verdict == verdict)
            return group;
    }
    FindingGroup *group = g_new0(FindingGroup, 1);
    *group = (FindingGroup){.check = check, .first_time = time, .worst.verdict = verdict};
    g_ptr_array_add(outcome->groups, group);
    return group;
}

static void write_finding(Ledger *ledger, const Occasion *occasion, const char *doubt,
                          Finding *finding)
{
    finding->time = occasion->time;
    put_into_words(ledger, occasion, doubt, finding);
    gather_evidence(ledger, occasion, finding);
}

static void add_finding(Ledger *ledger, Outcome *outcome, const Occasion *occasion,
                        const char *doubt)
{
    Verdict verdict = doubt                           ? VERDICT_INCONCLUSIVE
                      : outcome->requirement->advised ? VERDICT_WARN
                                                      : VERDICT_FAIL;
    uint64_t *count = doubt ? &outcome->undecided : &outcome->broken;
    size_t check = (size_t)(occasion->check - ledger->result->suite->checks.items);
    FindingGroup *group = group_for(outcome, check, verdict, occasion->time);
    group->last_time = occasion->time;
    if (!group->count++ || finding_is_worse(&occasion->measurement, &group->worst))
        write_finding(ledger, occasion, doubt, &group->worst);
    if (++*count > FINDINGS_KEPT)
        return;
    Finding *finding = g_new0(Finding, 1);
    finding->verdict = verdict;
    write_finding(ledger, occasion, doubt, finding);
    g_ptr_array_add(outcome->findings, finding);
    if (ledger->handler)
        ledger->handler(ledger->context, outcome, finding);
}

/* Whatever was seen may have been the other side's doing, so it is not put into words. */
static void add_guess(Ledger *ledger, Outcome *outcome, const Check *check)
{
    Time time = llround(ledger->tracker->world.slots[FACT_NOW]);
    Occasion occasion = {
        .check = check, .time = time, .span_from = time, .span_to = time, .what = "not judged"};
    add_finding(ledger, outcome, &occasion, "on one wire, the sender cannot be told here");
}

static void keep_worst(Outcome *outcome, const Occasion *occasion)
{
    const Measurement *measurement = &occasion->measurement;
    if (measurement->unit &&
        !(measurement_margin(measurement) >= measurement_margin(&outcome->worst))) {
        outcome->worst = *measurement;
        outcome->worst_check = occasion->check;
    }
}

void ledger_record(Ledger *ledger, Judgement judgement, const Occasion *occasion)
{
    Outcome *outcome = &ledger->result->outcomes[occasion->check->requirement];
    outcome->checked++;
    if (ledger->tracker->guessing) {
        add_guess(ledger, outcome, occasion->check);
        return;
    }
    keep_worst(outcome, occasion);
    if (judgement == UNDECIDED)
        add_finding(ledger, outcome, occasion,
                    occasion->doubt ? occasion->doubt : "too close to tell at this uncertainty");
    else if (judgement == BROKEN)
        add_finding(ledger, outcome, occasion, NULL);
}

static void amend(Ledger *ledger, Time deadline, const Occasion *occasion, Finding *finding)
{
    if (finding->time != deadline || finding->verdict == VERDICT_INCONCLUSIVE)
        return;
    put_into_words(ledger, occasion, NULL, finding);
    gather_evidence(ledger, occasion, finding);
}

void ledger_amend(Ledger *ledger, Time deadline, const Occasion *occasion)
{
    Outcome *outcome = &ledger->result->outcomes[occasion->check->requirement];
    keep_worst(outcome, occasion);
    if (outcome->findings->len)
        amend(ledger, deadline, occasion, outcome->findings->pdata[outcome->findings->len - 1]);
    for (guint i = 0; i < outcome->groups->len; i++) {
        FindingGroup *group = outcome->groups->pdata[i];
        if (group->last_time != deadline)
            continue;
        if (finding_is_worse(&occasion->measurement, &group->worst))
            group->worst.time = deadline;
        amend(ledger, deadline, occasion, &group->worst);
    }
}

static const char *lacking(const Check *check, World *world)
{
    for (const Need *need = check->needs; need; need = need->next)
        if (evaluate(need->met, world) <= 0)
            return need->lacking;
    return NULL;
}

bool ledger_can_see(Ledger *ledger, const Check *check)
{
    const char *reason = lacking(check, &ledger->tracker->world);
    if (reason) {
        ledger->unseen[check->requirement]++;
        ledger->result->outcomes[check->requirement].reason = reason;
    }
    return !reason;
}

/* Why none of the requirement's checks could have been made, or NULL if one could. */
static const char *never_observable(const Ledger *ledger, size_t requirement)
{
    const Suite *suite = ledger->result->suite;
    const char *reason = NULL;
    for (const Check *check = suite->checks.items;
         check < suite->checks.items + suite->checks.count; check++)
        if (check->requirement == requirement &&
            !(reason = lacking(check, &ledger->tracker->world)))
            return NULL;
    return reason;
}

static void distrust(Outcome *outcome, Time suspect_from)
{
    for (guint i = 0; i < outcome->groups->len; i++) {
        const FindingGroup *group = outcome->groups->pdata[i];
        if (group->worst.verdict != VERDICT_INCONCLUSIVE && group->first_time < suspect_from)
            return;
    }
    outcome->undecided += outcome->broken;
    outcome->broken = 0;
    for (guint i = 0; i < outcome->groups->len; i++)
        ((FindingGroup *)outcome->groups->pdata[i])->worst.verdict = VERDICT_INCONCLUSIVE;
    for (guint i = 0; i < outcome->findings->len; i++)
        ((Finding *)outcome->findings->pdata[i])->verdict = VERDICT_INCONCLUSIVE;
}

/* Under a wrong guess the state may have missed the very occasion on which the rule was broken. */
static void withhold_pass(Ledger *ledger, Outcome *outcome, size_t requirement)
{
    const Check *check = ledger->result->suite->checks.items;
    if (!outcome->checked || outcome->broken || outcome->undecided)
        return;
    while (check->requirement != requirement)
        check++;
    Time time = llround(ledger->tracker->world.slots[FACT_NOW]);
    Occasion occasion = {.check = check,
                         .time = time,
                         .span_from = time,
                         .span_to = time,
                         .by_silence = true,
                         .what = "met wherever it was judged"};
    add_finding(ledger, outcome, &occasion, "on one wire, the sender could not be told everywhere");
}

void ledger_close(Ledger *ledger, Time suspect_from)
{
    for (size_t i = 0; i < ledger->result->suite->requirements.count; i++) {
        Outcome *outcome = &ledger->result->outcomes[i];
        const Requirement *requirement = outcome->requirement;
        if (!outcome->checked && !ledger->unseen[i])
            outcome->reason = never_observable(ledger, i);
        distrust(outcome, suspect_from);
        if (((const CaptureRecord *)ledger->result->captures->pdata[0])->guessed)
            withhold_pass(ledger, outcome, i);
        outcome->verdict = requirement->not_applicable ? VERDICT_NOT_APPLICABLE
                           : outcome->broken ? (requirement->advised ? VERDICT_WARN : VERDICT_FAIL)
                           : outcome->undecided ? VERDICT_INCONCLUSIVE
                           : outcome->reason    ? VERDICT_NOT_OBSERVABLE
                           : outcome->checked   ? VERDICT_PASS
                                                : VERDICT_NOT_EXERCISED;
        if (outcome->verdict != VERDICT_NOT_OBSERVABLE)
            outcome->reason = NULL;
    }
}
