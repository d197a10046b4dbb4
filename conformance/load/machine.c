/* What the machines of the two formats share: modes, steps and moments. */
#include "conformance/load/loader.h"

#include <string.h>

static const char *mode_word(const Loader *loader)
{
    return loader->suite->format == 1 ? "mode" : "state";
}

static int mode_index(const char *const *modes, const char *name)
{
    for (int mode = 0; modes[mode]; mode++)
        if (!strcmp(modes[mode], name))
            return mode;
    return -1;
}

void declare_machine(Loader *loader, const Node *key, const Node *listed, const Node *initially)
{
    Scope *scope = &loader->scope;

    size_t count = yaml_count(listed);

    if (scope->machine_count == MACHINE_LIMIT || count >= MODE_LIMIT) {
        reading_fail(loader->reading, key, 0, "the limit is %d machines of %d %ss", MACHINE_LIMIT,
                     MODE_LIMIT - 1, mode_word(loader));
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
                reading_fail(loader->reading, yaml_item(listed, i), 0, "there is already a %s '%s'",
                             mode_word(loader), name);
        modes[i + 1] = name;
        values[i + 1] = word_value(name);
    }
    Type type = {TYPE_WORD, modes + 1};
    double first = compile_constant(scope, initially, type, count ? values[1] : NAN);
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
static uint64_t load_moments(Loader *loader, const Node *node)
{
    GPtrArray *known = loader->scope.moments;
    uint64_t moments = 0;
    for (size_t i = 0; i < yaml_count(node); i++) {
        g_auto(GStrv) names = g_strsplit(yaml_text(loader->reading, yaml_item(node, i)), " ", -1);
        for (char **name = names; *name; name++) {
            guint index = known->len;
            const Binding *clash = scope_find(&loader->scope, *name);
            if (clash && clash->built_in_since <= (loader->suite->format == 1) &&
                (clash->kind == BOUND_CLASS || clash->kind == BOUND_SOURCE))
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

void raise_moments(Loader *loader, size_t first_step)
{
    Suite *suite = loader->suite;
    for (Step *step = suite->steps.items + first_step;
         step < suite->steps.items + suite->steps.count; step++)
        step->moments = load_moments(loader, yaml_get(step->written, "is"));
}

Step load_step(Loader *loader, int machine, const Node *spec, const char *trigger_key)
{
    Scope *scope = &loader->scope;
    Step step = {.guard = compile_guard(scope, spec, trigger_key, machine),
                 .after = compile_expression(scope, yaml_get(spec, "after"), TYPE(TYPE_DURATION)),
                 .since = compile_expression(scope, yaml_get(spec, "since"), TYPE(TYPE_TIME)),
                 .machine = machine,
                 .to = -1,
                 .actions = compile_statements(scope, yaml_get(spec, "do")),
                 .say = compile_wording(scope, yaml_get(spec, "say"), '{'),
                 .written = spec};
    if (!step.after == !yaml_count(yaml_get(spec, "on")) || (step.since && !step.after))
        reading_fail(loader->reading, spec, 0,
                     "a step has either 'on', or 'after' and perhaps 'since'");
    const Node *to = yaml_get(spec, "to");
    const char *const *modes = scope->modes[machine];
    int hidden = loader->suite->format > 1; /* format 2 has no unknown mode */
    if (to && (step.to = mode_index(modes, yaml_text(loader->reading, to))) < hidden &&
        !(hidden && !strcmp(to->text, "here")))
        reading_unknown(
            loader->reading, to, 0, mode_word(loader), to->text,
            &(GPtrArray){(void **)modes + hidden, g_strv_length((char **)modes + hidden)});
    return step;
}
