/* Comparisons. One that the uncertainty could turn is a close call. */
#include "conformance/language/doubt.h"

double run_equal(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world), b = evaluate(expr->b, world);
    return isunordered(a, b) ? NAN : a == b;
}

double run_unequal(const Expr *expr, World *world)
{
    return 1 - run_equal(expr, world);
}

static double order(const Expr *expr, World *world, bool or_equal)
{
    double a = evaluate(expr->a, world), b = evaluate(expr->b, world);
    TypeKind kind = expr->a->type.kind;
    double doubt = kind == TYPE_TIME || kind == TYPE_DURATION ? world->uncertainty
                   : kind == TYPE_PERCENT ? 100 * world->uncertainty / world->unit
                                          : 0;
    Doubt own = {0};
    if (world->doubts)
        own = doubt_of_difference(expression_doubt(world->doubts, expr->a, world),
                                  expression_doubt(world->doubts, expr->b, world));
    bool close_call = fabs(a - b + doubt_offset(own)) < doubt + doubt_spread(own);
    world->close_call |= close_call;
    return isunordered(a, b) || (close_call && world->close_is_unknown)
               ? NAN
               : a < b || (or_equal && a == b);
}

double run_less(const Expr *expr, World *world)
{
    return order(expr, world, false);
}

double run_at_most(const Expr *expr, World *world)
{
    return order(expr, world, true);
}

double run_in_set(const Expr *expr, World *world)
{
    double code = evaluate(expr->a, world);
    if (isnan(code))
        return NAN;
    return code >= 0 && code < CHARACTER_VALUES && symbol_set_has(expr->data, (unsigned)code);
}

double run_in_ranges(const Expr *expr, World *world)
{
    double number = evaluate(expr->a, world);
    const double *range = expr->data;
    for (int i = 0; i < expr->index; i++, range += 2)
        if (number >= range[0] && number <= range[1])
            return 1;
    return isnan(number) ? NAN : 0;
}
