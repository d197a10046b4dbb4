/* The `dialogue` section of format 2: machines, their states, and the rules that they name. */
#include "conformance/load/loader.h"

#include <string.h>

/* The machine that is being loaded. */
typedef struct {
    Loader *loader;
    int machine;
    int positions; /* that its patterns have taken, as bits of the sequence words */
} Draft;

static const Citation *cite(Loader *loader, const Node *names, const Citation *rest)
{
    for (size_t i = yaml_count(names); i-- > 0;) {
        Citation *citation = READING_NEW(loader->reading, Citation, 1);
        *citation = (Citation){.name = yaml_item(names, i), .next = rest};
        yaml_text(loader->reading, citation->name);
        g_ptr_array_add(loader->citations, citation);
        rest = citation;
    }
    return rest;
}

bool rule_is_cited(const Loader *loader, const char *id)
{
    for (guint i = 0; i < loader->citations->len; i++)
        if (rule_is_called(id, ((const Citation *)loader->citations->pdata[i])->name->text))
            return true;
    return false;
}

static void resolve(Loader *loader, Citation *citation)
{
    const Suite *suite = loader->suite;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    bool exists = false;
    for (size_t i = 0; i < suite->requirements.count; i++) {
        exists |= rule_is_called(suite->requirements.items[i].id, citation->name->text);
        g_ptr_array_add(known, (void *)suite->requirements.items[i].id);
    }
    if (!exists)
        reading_unknown(loader->reading, citation->name, 0, "rule", citation->name->text, known);
    for (const Check *check = suite->checks.items;
         check < suite->checks.items + suite->checks.count; check++) {
        const Requirement *rule = &suite->requirements.items[check->requirement];
        if (check->form == FORM_STEP && rule->line != SHARED_WIRE &&
            rule_is_called(rule->id, citation->name->text))
            citation->checks[rule->line] = check;
    }
}

void resolve_citations(Loader *loader)
{
    for (guint i = 0; i < loader->citations->len && !loader->reading->failed; i++)
        resolve(loader, loader->citations->pdata[i]);
}

static void place_pattern(Draft *draft, Step *step)
{
    int count = step->pattern->count;
    if (draft->positions % POSITION_LIMIT + count > POSITION_LIMIT)
        draft->positions += POSITION_LIMIT - draft->positions % POSITION_LIMIT;
    step->word = draft->positions / POSITION_LIMIT;
    step->shift = draft->positions % POSITION_LIMIT;
    draft->positions += count;
    draft->loader->suite->has_patterns |= 1U << step->machine;
    if (step->word >= SEQUENCE_WORDS)
        reading_fail(draft->loader->reading, step->cue, 0,
                     "a machine's patterns have at most %d characters in all",
                     SEQUENCE_WORDS * POSITION_LIMIT);
}

static void load_charges(Loader *loader, const Node *spec, const State *state, Step *step)
{
    const Node *warns = yaml_get(spec, "warns"), *breaks = warns ? warns : yaml_get(spec, "breaks");
    const Node *by = yaml_get(spec, "by");
    step->breaks = cite(loader, breaks, NULL);
    step->meets = cite(loader, yaml_get(spec, "meets"),
                       state && !breaks && !step->after ? state->rules : NULL);
    step->by = compile_expression(&loader->scope, by, loader->scope.line_type);
    step->what = compile_wording(&loader->scope, yaml_get(spec, "what"), '{');
    step->only_warns = warns || (step->guard.condition && step->guard.condition->assumed) ||
                       (step->after && step->after->assumed);
    step->strays = breaks && !yaml_get(spec, "to");
    if (step->after && (breaks || step->meets) && !by && loader->suite->line_count > 1)
        reading_fail(loader->reading, spec, 0,
                     "a timer has no sender; say whose doing it is with 'by'");
    if (step->strays && (step->actions || yaml_get(spec, "is")))
        reading_fail(loader->reading, spec, 0,
                     "after this fault the line may be in any state; to have 'do' or 'is', say "
                     "where it leads with 'to'");
}

/* `state` is NULL for a step that the machine's states share. */
static void add_steps(Draft *draft, const Node *spec, const State *state)
{
    Loader *loader = draft->loader;
    Suite *suite = loader->suite;
    yaml_keys(loader->reading, spec,
              "on after since in if to do is say meets breaks warns by what maybe");
    Step step = load_step(loader, draft->machine, spec, "");
    load_charges(loader, spec, state, &step);
    step.maybe = yaml_flag(loader->reading, yaml_get(spec, "maybe"));
    if (state)
        step.guard.barred[draft->machine] |=
            ~((uint64_t)1 << (state - suite->machines[draft->machine].states));
    const Node *cues = yaml_get(spec, "on");
    for (size_t i = 0; i < MAX(yaml_count(cues), 1) && !loader->reading->failed; i++) {
        Step *own = LIST_ADD(suite->steps);
        *own = step;
        own->cue = cues ? yaml_item(cues, i) : NULL;
        if (cues)
            own->guard.trigger = compile_cue(&loader->scope, own->cue, &own->pattern);
        if (own->pattern)
            place_pattern(draft, own);
    }
}

static const Node *steps_of(const Node *state)
{
    return state->kind == NODE_MAP ? yaml_get(state, "steps") : state;
}

static size_t count_cues(const Node *steps)
{
    size_t count = 0;
    for (size_t i = 0; i < yaml_count(steps); i++)
        count += MAX(1, yaml_count(yaml_get(yaml_item(steps, i), "on")));
    return count;
}

static State load_state_keys(Loader *loader, const Node *key, const Node *spec)
{
    Scope *scope = &loader->scope;
    if (spec->kind == NODE_MAP)
        yaml_keys(loader->reading, spec, "says waits_for rule silent sets steps");
    return (State){.name = key->text,
                   .waits_for =
                       compile_expression(scope, yaml_get(spec, "waits_for"), scope->line_type),
                   .rules = cite(loader, yaml_get(spec, "rule"), NULL),
                   .silent = load_roles(loader, yaml_get(spec, "silent")),
                   .sets = compile_statements(scope, yaml_get(spec, "sets"))};
}

static uint64_t reachable_modes(const Suite *suite, int index)
{
    uint64_t reached = (uint64_t)1 << suite->first_modes[index];
    for (uint64_t before = 0; before != reached;) {
        before = reached;
        for (const Step *step = suite->steps.items + suite->machines[index].first_step;
             step < suite->steps.items + suite->steps.count; step++)
            if (step->to > 0 && reached & ~step->guard.barred[index] && !step_is_ruled_out(step))
                reached |= (uint64_t)1 << step->to;
    }
    return reached;
}

static void load_machine(Loader *loader, int index, const Node *spec)
{
    Suite *suite = loader->suite;
    Machine *machine = &suite->machines[index];
    Draft draft = {loader, index, 0};
    const Node *listed = yaml_get(spec, "states"), *shared = yaml_get(spec, "steps");
    State *states = READING_NEW(loader->reading, State, machine->state_count + 1);
    states[0].name = machine->name;
    machine->states = states;
    machine->first_step = suite->steps.count;
    for (int mode = 1; mode <= machine->state_count; mode++) {
        states[mode] = load_state_keys(loader, listed->keys[mode - 1], listed->items[mode - 1]);
        const Node *steps = steps_of(listed->items[mode - 1]);
        for (size_t i = 0; i < yaml_count(steps); i++)
            add_steps(&draft, yaml_item(steps, i), &states[mode]);
    }
    for (size_t i = 0; i < yaml_count(shared); i++)
        add_steps(&draft, yaml_item(shared, i), NULL);
    machine->step_count = suite->steps.count - machine->first_step;
    machine->reachable = reachable_modes(suite, index);
    raise_moments(loader, machine->first_step);
}

static uint32_t load_sources(Loader *loader, const Node *names)
{
    uint32_t sources = 0;
    for (size_t i = 0; i < yaml_count(names); i++) {
        const Trigger *trigger = compile_trigger(&loader->scope, yaml_item(names, i));
        if (trigger && (trigger->moments || trigger->length))
            reading_fail(loader->reading, yaml_item(names, i), 0, "expected a line or a lead here");
        sources |= trigger ? trigger->sources : 0;
    }
    return sources;
}

/* Returns how many steps it has. */
static size_t declare(Loader *loader, const Node *key, const Node *spec)
{
    yaml_keys(loader->reading, spec, "says judges initially states steps");
    const Node *states = yaml_get(spec, "states");
    Node names = {.kind = NODE_LIST, .count = yaml_entries(loader->reading, states)};
    names.items = names.count ? states->keys : NULL;
    declare_machine(loader, key, &names, yaml_get(spec, "initially"));
    if (loader->reading->failed)
        return 0;
    loader->suite->machines[loader->suite->machine_count - 1] =
        (Machine){.name = key->text,
                  .state_count = (int)names.count,
                  .judges = load_sources(loader, yaml_get(spec, "judges"))};
    size_t count = count_cues(yaml_get(spec, "steps"));
    for (size_t i = 0; i < names.count; i++)
        count += count_cues(steps_of(states->items[i]));
    return count;
}

/* For scripts, which see the one state in which an event had no step. */
static void declare_unexpected_moment(Loader *loader)
{
    GPtrArray *moments = loader->scope.moments;
    if (moments->len == MOMENT_LIMIT ||
        g_ptr_array_find_with_equal_func(moments, "unexpected", g_str_equal, NULL))
        return;
    loader->suite->unexpected_moment = (uint64_t)1 << moments->len;
    g_ptr_array_add(moments, (void *)"unexpected");
}

void load_dialogue(Loader *loader)
{
    Suite *suite = loader->suite;
    const Node *machines = yaml_need(loader->reading, loader->root, "dialogue");
    size_t total = 0;
    for (size_t i = 0; i < yaml_entries(loader->reading, machines); i++)
        total += declare(loader, machines->keys[i], machines->items[i]);
    if (!total || total > STEP_LIMIT)
        reading_fail(loader->reading, machines, 0, "a dialogue has from 1 to %d steps", STEP_LIMIT);
    if (loader->reading->failed)
        return;
    uint32_t unjudged = (1U << suite->source_count) - 1;
    LIST_RESERVE(loader, suite->steps, total);
    for (int machine = 0; machine < suite->machine_count; machine++) {
        unjudged &= ~suite->machines[machine].judges;
        load_machine(loader, machine, machines->items[machine]);
    }
    suite->machines[0].judges |= unjudged;
    for (int machine = 0; machine < suite->machine_count; machine++)
        for (int source = 0; source < suite->source_count; source++)
            suite->judged_by[source] |= (suite->machines[machine].judges >> source & 1) << machine;
    declare_unexpected_moment(loader);
}
