#include "conformance/engine/checks/instant.h"

#include "conformance/engine/checks/watch.h"

static Occasion occasion_at_hand(const Check *check, const World *world)
{
    const Event *event = world->event;
    return (Occasion){.check = check,
                      .time = event->time,
                      .span_from = event->time,
                      .span_to = event->end,
                      .by_silence = world->source == SOURCE_TIMER};
}

typedef enum { APPLIES, LIKELY_APPLIES, MAY_APPLY } Applying;

/* A rule that may not have applied cannot be surely broken. */
static void record(Ledger *ledger, Judgement judgement, Applying applying, const Occasion *occasion)
{
    if (judgement != MET || applying != MAY_APPLY)
        ledger_record(ledger, judgement == BROKEN && applying != APPLIES ? UNDECIDED : judgement,
                      occasion);
}

static bool count_met(Ledger *ledger, const Check *check, Applying applying,
                      const Measurement *measurement)
{
    return applying != MAY_APPLY && ledger_count_met(ledger, check, measurement);
}

static void judge_condition(Ledger *ledger, const Check *check, Applying applying)
{
    World *world = &ledger->tracker->world;
    world->close_call = false;
    double met = evaluate(check->value, world);
    Judgement judgement = world->close_call ? UNDECIDED : is_true(met) ? MET : BROKEN;
    if (isnan(met) && check->value->uses & (USES_MODE | USES_MEMORY))
        ledger_call_off(ledger, check);
    if (isnan(met) || (judgement == MET && count_met(ledger, check, applying, NULL)))
        return;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.only_warns = check->value->assumed;
    record(ledger, judgement, applying, &occasion);
}

static void describe_symbol(const void *matcher, const Tracker *tracker, GString *expected,
                            GString *observed)
{
    matcher_append_expected(expected, matcher, tracker->suite->names);
    g_string_append(observed, symbol_label(tracker->suite->names, tracker->world.symbol).text);
}

static void describe_forbidden(const void *matcher, const Tracker *tracker, GString *expected,
                               GString *observed)
{
    g_string_append(expected, "no ");
    describe_symbol(matcher, tracker, expected, observed);
}

static void judge_symbol(Ledger *ledger, const Check *check, Applying applying)
{
    World *world = &ledger->tracker->world;
    Matcher matcher;
    if (!matcher_begin(&matcher, check->pattern, world)) {
        ledger_call_off(ledger, check);
        return;
    }
    bool met =
        (matcher_step(&matcher, world->symbol) != MATCH_FAILED) == (check->form == FORM_ALLOW);
    if (met && count_met(ledger, check, applying, NULL))
        return;
    matcher.next = check->pattern->first;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.describe = check->form == FORM_ALLOW ? describe_symbol : describe_forbidden;
    occasion.detail = &matcher;
    record(ledger, met ? MET : BROKEN, applying, &occasion);
}

/* Where on the line the measured duration lay, for the drawing. */
static void place_span(Occasion *occasion, double value, World *world)
{
    const Check *check = occasion->check;
    double ended = limit_of(check->ended, world);
    if (fabs(ended) <= (double)TIME_LIMIT)
        occasion->time = llround(ended);
    if (check->value->type.kind == TYPE_DURATION && !(check->value->uses & USES_LENGTH) &&
        check->value->run != run_stop && check->value->run != run_longest_gap &&
        fabs(value) < (double)DAY) {
        occasion->span_from = occasion->time - llround(value);
        occasion->span_to = occasion->time;
    }
}

static void judge_value(Ledger *ledger, const Check *check, Applying applying)
{
    World *world = &ledger->tracker->world;
    TypeKind type = check->value->type.kind;
    world->value_doubt = NAN;
    double value = evaluate(check->value, world), own_doubt = world->value_doubt;
    double min = limit_of(check->min, world), max = limit_of(check->max, world);
    if (isnan(value + min + max) && !check->stateless)
        ledger_call_off(ledger, check);
    if (!isfinite(value) || isnan(min + max) || (min == VALUE_NONE && max == VALUE_NONE))
        return;
    double doubt = !isnan(own_doubt)       ? own_doubt
                   : type == TYPE_DURATION ? world->uncertainty
                   : type == TYPE_PERCENT  ? 100 * world->uncertainty / world->unit
                                           : 0;
    if (world->doubts) {
        Doubt own = expression_doubt(world->doubts, check->value, world);
        value += doubt_offset(own);
        doubt += doubt_spread(own);
    }
    Measurement measurement = measurement_of(type, value, doubt, min, max);
    /* What the capture cut off is judged only by what it shows. */
    measurement.at_least = world->event->flags & EVENT_OPEN && check->value->uses & USES_LENGTH;
    if (measurement.at_least && !(isfinite(max) ? value - doubt > max : value - doubt >= min))
        return;
    if (count_met(ledger, check, applying, &measurement))
        return;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.measurement = measurement;
    occasion.only_warns = misses_assumed_limit(check, &measurement, world);
    occasion.near_clear_miss = may_miss_clearly(check, &measurement, world);
    place_span(&occasion, value, world);
    record(ledger, judge_measurement(&measurement), applying, &occasion);
}

static void judge(Ledger *ledger, const Check *check, Applying applying)
{
    if (check->form == FORM_MEASURE)
        judge_value(ledger, check, applying);
    else if (check->form == FORM_REQUIRE)
        judge_condition(ledger, check, applying);
    else
        judge_symbol(ledger, check, applying);
}

void judge_instant(Ledger *ledger, const Check *check)
{
    judge(ledger, check, ledger->tracker->world.close_call ? LIKELY_APPLIES : APPLIES);
}

void judge_if_it_applied(Ledger *ledger, const Check *check)
{
    World *world = &ledger->tracker->world;
    if (check->form >= FORM_REPLY || !check->guard.condition || check_lacks(check, world))
        return;
    bool fails = evaluate(check->guard.condition, world) <= 0;
    world->close_is_unknown = true;
    bool could_hold = fails && isnan(evaluate(check->guard.condition, world));
    world->close_is_unknown = false;
    if (could_hold)
        judge(ledger, check, MAY_APPLY);
}
