#include "conformance/language/doubt.h"

enum { GENERATION_SIZE = 4096 };

typedef struct {
    double value; /* the key */
    Doubt doubt;
} Logged;

struct DoubtLog {
    GHashTable *recent, *older; /* sets of Logged */
    Doubt dropped;
    bool left_unknown;
};

static Doubt wider(Doubt a, Doubt b)
{
    return (Doubt){MAX(a.early, b.early), MAX(a.late, b.late)};
}

/* g_double_hash would take only the low bits of a time, which round ones share. */
static guint hash_value(const void *key)
{
    double value = *(const double *)key;
    return (guint)fmod(fabs(value), 4294967291.0);
}

static GHashTable *new_generation(void)
{
    return g_hash_table_new_full(hash_value, g_double_equal, g_free, NULL);
}

DoubtLog *doubt_log_new(void)
{
    DoubtLog *log = g_new(DoubtLog, 1);
    *log = (DoubtLog){.recent = new_generation(), .older = new_generation()};
    return log;
}

void doubt_log_free(DoubtLog *log)
{
    if (!log)
        return;
    g_hash_table_unref(log->recent);
    g_hash_table_unref(log->older);
    g_free(log);
}

static void drop_older(DoubtLog *log)
{
    GHashTableIter entries;
    g_hash_table_iter_init(&entries, log->older);
    for (void *entry; g_hash_table_iter_next(&entries, &entry, NULL);)
        if (!g_hash_table_contains(log->recent, entry))
            log->dropped = wider(log->dropped, ((const Logged *)entry)->doubt);
    g_hash_table_unref(log->older);
    log->older = log->recent;
    log->recent = new_generation();
}

/* Brings the value's entry into the recent generation; NULL if neither has one. */
static Logged *renew(DoubtLog *log, double value)
{
    Logged *entry = g_hash_table_lookup(log->recent, &value);
    if (!entry && g_hash_table_steal_extended(log->older, &value, (void **)&entry, NULL))
        g_hash_table_add(log->recent, entry);
    return entry;
}

void doubt_log_add(DoubtLog *log, double value, Doubt doubt)
{
    if (!log || !isfinite(value))
        return;
    if (g_hash_table_size(log->recent) >= GENERATION_SIZE)
        drop_older(log);
    Logged *entry = renew(log, value);
    if (entry)
        entry->doubt = wider(entry->doubt, doubt);
    else
        g_hash_table_add(log->recent, g_memdup2(&(Logged){value, doubt}, sizeof(Logged)));
}

Doubt doubt_log_find(DoubtLog *log, double value)
{
    if (!log || !isfinite(value))
        return (Doubt){0};
    const Logged *entry = renew(log, value);
    return entry ? entry->doubt : log->dropped;
}

static Doubt turned(Doubt doubt)
{
    return (Doubt){doubt.late, doubt.early};
}

static Doubt scaled(Doubt doubt, double factor)
{
    if (!isfinite(factor))
        return doubt;
    Doubt result = {llround(fmin((double)doubt.early * fabs(factor), (double)DAY)),
                    llround(fmin((double)doubt.late * fabs(factor), (double)DAY))};
    return factor < 0 ? turned(result) : result;
}

static Doubt operation_doubt(DoubtLog *log, const Expr *expr, World *world)
{
    Doubt a = expression_doubt(log, expr->a, world), b = expression_doubt(log, expr->b, world);
    if (expr->run == run_subtract)
        return doubt_of_difference(a, b);
    if (expr->run == run_add)
        return doubt_of_difference(a, turned(b));
    if (expr->run == run_multiply)
        return wider(scaled(a, evaluate(expr->b, world)), scaled(b, evaluate(expr->a, world)));
    if (expr->run == run_divide)
        return scaled(a, 1 / evaluate(expr->b, world));
    if (expr->run == run_choice)
        return holds(expr->a, world) ? b : expression_doubt(log, expr->c, world);
    return wider(a, b);
}

static Doubt since(DoubtLog *log, const World *world, int slot)
{
    return doubt_of_difference(world->event->doubt, doubt_log_find(log, world->slots[slot]));
}

Doubt expression_doubt(DoubtLog *log, const Expr *expr, World *world)
{
    if (!log || !expr || !expr->uses ||
        (expr->type.kind != TYPE_TIME && expr->type.kind != TYPE_DURATION))
        return (Doubt){0};
    if (expr->run == run_gap)
        return since(log, world, source_slot(world->source, SOURCE_END));
    if (expr->run == run_quiet)
        return since(log, world, FACT_LAST_END);
    /* A batch's characters are placed back to back, which hides the pauses between them. */
    if (expr->run == run_longest_gap)
        return (Doubt){0, world->event->doubt.early + world->event->doubt.late};
    if (expr->a && expr->run != run_lookup)
        return operation_doubt(log, expr, world);
    bool remembered = expr->type.kind == TYPE_TIME || expr->uses & USES_MEMORY;
    return remembered ? doubt_log_find(log, evaluate(expr, world)) : (Doubt){0};
}

double evaluate_to_keep(const Expr *expr, World *world)
{
    double value = evaluate(expr, world);
    if (!world->doubts || !world->close_call || isnan(value))
        return value;
    world->close_is_unknown = true;
    value = evaluate(expr, world);
    world->close_is_unknown = false;
    world->doubts->left_unknown |= isnan(value);
    return value;
}

bool doubt_log_left_unknown(const DoubtLog *log)
{
    return log && log->left_unknown;
}
