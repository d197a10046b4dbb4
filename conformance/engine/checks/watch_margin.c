/* `margin`: a receiver accepts this much distortion. It is seen to when it reacts rightly to a
 * character that is nearly that bad, and seen not to when it misses a less distorted one that it
 * takes when clean. `max` is the margin. */
#include "conformance/engine/checks/watch.h"

/* In percent of a unit: a stimulus this close to the margin counts as reaching it. */
#define NEAR_ENOUGH 1.0

static void describe(const void *detail, const Tracker *tracker, GString *expected,
                     GString *observed)
{
    const MarginMemory *memory = detail;
    const Measurement *stimulus = &memory->miss.measurement;
    g_string_append_printf(expected, "up to %g %% to be accepted", stimulus->min);
    g_string_append_printf(observed, "%s was missed at %s, though taken when clean",
                           names_label(tracker->suite->names, memory->missed_symbol).text,
                           measurement_quantity(stimulus, stimulus->value).text);
}

static void conclude(Watch *watch, Ledger *ledger, bool taken)
{
    const Event *stimulus = &watch->trigger;
    MarginMemory *memory = watch->memory;
    double distortion = stimulus->distortion;
    double doubt =
        100 * (double)ledger->tracker->view.uncertainty / ledger->tracker->units[stimulus->channel];
    bool clean = distortion <= watch->max / 2;
    if (taken && clean)
        symbol_set_add(&memory->taken_clean, stimulus->value, stimulus->value);
    if (taken && distortion + doubt >= watch->max - NEAR_ENOUGH &&
        distortion - doubt > watch->max - 2 * NEAR_ENOUGH)
        ledger_record(ledger, MET,
                      &(Occasion){.check = watch->check,
                                  .measurement = measurement_of(TYPE_PERCENT, distortion, doubt,
                                                                watch->max - NEAR_ENOUGH, NAN)});
    if (!taken && !clean && distortion + doubt < watch->max) {
        memory->has_miss = true;
        memory->missed_symbol = stimulus->value;
        memory->miss = (Occasion){
            .check = watch->check,
            .measurement = measurement_of(TYPE_PERCENT, distortion, doubt, watch->max, NAN),
            .time = stimulus->time,
            .span_from = stimulus->time,
            .span_to = stimulus->end,
            .describe = describe,
            .detail = memory};
    }
    if (memory->has_miss && symbol_set_has(&memory->taken_clean, memory->missed_symbol)) {
        memory->has_miss = false;
        ledger_record(ledger, BROKEN, &memory->miss);
    }
}

static bool margin_begin(Watch *watch, Ledger *ledger)
{
    const Check *check = watch->check;
    World *world = &ledger->tracker->world;
    const Event *stimulus = &watch->trigger;
    watch->max = evaluate(check->value, world);
    bool tells_nothing = stimulus->distortion <= watch->max / 2 &&
                         symbol_set_has(&watch->memory->taken_clean, stimulus->value);
    watch->judged = true; /* most stimuli are too clean to be an occasion at all */
    if (tells_nothing || ledger->pending || isnan(stimulus->distortion) ||
        stimulus->flags & (FAULT_PARITY | FAULT_FRAMING))
        return false;
    double patience = limit_of(check->max, world);
    if (isfinite(patience))
        watch->deadline = (double)(watch->since + watch->trigger.doubt.late) + patience;
    return matcher_begin(&watch->matcher, check->pattern, world) &&
           (!check->missed || matcher_begin(&watch->missed, check->missed, world));
}

static Match step(Matcher *matcher, unsigned symbol)
{
    Match match = matcher->next ? matcher_step(matcher, symbol) : MATCH_FAILED;
    if (match == MATCH_FAILED)
        matcher->next = 0;
    return match;
}

/* A reaction that fits both patterns is a miss, so `taken` can be the broader one. */
static bool margin_event(Watch *watch, Ledger *ledger)
{
    World *world = &ledger->tracker->world;
    if (!triggered(watch->check->subject, world) ||
        (watch->check->skipped && symbol_set_has(watch->check->skipped, world->symbol)))
        return true;
    watch->deadline = INFINITY;
    if (!watch->count++ && !holds(watch->check->provided, world))
        watch->matcher.next = 0;
    Match missed = step(&watch->missed, world->symbol),
          taken = step(&watch->matcher, world->symbol);
    if (missed == MATCH_WHOLE || taken == MATCH_WHOLE)
        conclude(watch, ledger, missed != MATCH_WHOLE);
    return missed != MATCH_WHOLE && taken != MATCH_WHOLE && (missed || taken);
}

static bool margin_expire(Watch *watch, Ledger *ledger)
{
    conclude(watch, ledger, false);
    return false;
}

const WatchKind margin_watch = {margin_begin, margin_event, margin_expire, NULL, NULL};
