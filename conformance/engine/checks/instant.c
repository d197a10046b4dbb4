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

/* A rule that may not have applied cannot be surely broken. */
static void record(Ledger *ledger, Judgement judgement, bool guard_was_close,
                   const Occasion *occasion)
{
    ledger_record(ledger, judgement == BROKEN && guard_was_close ? UNDECIDED : judgement, occasion);
}

static void judge_condition(Ledger *ledger, const Check *check, bool guard_was_close)
{
    World *world = &ledger->tracker->world;
    world->close_call = false;
    double met = evaluate(check->value, world);
    Judgement judgement = world->close_call ? UNDECIDED : is_true(met) ? MET : BROKEN;
    if (isnan(met) && check->value->uses & (USES_MODE | USES_MEMORY))
        ledger_call_off(ledger, check);
    if (isnan(met) || (judgement == MET && ledger_count_met(ledger, check, NULL)))
        return;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.only_warns = check->value->assumed;
    record(ledger, judgement, guard_was_close, &occasion);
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

static void judge_symbol(Ledger *ledger, const Check *check, bool guard_was_close)
{
    World *world = &ledger->tracker->world;
    Matcher matcher;
    if (!matcher_begin(&matcher, check->pattern, world)) {
        ledger_call_off(ledger, check);
        return;
    }
    bool met =
        (matcher_step(&matcher, world->symbol) != MATCH_FAILED) == (check->form == FORM_ALLOW);
    if (met && ledger_count_met(ledger, check, NULL))
        return;
    matcher.next = check->pattern->first;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.describe = check->form == FORM_ALLOW ? describe_symbol : describe_forbidden;
    occasion.detail = &matcher;
    record(ledger, met ? MET : BROKEN, guard_was_close, &occasion);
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

static void judge_value(Ledger *ledger, const Check *check, bool guard_was_close)
{
    World *world = &ledger->tracker->world;
    TypeKind type = check->value->type.kind;
    world->value_doubt = NAN;
    double value = evaluate(check->value, world);
    double min = limit_of(check->min, world), max = limit_of(check->max, world);
    if (isnan(value + min + max) && !check->stateless)
        ledger_call_off(ledger, check);
    if (!isfinite(value) || isnan(min + max) || (min == VALUE_NONE && max == VALUE_NONE))
        return;
    double doubt = !isnan(world->value_doubt) ? world->value_doubt
                   : type == TYPE_DURATION    ? world->uncertainty
                   : type == TYPE_PERCENT     ? 100 * world->uncertainty / world->unit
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
    if (ledger_count_met(ledger, check, &measurement))
        return;
    Occasion occasion = occasion_at_hand(check, world);
    occasion.measurement = measurement;
    occasion.only_warns = misses_assumed_limit(check, &measurement, world);
    place_span(&occasion, value, world);
    record(ledger, judge_measurement(&measurement), guard_was_close, &occasion);
}

void judge_instant(Ledger *ledger, const Check *check)
{
    bool guard_was_close = ledger->tracker->world.close_call;
    if (check->form == FORM_MEASURE)
        judge_value(ledger, check, guard_was_close);
    else if (check->form == FORM_REQUIRE)
        judge_condition(ledger, check, guard_was_close);
    else
        judge_symbol(ledger, check, guard_was_close);
}
