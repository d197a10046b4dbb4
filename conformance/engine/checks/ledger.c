#include "conformance/engine/checks/ledger.h"

#include "conformance/messages/describe.h"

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

/* Returns whether the finding wants more. */
static bool add_evidence(Finding *finding, const Event *event)
{
    /* A message is judged before its first character. */
    if (finding->focus < 0 && finding->about && event->time == finding->time)
        finding->focus = finding->evidence_count;
    finding->evidence[finding->evidence_count++] = *event;
    int count = finding->evidence_count;
    return count < (int)G_N_ELEMENTS(finding->evidence) &&
           (count <= EVIDENCE_AFTER ||
            finding->evidence[count - EVIDENCE_AFTER].time <= finding->time);
}

void ledger_witness(Ledger *ledger, const Event *event)
{
    ledger->recent[ledger->events++ % LEDGER_RING] = *event;
    for (guint i = ledger->gathering->len; i-- > 0;)
        if (!add_evidence(ledger->gathering->pdata[i], event))
            g_ptr_array_remove_index_fast(ledger->gathering, i);
}

/* How far the value is past the figure for a clear miss of its nearer limit; NaN without one. */
static double past_clear_miss(const Check *check, const Measurement *measurement, World *world,
                              const Expr **limit)
{
    double value = measurement->value;
    bool under = isnan(measurement->max) || value - measurement->min < measurement->max - value;
    const Expr *clear = under ? check->fails_under : check->fails_over;
    *limit = under ? check->min : check->max;
    if (!clear)
        return NAN;
    double line = measurement_of(clear->type.kind, evaluate(clear, world), 0, NAN, NAN).value;
    return under ? line - value : value - line;
}

bool misses_assumed_limit(const Check *check, const Measurement *measurement, World *world)
{
    const Expr *limit;
    double past = past_clear_miss(check, measurement, world, &limit);
    return limit && limit->assumed && !(past > measurement->uncertainty);
}

bool may_miss_clearly(const Check *check, const Measurement *measurement, World *world)
{
    const Expr *limit;
    return past_clear_miss(check, measurement, world, &limit) > -measurement->uncertainty;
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

static void describe_occasion(Ledger *ledger, const Occasion *occasion, GString *message,
                              GString *expected, GString *observed)
{
    const Check *check = occasion->check;
    const Suite *suite = ledger->result->suite;
    if (!occasion->what)
        wording_append(message, check->what, &ledger->tracker->world, suite->names);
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
}

static char *describe_message(const Tracker *tracker, const Occasion *occasion)
{
    const World *world = &tracker->world;
    int role = tracker->suite->requirements.items[occasion->check->requirement].line;
    if (!world->message || occasion->by_silence || (role != world->source && role != SHARED_WIRE))
        return NULL;
    GString *text = g_string_new(NULL);
    append_fields(text, &tracker->suite->messages, world->message, world->fields,
                  tracker->suite->names);
    return g_string_free(text, FALSE);
}

void ledger_put_into_words(Ledger *ledger, const Occasion *occasion, const char *doubt,
                           Finding *finding)
{
    const Finding *words = occasion->words;
    GString *message = g_string_new(words ? words->message : occasion->what),
            *expected = g_string_new(words ? words->expected : NULL),
            *observed = g_string_new(words ? words->observed : NULL);
    if (!words)
        describe_occasion(ledger, occasion, message, expected, observed);

    if (doubt)
        g_string_append_printf(message, " (%s)", doubt);
    finding_clear(finding);
    finding->message = g_string_free(message, FALSE);
    finding->expected = g_string_free(expected, FALSE);
    finding->observed = g_string_free(observed, FALSE);
    finding->about = words ? g_strdup(words->about) : describe_message(ledger->tracker, occasion);
    finding->measurement = occasion->measurement;
    finding->span_from = occasion->span_from;
    finding->span_to = occasion->span_to;
}

static void gather_evidence(Ledger *ledger, const Occasion *occasion, Finding *finding)
{
    uint64_t then = occasion->words ? occasion->events : ledger->events;
    uint64_t oldest = ledger->events - MIN(ledger->events, LEDGER_RING);
    const Suite *suite = ledger->result->suite;
    int sender = suite->requirements.items[occasion->check->requirement].line;
    finding->focus = -1;
    finding->evidence_count = 0;
    for (uint64_t i = MAX(oldest, then - MIN(then, EVIDENCE_BEFORE + 1)); i < then; i++) {
        const Event *event = &ledger->recent[i % LEDGER_RING];
        if (!occasion->by_silence && event->time == occasion->time)
            finding->focus = finding->evidence_count;
        finding->evidence[finding->evidence_count++] = *event;
    }
    /* On one wire the sender may have been told only by what came later. */
    if (occasion->words && ledger->tracker->view.one_wire && finding->focus >= 0 &&
        sender != SHARED_WIRE && finding->evidence[finding->focus].channel < suite->line_count)
        finding->evidence[finding->focus].channel = (uint16_t)sender;
    bool wants_more = then >= oldest;
    for (uint64_t i = then; i < ledger->events && wants_more; i++)
        wants_more = add_evidence(finding, &ledger->recent[i % LEDGER_RING]);
    g_ptr_array_remove_fast(ledger->gathering, finding);
    if (wants_more)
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
    ledger_put_into_words(ledger, occasion, doubt, finding);
    gather_evidence(ledger, occasion, finding);
}

static void lend_surplus(Ledger *ledger, const Outcome *outcome, const Occasion *occasion,
                         const char *doubt, Verdict verdict)
{
    Finding finding = {.verdict = verdict};
    write_finding(ledger, occasion, doubt, &finding);
    g_ptr_array_remove_fast(ledger->gathering, &finding);
    ledger->surplus(ledger->context, outcome, &finding);
    finding_clear(&finding);
}

static void add_finding(Ledger *ledger, Outcome *outcome, const Occasion *occasion,
                        const char *doubt)
{
    bool fails = !outcome->requirement->advised && !occasion->only_warns;
    Verdict verdict = doubt ? VERDICT_INCONCLUSIVE : fails ? VERDICT_FAIL : VERDICT_WARN;
    *(doubt ? &outcome->might_fail : &outcome->failed) += fails;
    outcome->might_fail += !fails && occasion->near_clear_miss && !outcome->requirement->advised;
    uint64_t *count = doubt ? &outcome->undecided : &outcome->broken;
    size_t check = (size_t)(occasion->check - ledger->result->suite->checks.items);
    FindingGroup *group = group_for(outcome, check, verdict, occasion->time);
    group->last_time = occasion->time;
    if (!group->count++ || finding_is_worse(&occasion->measurement, &group->worst))
        write_finding(ledger, occasion, doubt, &group->worst);
    if (++*count > FINDINGS_KEPT) {
        if (ledger->surplus)
            lend_surplus(ledger, outcome, occasion, doubt, verdict);
        return;
    }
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

void ledger_enter(Ledger *ledger, Judgement judgement, const Occasion *occasion)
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
    ledger_put_into_words(ledger, occasion, NULL, finding);
    gather_evidence(ledger, occasion, finding);
}

void ledger_amend(Ledger *ledger, Time deadline, const Occasion *occasion)
{
    Outcome *outcome = &ledger->result->outcomes[occasion->check->requirement];
    ledger->occasions++;
    if (ledger->pending)
        return;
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

/* Why none of the requirement's checks could have been made, or NULL if one could. */
static const char *never_observable(const Ledger *ledger, size_t requirement)
{
    const Suite *suite = ledger->result->suite;
    const char *reason = NULL;
    for (const Check *check = suite->checks.items;
         check < suite->checks.items + suite->checks.count; check++)
        if (check->requirement == requirement &&
            !(reason = check_lacks(check, &ledger->tracker->world)))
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
    outcome->might_fail += outcome->failed;
    outcome->broken = outcome->failed = 0;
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
    const Suite *suite = ledger->result->suite;
    bool guessed = ((const CaptureRecord *)ledger->result->captures->pdata[0])->guessed;
    while (check->requirement != requirement ||
           !(guessed || order_bears_on(suite, check, ledger->unsure)))
        if (++check == suite->checks.items + suite->checks.count)
            return;
    Time time = guessed ? llround(ledger->tracker->world.slots[FACT_NOW]) : ledger->unsure_at;
    Occasion occasion = {.check = check,
                         .time = time,
                         .span_from = time,
                         .span_to = time,
                         .by_silence = true,
                         .what = "met wherever it was judged"};
    add_finding(ledger, outcome, &occasion,
                guessed ? "on one wire, the sender could not be told everywhere"
                : ledger->unsure & EVENT_PERHAPS_BREAK
                    ? "the source cannot tell whether a BREAK came here"
                    : "the source cannot tell in which order things happened here");
}

void ledger_close(Ledger *ledger, Time suspect_from)
{
    for (size_t i = 0; i < ledger->result->suite->requirements.count; i++) {
        Outcome *outcome = &ledger->result->outcomes[i];
        const Requirement *requirement = outcome->requirement;
        if (!outcome->checked && !ledger->unseen[i])
            outcome->reason = never_observable(ledger, i);
        distrust(outcome, suspect_from);
        withhold_pass(ledger, outcome, i);
        bool of_one_wire = requirement->line == SHARED_WIRE && ledger->tracker->view.one_wire;
        if (of_one_wire)
            outcome->checked = MAX(outcome->checked, ledger->events);
        outcome->verdict = requirement->not_applicable && !of_one_wire ? VERDICT_NOT_APPLICABLE
                           : outcome->failed                           ? VERDICT_FAIL
                           : outcome->broken                           ? VERDICT_WARN
                           : outcome->undecided                        ? VERDICT_INCONCLUSIVE
                           : outcome->reason                           ? VERDICT_NOT_OBSERVABLE
                           : outcome->checked                          ? VERDICT_PASS
                                                                       : VERDICT_NOT_EXERCISED;
        if (outcome->verdict != VERDICT_NOT_OBSERVABLE)
            outcome->reason = NULL;
    }
}
