/* Logic, arithmetic and tables. Logic has three values: true, false and unknown. */
#include "conformance/language/expression.h"

double run_slot(const Expr *expr, World *world)
{
    return world->slots[expr->index];
}

double run_mode(const Expr *expr, World *world)
{
    return ((const double *)expr->data)[world->modes[expr->index]];
}

double run_choice(const Expr *expr, World *world)
{
    double condition = evaluate(expr->a, world);
    return isnan(condition) ? NAN : evaluate(is_true(condition) ? expr->b : expr->c, world);
}

double run_and(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world);
    if (a <= 0)
        return 0;
    double b = evaluate(expr->b, world);
    return b <= 0 ? 0 : a * b;
}

double run_or(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world);
    if (a > 0)
        return 1;
    double b = evaluate(expr->b, world);
    return b > 0 ? 1 : isnan(a + b) ? NAN : 0;
}

double run_not(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world);
    return isnan(a) ? NAN : !is_true(a);
}

double foresee(const Expr *condition, World *world)
{
    if (!(condition->uses & ~USES_MODE))
        return evaluate(condition, world);
    if (condition->run == run_not)
        return 1 - foresee(condition->a, world);
    if (condition->run != run_and && condition->run != run_or)
        return NAN;
    double a = foresee(condition->a, world), b = foresee(condition->b, world);
    double decisive = condition->run == run_or;
    return a == decisive || b == decisive ? decisive : a * b;
}

double run_add(const Expr *expr, World *world)
{
    return evaluate(expr->a, world) + evaluate(expr->b, world);
}

double run_subtract(const Expr *expr, World *world)
{
    return evaluate(expr->a, world) - evaluate(expr->b, world);
}

double run_multiply(const Expr *expr, World *world)
{
    return evaluate(expr->a, world) * evaluate(expr->b, world);
}

double run_divide(const Expr *expr, World *world)
{
    double divisor = evaluate(expr->b, world);
    return divisor != 0 ? evaluate(expr->a, world) / divisor : NAN;
}

/* A quotient that should be whole must not be rounded up for its last bit. */
#define ROUNDING_SLACK 1e-9

double run_ceil(const Expr *expr, World *world)
{
    return ceil(evaluate(expr->a, world) - ROUNDING_SLACK);
}

double run_floor(const Expr *expr, World *world)
{
    return floor(evaluate(expr->a, world) + ROUNDING_SLACK);
}

double run_min(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world), b = evaluate(expr->b, world);
    return isunordered(a, b) ? NAN : MIN(a, b);
}

double run_max(const Expr *expr, World *world)
{
    double a = evaluate(expr->a, world), b = evaluate(expr->b, world);
    return isunordered(a, b) ? NAN : MAX(a, b);
}

double run_same(const Expr *expr, World *world)
{
    return evaluate(expr->a, world);
}

double run_mod(const Expr *expr, World *world)
{
    return fmod(evaluate(expr->a, world), evaluate(expr->b, world));
}

static bool is_bits(double value)
{
    return value >= 0 && value < 0x1p53;
}

static double bitwise(const Expr *expr, World *world, char operation)
{
    double first = evaluate(expr->a, world), second = evaluate(expr->b, world);
    if (!is_bits(first) || !is_bits(second))
        return NAN;
    uint64_t a = (uint64_t)first, b = (uint64_t)second;
    return (double)(operation == '&' ? a & b : operation == '|' ? a | b : a ^ b);
}

double run_bit_and(const Expr *expr, World *world)
{
    return bitwise(expr, world, '&');
}

double run_bit_or(const Expr *expr, World *world)
{
    return bitwise(expr, world, '|');
}

double run_bit_xor(const Expr *expr, World *world)
{
    return bitwise(expr, world, '^');
}

/* Without `c`, one bit. */
double run_bits(const Expr *expr, World *world)
{
    double value = evaluate(expr->a, world), low = evaluate(expr->b, world);
    double high = expr->c ? evaluate(expr->c, world) : low;
    if (!is_bits(value) || !(low >= 0 && low <= high && high < 53))
        return NAN;
    return (double)((uint64_t)value >> (int)low & (((uint64_t)2 << ((int)high - (int)low)) - 1));
}

double run_known(const Expr *expr, World *world)
{
    return !isnan(evaluate(expr->a, world));
}

double run_join(const Expr *expr, World *world)
{
    return evaluate(expr->a, world) * CHARACTER_VALUES + evaluate(expr->b, world);
}

double run_part(const Expr *expr, World *world)
{
    unsigned characters[CODE_LENGTH_LIMIT];
    int count = code_characters(evaluate(expr->a, world), characters);
    double place = evaluate(expr->b, world);
    return place >= 1 && place <= count ? (double)characters[(int)place - 1] : NAN;
}

double run_lookup(const Expr *expr, World *world)
{
    return table_get(table_of(expr, world), evaluate(expr->a, world));
}

double run_in_table(const Expr *expr, World *world)
{
    double key = evaluate(expr->a, world);
    const Table *table = table_of(expr, world);
    if (!expr->data)
        return table_get(table, key);
    return !table->count ? 0 : isnan(key) ? NAN : table_find(table, key) != NULL;
}

double run_count(const Expr *expr, World *world)
{
    const Table *table = table_of(expr, world);
    double count = isnan(table->others) ? NAN : 0;
    for (size_t i = 0; i < table->count; i++)
        count += is_member(expr, &table->entries[i]);
    return count;
}

double run_item(const Expr *expr, World *world)
{
    const Table *table = table_of(expr, world);
    double place = evaluate(expr->a, world);
    return place >= 1 && place <= (double)table->count ? table->entries[(size_t)place - 1].key
                                                       : VALUE_NONE;
}

/* `a` is the table, and `b` the condition on the member in slot `index`, if there is one. */
double run_some(const Expr *expr, World *world)
{
    const Table *table = table_of(expr->a, world);
    double found = isnan(table->others) ? NAN : 0;
    for (size_t i = 0; i < table->count; i++) {
        double member = is_member(expr->a, &table->entries[i]);
        if (member <= 0)
            continue;
        if (expr->b) {
            world->slots[expr->index] = table->entries[i].key;
            double condition = evaluate(expr->b, world);
            member = condition <= 0 ? 0 : member * condition;
        }
        if (member > 0)
            return 1;
        found += member;
    }
    return found;
}
