/* What an expression can ask about the event at hand and about the paper. */
#include "conformance/language/expression.h"

/* Most of these have nothing to read from their Expr. */
#define FACT(name) double name(const Expr *expr G_GNUC_UNUSED, World *world)

static bool on_a_line(const World *world)
{
    return world->source < world->line_count;
}

FACT(run_sender_fact)
{
    return on_a_line(world) ? world->slots[source_slot(world->source, expr->index)] : NAN;
}

FACT(run_other_fact)
{
    int other = (world->source + 1) % world->line_count;
    return on_a_line(world) ? world->slots[source_slot(other, expr->index)] : NAN;
}

FACT(run_recent)
{
    double back = evaluate(expr->a, world);
    unsigned symbol =
        back >= 0 && back < HISTORY ? world_recent(world, (unsigned)back) : SYMBOL_NONE;
    return symbol < CHARACTER_VALUES ? symbol : symbol == SYMBOL_NONE ? NAN : VALUE_NONE;
}

FACT(run_length)
{
    const Event *event = world->event;
    return event->flags & EVENT_UNTIMED ? NAN : (double)(event->end - event->time);
}

FACT(run_gap)
{
    return world->slots[FACT_NOW] - world->slots[source_slot(world->source, SOURCE_END)];
}

FACT(run_quiet)
{
    return world->slots[FACT_NOW] - world->slots[FACT_LAST_END];
}

/* Without its stop interval a character's edges may not be its own. */
FACT(run_distortion)
{
    return world->event->flags & FAULT_NO_STOP ? NAN : world->event->distortion;
}

FACT(run_stop)
{
    return world->event->stop * world->unit;
}

FACT(run_nominal_stop)
{
    return world->nominal_stop;
}

FACT(run_longest_space)
{
    return world->symbol == SYMBOL_BREAK ? run_length(expr, world)
                                         : event_longest_space(world->event) * world->unit;
}

FACT(run_edge_count)
{
    return world->event->edge_count ? (double)world->event->edge_count + 1 : NAN;
}

FACT(run_parity_ok)
{
    const Event *event = world->event;
    bool judged = event->kind == EVENT_CHAR && !(event->flags & EVENT_NO_PARITY);
    return judged ? world_reads_sound(world, !(event->flags & FAULT_PARITY)) : NAN;
}

FACT(run_framed)
{
    bool framed = !(world->event->flags & FAULT_NO_STOP);
    return framed && !world->event->edge_count ? NAN : world_reads_sound(world, framed);
}

static int position(World *world, const Page *page, unsigned which)
{
    int known = which == ASSUMED_COLUMN ? page->column : page->line;
    if (known)
        return known;
    world->assumed |= which;
    world->assumed_page = &page->layout;
    return which == ASSUMED_COLUMN ? world->column : world->line;
}

static double from_position(const Expr *expr, World *world, unsigned which,
                            double (*distance)(const PageLayout *layout, int at))
{
    const Page *page = &world->pages[expr->index];
    int at = position(world, page, which);
    if (distance && world->least_move)
        return 1;
    return !at ? NAN : distance ? distance(&page->layout, at) : at;
}

FACT(run_column)
{
    return from_position(expr, world, ASSUMED_COLUMN, NULL);
}

FACT(run_line)
{
    return from_position(expr, world, ASSUMED_LINE, NULL);
}

FACT(run_to_tab)
{
    return from_position(expr, world, ASSUMED_COLUMN, page_tab_distance);
}

FACT(run_to_vertical_tab)
{
    return from_position(expr, world, ASSUMED_LINE, page_vertical_tab_distance);
}

FACT(run_to_form)
{
    return from_position(expr, world, ASSUMED_LINE, page_form_distance);
}

FACT(run_least_column)
{
    return world->pages[expr->index].least_column;
}

FACT(run_has_tabs)
{
    return world->pages[expr->index].layout.has_tabs;
}

FACT(run_has_vertical_tabs)
{
    return world->pages[expr->index].layout.has_vertical_tabs;
}

FACT(run_cell)
{
    return page_cell(&world->pages[expr->index], evaluate(expr->a, world) - 1);
}
