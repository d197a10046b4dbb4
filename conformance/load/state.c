/* The sections that follow the line: variables, state, opens and one_wire. */
#include "conformance/load/loader.h"

#include <string.h>

enum { STEP_LIMIT = 2000 };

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
        Binding *binding =
            scope_bind(scope, key, key->text, variable->keyed ? BOUND_TABLE : BOUND_VALUE);
        binding->assignable = true;
        binding->key_type = TYPE_CODE;
        binding->expr = scope_expr(scope, (Expr){.run = run_slot,
                                                 .type = type,
                                                 .uses = USES_STATE,
                                                 .constant = variable->initially,
                                                 .index = variable->slot});
    }
}

static int mode_index(const char *const *modes, const char *name)
{
    for (int mode = 0; modes[mode]; mode++)
        if (!strcmp(modes[mode], name))
            return mode;
    return -1;
}

static void declare_machine(Loader *loader, const Node *key, const Node *spec)
{
    Scope *scope = &loader->scope;
    const Node *listed = yaml_get(spec, "modes");
    size_t count = yaml_count(listed);
    yaml_keys(loader->reading, spec, "says modes initially steps");
    if (scope->machine_count == MACHINE_LIMIT || count >= MODE_LIMIT) {
        reading_fail(loader->reading, key, 0, "the limit is %d machines of %d modes", MACHINE_LIMIT,
                     MODE_LIMIT - 1);
        return;
    }
    const char **modes = READING_NEW(loader->reading, const char *, count + 2);
    double *values = READING_NEW(loader->reading, double, count + 1);
    int machine = scope->machine_count++;
    scope->modes[machine] = modes;
    modes[0] = "unknown";
    values[0] = NAN;
    for (size_t i = 0; i < count; i++) {
        const char *name = yaml_text(loader->reading, yaml_item(listed, i));
        for (int other = 0; other <= machine; other++)
            if (mode_index(scope->modes[other], name) >= 0)
                reading_fail(loader->reading, yaml_item(listed, i), 0,
                             "there is already a mode '%s'", name);
        modes[i + 1] = name;
        values[i + 1] = word_value(name);
    }
    Type type = {TYPE_WORD, modes + 1};
    double first =
        compile_constant(scope, yaml_get(spec, "initially"), type, count ? values[1] : NAN);
    for (size_t mode = 1; mode <= count; mode++)
        if (values[mode] == first)
            loader->suite->first_modes[machine] = (uint8_t)mode;
    loader->suite->machine_count = scope->machine_count;
    scope_bind(scope, key, key->text, BOUND_MACHINE)->expr = scope_expr(
        scope,
        (Expr){.run = run_mode, .type = type, .uses = USES_MODE, .index = machine, .data = values});
}

/* A moment is declared by the first step that raises it, so a trigger can only name those of
 * machines above its own. */
static uint64_t raise_moments(Loader *loader, const Node *node)
{
    GPtrArray *known = loader->scope.moments;
    uint64_t moments = 0;
    for (size_t i = 0; i < yaml_count(node); i++) {
        g_auto(GStrv) names = g_strsplit(yaml_text(loader->reading, yaml_item(node, i)), " ", -1);
        for (char **name = names; *name; name++) {
            guint index = known->len;
            const Binding *clash = scope_find(&loader->scope, *name);
            if (clash && (clash->kind == BOUND_CLASS || clash->kind == BOUND_SOURCE))
                reading_fail(loader->reading, node, 0, "'%s' is already a class or a line", *name);
            bool is_new = !g_ptr_array_find_with_equal_func(known, *name, g_str_equal, &index);
            if (is_new && known->len == MOMENT_LIMIT)
                reading_fail(loader->reading, node, 0, "more moments than the limit of %d",
                             MOMENT_LIMIT);
            else if (is_new)
                g_ptr_array_add(known, reading_keep(loader->reading, g_strdup(*name)));
            moments |= (uint64_t)1 << index % MOMENT_LIMIT;
        }
    }
    return moments;
}

static void load_step(Loader *loader, int machine, const Node *spec)
{
    Scope *scope = &loader->scope;
    yaml_keys(loader->reading, spec, "in on after since if is to do say");
    Step *step = LIST_ADD(loader->suite->steps);
    *step = (Step){.guard = compile_guard(scope, spec, "on", machine),
                   .after = compile_expression(scope, yaml_get(spec, "after"), TYPE(TYPE_DURATION)),
                   .since = compile_expression(scope, yaml_get(spec, "since"), TYPE(TYPE_TIME)),
                   .machine = machine,
                   .to = -1,
                   .actions = compile_statements(scope, yaml_get(spec, "do")),
                   .say = compile_message(scope, yaml_get(spec, "say"), '{')};
    if (!step->after == !step->guard.trigger || (step->since && !step->after))
        reading_fail(loader->reading, spec, 0,
                     "a step has either 'on', or 'after' and perhaps 'since'");
    const Node *to = yaml_get(spec, "to");
    const char *const *modes = scope->modes[machine];
    if (to && (step->to = mode_index(modes, yaml_text(loader->reading, to))) < 0)
        reading_unknown(loader->reading, to, 0, "mode", to->text,
                        &(GPtrArray){(void **)modes, g_strv_length((char **)modes)});
}

static void load_machines(Loader *loader, const Node *machines)
{
    Suite *suite = loader->suite;
    size_t total = 0;
    for (int machine = 0; machine < suite->machine_count; machine++)
        total += yaml_count(yaml_need(loader->reading, machines->items[machine], "steps"));
    if (total > STEP_LIMIT)
        reading_fail(loader->reading, machines, 0, "more steps than the limit of %d", STEP_LIMIT);
    LIST_RESERVE(loader, suite->steps, total);
    for (int machine = 0; machine < suite->machine_count && !loader->reading->failed; machine++) {
        const Node *steps = yaml_get(machines->items[machine], "steps");
        size_t first = suite->steps.count;
        for (size_t i = 0; i < yaml_count(steps); i++)
            load_step(loader, machine, yaml_item(steps, i));
        for (size_t i = 0; i < yaml_count(steps); i++)
            suite->steps.items[first + i].moments =
                raise_moments(loader, yaml_get(yaml_item(steps, i), "is"));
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
    const Node *machines = yaml_get(loader->root, "state");
    load_variables(loader);
    declare_pages(loader);
    for (size_t i = 0; i < yaml_entries(loader->reading, machines); i++)
        declare_machine(loader, machines->keys[i], machines->items[i]);
    if (loader->reading->failed)
        return;
    load_machines(loader, machines);
    load_pages(loader);
    load_openers(loader);
    load_senders(loader);
}
