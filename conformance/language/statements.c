/* Running statements, and putting values into words. */
#include "conformance/language/doubt.h"

static void execute_all(const Statement *statements, World *world, bool surely);

static void execute_each(const Statement *statement, World *world, bool surely)
{
    const Table *table = table_of(statement->key, world);
    for (size_t i = 0; i < table->count; i++) {
        double member = is_member(statement->key, &table->entries[i]);
        world->slots[statement->index] = table->entries[i].key;
        if (!(member <= 0))
            execute_all(statement->body, world, surely && member > 0);
    }
}

/* What a statement may or may not have set is unknown afterwards, unless it stays the same. */
static double outcome(double before, double after, bool surely)
{
    return surely || before == after ? after : NAN;
}

static void execute_one(const Statement *statement, World *world, bool surely)
{
    double value = statement->value ? evaluate_to_keep(statement->value, world) : 0;
    if (world->doubts && statement->value)
        doubt_log_add(world->doubts, value,
                      expression_doubt(world->doubts, statement->value, world));
    switch (statement->kind) {
    case DO_ASSIGN:
        world->slots[statement->index] = outcome(world->slots[statement->index], value, surely);
        break;
    case DO_ASSIGN_ENTRY: {
        Table *table = &world->tables[statement->index];
        double key = evaluate(statement->key, world);
        table_set(table, key, surely ? value : outcome(table_get(table, key), value, false));
        break;
    }
    case DO_CLEAR: table_clear(&world->tables[statement->index], surely ? value : NAN); break;
    case DO_IF: {
        double condition = evaluate_to_keep(statement->key, world);
        if (!(condition <= 0))
            execute_all(statement->body, world, surely && condition > 0);
        break;
    }
    case DO_EACH: execute_each(statement, world, surely); break;
    }
}

static void execute_all(const Statement *statements, World *world, bool surely)
{
    for (; statements; statements = statements->next)
        execute_one(statements, world, surely);
}

void execute(const Statement *statements, World *world)
{
    execute_all(statements, world, true);
}

void wording_append(GString *out, const Wording *message, World *world, const Names *names)
{
    for (; message; message = message->next) {
        g_string_append(out, message->text);
        if (message->value)
            value_append(out, message->value->type.kind, evaluate(message->value, world), names);
    }
}
