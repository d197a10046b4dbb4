/* The sections that follow the line: variables, state, opens and one_wire. */
#include "conformance/load/loader.h"

#include <string.h>

static void load_variables(Loader *loader)
{
    Scope *scope = &loader->scope;
    const Node *variables = yaml_get(loader->root, "variables");
    LIST_RESERVE(loader, loader->suite->variables, yaml_entries(loader->reading, variables));
    int tables = 0;
    for (size_t i = 0; i < yaml_entries(loader->reading, variables); i++) {
        const Node *key = variables->keys[i];
        Variable *variable = LIST_ADD(loader->suite->variables);
        Type type;
        compile_variable(scope, variables->items[i], &type, &variable->keyed, &variable->initially);
        if (variable->keyed && tables == TABLE_LIMIT)
            reading_fail(loader->reading, key, 0, "at most %d variables may be kept per station",
                         TABLE_LIMIT);
        variable->slot = variable->keyed ? tables++ % TABLE_LIMIT : scope_new_slot(scope, key);
        loader->suite->table_count = MIN(tables, TABLE_LIMIT);
        Binding *binding =
            scope_bind(scope, key, key->text, variable->keyed ? BOUND_TABLE : BOUND_VALUE);
        binding->assignable = true;
        binding->key_type =
            loader->suite->format > 1 && g_strrstr(variables->items[i]->text, "per number")
                ? TYPE_NUMBER
                : TYPE_CODE;
        binding->expr = scope_expr(scope, (Expr){.run = run_slot,
                                                 .type = type,
                                                 .uses = USES_STATE | USES_MEMORY,
                                                 .constant = variable->initially,
                                                 .index = variable->slot});
    }
}

static void load_machines(Loader *loader)
{
    Suite *suite = loader->suite;
    const Node *machines = yaml_get(loader->root, "state");
    size_t total = 0;
    for (size_t i = 0; i < yaml_entries(loader->reading, machines); i++) {
        const Node *spec = machines->items[i];
        yaml_keys(loader->reading, spec, "says modes initially steps");
        declare_machine(loader, machines->keys[i], yaml_get(spec, "modes"),
                        yaml_get(spec, "initially"));
        total += yaml_count(yaml_need(loader->reading, spec, "steps"));
    }
    if (total > STEP_LIMIT)
        reading_fail(loader->reading, machines, 0, "more steps than the limit of %d", STEP_LIMIT);
    LIST_RESERVE(loader, suite->steps, total);
    for (int machine = 0; machine < suite->machine_count && !loader->reading->failed; machine++) {
        const Node *steps = yaml_get(machines->items[machine], "steps");
        size_t first = suite->steps.count;
        for (size_t i = 0; i < yaml_count(steps); i++) {
            yaml_keys(loader->reading, yaml_item(steps, i), "in on after since if is to do say");
            *LIST_ADD(suite->steps) = load_step(loader, machine, yaml_item(steps, i), "on");
        }
        raise_moments(loader, first);
    }
}

static void load_openers(Loader *loader)
{
    const Node *openers = yaml_get(loader->root, "opens");
    LIST_RESERVE(loader, loader->suite->openers, yaml_entries(loader->reading, openers));
    for (size_t i = 0; i < yaml_entries(loader->reading, openers); i++) {
        const Node *spec = openers->items[i];
        if (spec->kind == NODE_MAP)
            yaml_keys(loader->reading, spec, "with applies");
        Opener opener = {
            load_roles(loader, openers->keys[i]),
            compile_pattern(&loader->scope, spec->kind == NODE_MAP
                                                ? yaml_need(loader->reading, spec, "with")
                                                : spec)};
        if (opener.pattern->capture_count || i > SOURCE_LIMIT)
            reading_fail(loader->reading, openers->items[i], 0,
                         "give one opening to a line, without $values");
        if (load_applies(loader, spec))
            *LIST_ADD(loader->suite->openers) = opener;
    }
}

static void load_senders(Loader *loader)
{
    Scope *scope = &loader->scope;
    const Node *rows = yaml_get(loader->root, "one_wire");
    if (loader->suite->format > 1) {
        loader->suite->shares_a_wire =
            scope->line_count > 1 &&
            (!loader->suite->messages.lines ||
             loader->suite->messages.lines == (1U << scope->line_count) - 1) &&
            is_true(compile_constant(scope, rows, TYPE(TYPE_FLAG), 1));
        return;
    }
    loader->suite->shares_a_wire = yaml_count(rows);
    LIST_RESERVE(loader, loader->suite->senders, yaml_count(rows));
    for (size_t i = 0; i < yaml_count(rows); i++) {
        const Node *row = yaml_item(rows, i);
        yaml_keys(loader->reading, row, "in if on from sure settles");
        *LIST_ADD(loader->suite->senders) = (SenderRow){
            compile_guard(scope, row, "", -1), compile_class(scope, yaml_get(row, "on")),
            compile_expression(scope, yaml_need(loader->reading, row, "from"), scope->line_type),
            compile_expression(scope, yaml_get(row, "sure"), TYPE(TYPE_FLAG)),
            yaml_flag(loader->reading, yaml_get(row, "settles"))};
    }
}

static void declare_pages(Loader *loader)
{
    const Node *pages = yaml_get(loader->root, "pages");
    for (size_t i = 0; i < yaml_entries(loader->reading, pages); i++) {
        if (i == PAGE_LIMIT)
            reading_fail(loader->reading, pages->keys[i], 0, "more pages than the limit of %d",
                         PAGE_LIMIT);
        scope_bind(&loader->scope, pages->keys[i], pages->keys[i]->text, BOUND_PAGE)->index =
            (int)i;
    }
}

void load_state(Loader *loader)
{
    load_variables(loader);
    declare_pages(loader);
    if (loader->suite->format == 1)
        load_machines(loader);
    else
        load_dialogue(loader);
    if (loader->reading->failed)
        return;
    load_pages(loader);
    load_openers(loader);
    load_senders(loader);
    if (loader->suite->format > 1)
        choose_samples(loader);
}
