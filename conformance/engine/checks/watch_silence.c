/* `silence`: a sender must stop, and stay stopped. `min` is its grace, `max` its overrun. */
#include "conformance/engine/checks/watch.h"

/* A sender that has been quiet this many intervals has been seen to stop. */
#define STOPPED_AFTER 2.0

static double allowance(const Watch *watch, const Tracker *tracker)
{
    return fmax(watch->min, 0) + fmax(watch->max, 0) * tracker->suite->interval;
}

static void describe(const void *detail, const Tracker *tracker, GString *expected,
                     GString *observed)
{
    const Watch *watch = detail;
    const World *world = &tracker->world;
    g_string_append(expected, "silence");
    if (watch->max > 0)
        g_string_append_printf(expected, " after at most %g more character%s", watch->max,
                               watch->max == 1 ? "" : "s");
    else if (watch->min > 0)
        g_string_append_printf(expected, " after %s", format_duration(watch->min).text);
    if (watch->lenient)
        g_string_append_printf(observed, "%u more character%s", watch->count,
                               watch->count == 1 ? "" : "s");
    else if (watch->doubted && world->event->time > watch->since &&
             !triggered(watch->check->subject, world))
        g_string_append(observed, "a character right at the limit");
    else
        g_string_append_printf(
            observed, "%s after %s", symbol_label(tracker->suite->names, world->symbol).text,
            format_duration(fmax(0, (double)(world->event->time - watch->since))).text);
}

static bool is_assumed(const Check *check)
{
    return (check->grace && check->grace->assumed) || (check->overrun && check->overrun->assumed);
}

static bool is_clear_miss(const Watch *watch, World *world)
{
    const Expr *clear = watch->check->fails_over;
    return clear && watch->timing.value - watch->timing.uncertainty >
                        measurement_of(clear->type.kind, evaluate(clear, world), 0, NAN, NAN).value;
}

static void conclude(const Watch *watch, Ledger *ledger, Judgement judgement)
{
    Occasion occasion = watch_occasion(watch, ledger->tracker);
    occasion.describe = describe;
    occasion.measurement = watch->timing;
    occasion.only_warns =
        is_assumed(watch->check) && !is_clear_miss(watch, &ledger->tracker->world);
    if (judgement == MET && watch->doubted)
        judgement = watch->lenient ? BROKEN : UNDECIDED;
    ledger_record(ledger, judgement, &occasion);
}

static bool silence_begin(Watch *watch, Ledger *ledger)
{
    World *world = &ledger->tracker->world;
    watch->min = limit_of(watch->check->grace, world);
    watch->max = limit_of(watch->check->overrun, world);
    watch->lasts = limit_of(watch->check->max, world);
    if (isfinite(watch->lasts))
        watch->deadline = watch_deadline(watch, ledger->tracker, watch->lasts);
    return !isnan(watch->min + watch->max + watch->lasts);
}

/* With no grace and no overrun, the order of the characters decides, and no clock. */
static bool is_too_late(Watch *watch, const Tracker *tracker)
{
    Elapsed elapsed = watch_elapsed(watch, tracker);
    if (isfinite(watch->lasts) && elapsed.value + elapsed.uncertainty > watch->lasts) {
        watch->doubted |= elapsed.value - elapsed.uncertainty < watch->lasts;
        return false;
    }
    if (!isfinite(watch->min) && !isfinite(watch->max))
        return true;
    double late = elapsed.value - fmax(watch->min, 0);
    double doubt = elapsed.uncertainty, allowed = fmax(watch->max, 0);
    watch->count += late > doubt;
    watch->maybe += fabs(late) <= doubt;
    watch->doubted |= watch->count + watch->maybe > allowed;
    watch->timing = isfinite(watch->max)
                        ? measurement_of(TYPE_NUMBER, watch->count, 0, NAN, allowed)
                        : measurement_of(TYPE_DURATION, late + watch->min, doubt, NAN, watch->min);
    return watch->count > allowed || late - doubt > (allowed + 1) * tracker->suite->interval;
}

static bool silence_event(Watch *watch, Ledger *ledger)
{
    const Tracker *tracker = ledger->tracker;
    const World *world = &tracker->world;
    if (triggered(watch->check->until, world)) {
        /* Released before it need have stopped, it has shown nothing. */
        if (watch->lenient ||
            (double)(world->event->end - watch->since) >= allowance(watch, tracker))
            conclude(watch, ledger, MET);
        return false;
    }
    if (!triggered(watch->check->subject, world) || !is_too_late(watch, tracker))
        return true;
    watch->doubted |= watch->lenient = is_assumed(watch->check) && watch->check->fails_over &&
                                       !is_clear_miss(watch, &ledger->tracker->world);
    if (!watch->lenient)
        conclude(watch, ledger, BROKEN);
    return watch->lenient;
}

static bool silence_expire(Watch *watch, Ledger *ledger)
{
    conclude(watch, ledger, MET);
    return false;
}

static void silence_overtaken(Watch *watch, Ledger *ledger, Time time)
{
    (void)time;
    if (watch->lenient)
        conclude(watch, ledger, BROKEN);
}

static void silence_cut_off(Watch *watch, Ledger *ledger, Time time)
{
    const Tracker *tracker = ledger->tracker;
    silence_overtaken(watch, ledger, time);
    if (!watch->lenient && !watch->check->max &&
        (double)(time - watch->since) >=
            allowance(watch, tracker) + STOPPED_AFTER * tracker->suite->interval)
        conclude(watch, ledger, MET);
}

const WatchKind silence_watch = {silence_begin, silence_event, silence_expire, silence_cut_off,
                                 silence_overtaken};
