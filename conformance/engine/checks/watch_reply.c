/* `reply`, `sequence` and `gap`: what must come next, and how soon. */
#include "conformance/engine/checks/watch.h"

static void describe_mismatch(const void *detail, const Tracker *tracker, GString *expected,
                              GString *observed)
{
    const Watch *watch = detail;
    matcher_append_expected(expected, &watch->matcher, tracker->suite->names);
    g_string_append(observed, symbol_label(tracker->suite->names, tracker->world.symbol).text);
}

static void describe_silence(const void *detail, const Tracker *tracker, GString *expected,
                             GString *observed)
{
    const Watch *watch = detail;
    matcher_append_expected(expected, &watch->matcher, tracker->suite->names);
    if (g_str_has_prefix(expected->str, "any") || g_str_has_prefix(expected->str, "character"))
        g_string_assign(expected, "it");
    g_string_append_printf(expected, " within %s", format_duration(watch->max).text);
    g_string_append(observed, "nothing came");
}

static void record_mismatch(const Watch *watch, Ledger *ledger)
{
    Occasion occasion = watch_occasion(watch, ledger->tracker);
    occasion.span_from = occasion.time;
    occasion.span_to = ledger->tracker->world.event->end;
    occasion.describe = describe_mismatch;
    ledger_record(ledger, BROKEN, &occasion);
}

/* Judges when the first character came. False if that settles it. */
static bool time_first(Watch *watch, Ledger *ledger)
{
    watch->deadline = INFINITY;
    if (!isfinite(watch->min) && !isfinite(watch->max))
        return true;
    Occasion occasion = watch_occasion(watch, ledger->tracker);
    Elapsed wait = watch_elapsed(watch, ledger->tracker);
    occasion.measurement = watch->timing =
        measurement_of(TYPE_DURATION, wait.value, wait.uncertainty, watch->min, watch->max);
    Judgement judgement = judge_measurement(&watch->timing);
    occasion.only_warns =
        misses_assumed_limit(watch->check, &watch->timing, &ledger->tracker->world);
    if (watch->overdue && !watch->lenient)
        ledger_amend(ledger, watch->since + llround(watch->max), &occasion);
    else if (judgement != MET)
        ledger_record(ledger, judgement, &occasion);
    return judgement == MET && !watch->overdue;
}

static bool take_symbol(Watch *watch, Ledger *ledger)
{
    World *world = &ledger->tracker->world;
    if (watch->check->skipped && symbol_set_has(watch->check->skipped, world->symbol))
        return true;
    if (!watch->count++ && !time_first(watch, ledger))
        return false;
    Match match = matcher_step(&watch->matcher, world->symbol);
    if (match == MATCH_FAILED)
        record_mismatch(watch, ledger);
    if (match == MATCH_WHOLE)
        ledger_record(ledger, MET,
                      &(Occasion){.check = watch->check, .measurement = watch->timing});
    return match == MATCH_PARTLY;
}

static bool reply_begin(Watch *watch, Ledger *ledger)
{
    const Check *check = watch->check;
    World *world = &ledger->tracker->world;
    watch->min = limit_of(check->min, world);
    watch->max = limit_of(check->max, world);
    watch->optional = check->optional && !(evaluate(check->optional, world) <= 0);
    if (isnan(watch->min + watch->max) || !matcher_begin(&watch->matcher, check->pattern, world))
        return false;
    if (isfinite(watch->max) && !watch->optional)
        watch->deadline = watch_deadline(watch, ledger->tracker, watch->max);
    return !check->includes_trigger || take_symbol(watch, ledger);
}

static void record_silence(Watch *watch, Ledger *ledger, bool only_warns)
{
    Time deadline = watch->since + llround(watch->max);
    Occasion occasion = {.check = watch->check,
                         .measurement =
                             measurement_of(TYPE_DURATION, watch->max, 0, watch->min, watch->max),
                         .time = deadline,
                         .span_from = watch->since,
                         .span_to = deadline,
                         .by_silence = true,
                         .only_warns = only_warns,
                         .describe = describe_silence,
                         .detail = watch};
    occasion.measurement.at_least = true;
    ledger_record(ledger, BROKEN, &occasion);
    watch->lenient = false;
    watch->deadline = INFINITY;
}

static void reply_overtaken(Watch *watch, Ledger *ledger, Time time)
{
    if (watch->lenient)
        record_silence(watch, ledger, false);
    if (watch->overdue || !isfinite(watch->deadline))
        return;
    /* Its time may have run out first. */
    const Tracker *tracker = ledger->tracker;
    Elapsed wait = watch_elapsed_until(watch, tracker, time, tracker->world.event->doubt);
    Occasion occasion = watch_occasion(watch, tracker);
    occasion.measurement =
        measurement_of(TYPE_DURATION, wait.value, wait.uncertainty, NAN, watch->max);
    occasion.only_warns = watch->check->max->assumed;
    occasion.describe = describe_silence;
    if (judge_measurement(&occasion.measurement) != MET)
        ledger_record(ledger, UNDECIDED, &occasion);
}

static bool reply_event(Watch *watch, Ledger *ledger)
{
    const World *world = &ledger->tracker->world;
    if (triggered(watch->check->subject, world))
        return take_symbol(watch, ledger);
    if (!triggered(watch->check->before, world))
        return true;
    if (watch->overdue)
        reply_overtaken(watch, ledger, world->event->time);
    else
        record_mismatch(watch, ledger);
    return false;
}

/* A reply that is only later than we assumed warns, and one that never comes fails. */
static bool reply_expire(Watch *watch, Ledger *ledger)
{
    const Check *check = watch->check;
    watch->lenient = check->max->assumed && !watch->overdue;
    watch->overdue = true;
    if (!watch->lenient) {
        record_silence(watch, ledger, false);
        return true;
    }
    double clear = limit_of(check->fails_over, &ledger->tracker->world);
    watch->deadline =
        isfinite(clear) ? watch_deadline(watch, ledger->tracker, MAX(clear, watch->max)) : INFINITY;
    return true;
}

static void reply_cut_off(Watch *watch, Ledger *ledger, Time time)
{
    const Expr *patience = ledger->tracker->suite->hang_limit;
    if (watch->lenient)
        record_silence(watch, ledger,
                       watch->check->fails_over || !patience ||
                           (double)(time - watch->since) < patience->constant);
}

const WatchKind reply_watch = {reply_begin, reply_event, reply_expire, reply_cut_off,
                               reply_overtaken};
