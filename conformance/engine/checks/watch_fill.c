/* `fill`: time for a mechanism, given as fill characters or as idle line. */
#include "conformance/engine/checks/watch.h"

/* The intervals that are due from the best and the worst place that the paper may be in. A place
 * with no stop ahead of it is not one that a tab is sent from. */
static bool work_out_need(Watch *watch, World *world)
{
    const Expr *need = watch->check->value;
    world->assumed = 0;
    watch->min = watch->max = evaluate(need, world);
    if (!world->assumed)
        return !isnan(watch->min);
    const PageLayout *layout = world->assumed_page;
    int columns = layout->columns ? layout->columns : PAGE_SIZE_LIMIT;
    int last_line = layout->lines ? layout->last_line : PAGE_SIZE_LIMIT;

    for (world->line = layout->first_line; world->line <= last_line; world->line++) {
        for (world->column = 1; world->column <= columns; world->column++) {
            double due = evaluate(need, world);

            watch->min = fmin(watch->min, due);
            watch->max = fmax(watch->max, due);
            if (!(world->assumed & ASSUMED_COLUMN))
                break;
        }
        if (!(world->assumed & ASSUMED_LINE))
            break;
    }
    world->column = world->line = 0;

    return !isnan(watch->min);
}

/* What is due for the shortest move that any layout would give. */
static double least_need(const Watch *watch, World *world)
{
    world->least_move = true;
    double least = evaluate(watch->check->value, world);
    world->least_move = false;
    return isnan(least) ? 0 : least;
}

static bool fill_begin(Watch *watch, Ledger *ledger)
{
    World *world = &ledger->tracker->world;
    watch->unseen = check_lacks(watch->check, world) != NULL;
    if (!watch->unseen && work_out_need(watch, world)) {
        watch->judged = !(watch->max > 0);
        return !watch->judged;
    }
    /* The layout does not say how far it moves from here; it moves at least a little. */
    bool concerns_page = world->assumed || watch->check->needs;
    watch->min = ledger->tracker->suite->format > 1 ? least_need(watch, world) : 0;
    watch->max = INFINITY;
    watch->judged = watch->unseen;
    return concerns_page;
}

static void describe(const void *detail, const Tracker *tracker, GString *expected,
                     GString *observed)
{
    const Watch *watch = detail;
    bool timed = watch->check->idle_counts;
    if (watch->min == watch->max && !timed)
        g_string_append_printf(expected, "%g", watch->min);
    else if (watch->min == watch->max)
        g_string_append_printf(expected, "%g, or %s", watch->min,
                               format_duration(watch->min * tracker->suite->interval).text);
    else
        g_string_append_printf(
            expected, isfinite(watch->max) ? "%g to %g intervals" : "at least %g intervals",
            watch->min, watch->max);
    g_string_append_printf(observed, "%u fill character%s", watch->count,
                           watch->count == 1 ? "" : "s");
    if (timed)
        g_string_append_printf(
            observed, " in %s",
            measurement_quantity(&watch->timing, fmax(0, watch->timing.value)).text);
}

static Judgement judge_against(Watch *watch, const Tracker *tracker, Elapsed pause, double due)
{
    watch->timing = measurement_of(TYPE_DURATION, pause.value, pause.uncertainty,
                                   due * tracker->suite->interval, NAN);
    if (!watch->check->idle_counts) {
        watch->timing =
            measurement_of(TYPE_NUMBER, watch->count, 0, isfinite(due) ? due : NAN, NAN);
        return watch->count < due ? BROKEN : MET;
    }
    if (watch->count < due)
        return isfinite(due) ? judge_measurement(&watch->timing) : BROKEN;
    /* Counted characters need no clock, however fast their sender's runs. */
    watch->timing.value = fmax(watch->timing.value, watch->timing.min);
    return MET;
}

static bool is_clear_miss(Watch watch, Tracker *tracker, Elapsed pause)
{
    double least = limit_of(watch.check->fails_under, &tracker->world);
    return isfinite(least) && judge_against(&watch, tracker, pause, least) == BROKEN;
}

static void settle(Watch *watch, Ledger *ledger)
{
    Occasion occasion = watch_occasion(watch, ledger->tracker);
    Elapsed pause = watch_elapsed(watch, ledger->tracker);
    Judgement judgement = judge_against(watch, ledger->tracker, pause, watch->max);
    if (judgement != MET && watch->min != watch->max &&
        (judgement = judge_against(watch, ledger->tracker, pause, watch->min)) != BROKEN) {
        judgement = UNDECIDED;
        occasion.doubt = "it depends on the paper's position, which is not known";
    }
    if (watch->unseen && judgement != BROKEN)
        return;
    occasion.only_warns =
        watch->check->value->assumed && !is_clear_miss(*watch, ledger->tracker, pause);
    occasion.measurement = watch->timing;
    occasion.describe = describe;
    ledger_record(ledger, judgement, &occasion);
}

/* Nothing more is printed: enough fill is a pass, and too little harmed nothing. */
static void fill_cut_off(Watch *watch, Ledger *ledger, Time time)
{
    if (watch->check->buffered && !watch->pushed)
        return;
    Elapsed pause = watch_elapsed_until(watch, ledger->tracker, time, (Doubt){0});
    if (judge_against(watch, ledger->tracker, pause, watch->max) == MET)
        ledger_record(ledger, MET, &(Occasion){.check = watch->check});
}

/* A printer behind a one-character buffer gets each character when the next has arrived. So its
 * time runs from the end of the character after the trigger to the start of the one after the
 * next that acts. */
static bool fill_event(Watch *watch, Ledger *ledger)
{
    const Check *check = watch->check;
    const World *world = &ledger->tracker->world;
    bool own = triggered(check->subject, world), acts = triggered(check->until, world);
    if (check->buffered ? watch->ending && own : acts) {
        settle(watch, ledger);
        return false;
    }
    if (!own)
        return true;
    if (check->buffered && !watch->pushed) {
        watch->since = world->event->end;
        watch->trigger.doubt = world->event->doubt;
    }
    watch->pushed = true;
    watch->ending = acts;
    watch->count += !acts && symbol_set_has(check->skipped, world->symbol);
    return true;
}

const WatchKind fill_watch = {fill_begin, fill_event, NULL, fill_cut_off, fill_cut_off};
