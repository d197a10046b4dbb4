/* The sections for drive and emulate: texts, procedures, devices and tests. */
#include "conformance/drive/playbook.h"
#include "conformance/load/loader.h"
#include "decoders/trace/notation.h"

#include <string.h>

enum { OP_LIMIT = 20000, TEXT_LIMIT = 4096 };
#define USUAL_CASE_LIMIT (120 * SECOND)

typedef struct {
    Loader *loader;
    GArray *ops;
    int depth;
    bool must_end; /* every wait needs its limit */
} Assembly;

static Op *emit(Assembly *assembly, Op op)
{
    g_array_append_val(assembly->ops, op);
    return &g_array_index(assembly->ops, Op, assembly->ops->len - 1);
}

static void land_here(Assembly *assembly, guint jump)
{
    g_array_index(assembly->ops, Op, jump).target = assembly->ops->len;
}

static const Expr *expression(Assembly *assembly, const Node *step, const char *key, TypeKind type)
{
    return compile_expression(&assembly->loader->scope, yaml_get(step, key), TYPE(type));
}

static Voice voice_of(const Loader *loader)
{
    return (Voice){.names = loader->suite->names,
                   .check_values = &loader->suite->check_values,
                   .framing = loader->suite->sources[MAX(loader->scope.self, 0)].framing};
}

static bool read_notation(Loader *loader, const Node *node, const char *text, Score *score,
                          Phrase *phrase)
{
    Voice voice = voice_of(loader);
    const char *stopped_at;
    Error error;
    if (!notation_read(score, &voice, text, phrase, &stopped_at, &error))
        reading_fail(loader->reading, node, 0, "%s", error.text);
    else if (*stopped_at || phrase->lead_in < 0)
        reading_fail(loader->reading, node, 0,
                     "quote a | or # to send it; and no pause may be negative");
    return !loader->reading->failed;
}

static void assemble_send(Assembly *assembly, const Node *step)
{
    Loader *loader = assembly->loader;
    const Node *queued = yaml_get(step, "queue"), *node = queued ? queued : yaml_get(step, "send");
    Op *op = emit(assembly, (Op){.kind = queued ? OP_QUEUE : OP_SEND,
                                 .text = compile_wording(&loader->scope, node, '$'),
                                 .value = expression(assembly, step, "unless", TYPE_FLAG)});
    g_autoptr(GString) text = g_string_new(NULL);
    script_spell(text, op->text, NULL);
    Score score = score_new();
    read_notation(loader, node, text->str, &score, &(Phrase){0});
    score_clear(&score);
}

static uint32_t own_lead(Loader *loader, const Node *node)
{
    const Binding *lead = scope_find(&loader->scope, yaml_text(loader->reading, node));
    if (lead && lead->kind == BOUND_SOURCE && lead->index >= loader->suite->line_count &&
        loader->suite->sources[lead->index].driver == loader->scope.self)
        return 1U << lead->index;
    reading_fail(loader->reading, node, 0, "'%s' is not a lead that this side sets", node->text);
    return 0;
}

static void assemble_leads(Assembly *assembly, const Node *step)
{
    const Node *raised = yaml_get(step, "raise"), *leads = raised ? raised : yaml_get(step, "drop");
    Op *op = emit(assembly, (Op){.kind = OP_LEADS, .on = raised != NULL});
    for (size_t i = 0; i < yaml_count(leads); i++)
        op->leads |= own_lead(assembly->loader, yaml_item(leads, i));
}

static void assemble(Assembly *assembly, const Node *steps);

/* The steps run only if `condition` holds. Returns the jump over them. */
static guint assemble_branch(Assembly *assembly, const Expr *condition, const Node *steps)
{
    guint jump = assembly->ops->len;
    emit(assembly, (Op){.kind = OP_JUMP, .value = condition});
    assemble(assembly, steps);
    land_here(assembly, jump);
    return jump;
}

static void assemble_wait(Assembly *assembly, const Node *step)
{
    Scope *scope = &assembly->loader->scope;
    Op op = {.kind = yaml_get(step, "wait")    ? OP_WAIT
                     : yaml_get(step, "until") ? OP_UNTIL
                                               : OP_QUIET,
             .within = expression(assembly, step, "within", TYPE_DURATION)};
    if (op.kind == OP_WAIT)
        op.guard = compile_guard(scope, step, "wait", -1);
    else
        op.value = op.kind == OP_UNTIL ? expression(assembly, step, "until", TYPE_FLAG)
                                       : expression(assembly, step, "quiet", TYPE_DURATION);
    if (assembly->must_end && !op.within)
        reading_fail(scope->reading, step, 0, "a test case may not wait for ever; add 'within'");
    emit(assembly, op);
    const Expr *heard = scope_built_in(scope, "heard")->expr;
    if (yaml_get(step, "else"))
        assemble_branch(assembly, scope_expr(scope, (Expr){.run = run_not, .a = heard}),
                        yaml_get(step, "else"));
}

static void assemble_if(Assembly *assembly, const Node *step)
{
    guint test = assemble_branch(assembly, expression(assembly, step, "if", TYPE_FLAG),
                                 yaml_need(assembly->loader->reading, step, "then"));
    guint over = assembly->ops->len;
    emit(assembly, (Op){.kind = OP_JUMP});
    land_here(assembly, test);
    assemble(assembly, yaml_get(step, "else"));
    land_here(assembly, over);
}

static void assemble_loop(Assembly *assembly, const Node *step)
{
    const Expr *times = expression(assembly, step, "repeat", TYPE_NUMBER);
    if (times)
        emit(assembly, (Op){.kind = OP_COUNT, .value = times, .counter = assembly->depth});
    guint top = assembly->ops->len;
    emit(assembly, (Op){.kind = times ? OP_COUNT_DOWN : OP_JUMP,
                        .value = expression(assembly, step, "while", TYPE_FLAG),
                        .counter = assembly->depth});
    assemble(assembly, yaml_need(assembly->loader->reading, step, "steps"));
    emit(assembly, (Op){.kind = OP_JUMP, .target = top});
    land_here(assembly, top);
}

static void assemble_call(Assembly *assembly, const Node *step)
{
    Loader *loader = assembly->loader;
    const Node *name = yaml_get(step, "run"), *procedures = yaml_get(loader->root, "procedures");
    const Node *body = yaml_get(procedures, yaml_text(loader->reading, name));
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < yaml_entries(loader->reading, procedures); i++)
        g_ptr_array_add(known, (void *)procedures->keys[i]->text);
    if (!body)
        reading_unknown(loader->reading, name, 0, "procedure", name->text, known);
    assemble(assembly, body);
}

static void assemble_simple(Assembly *assembly, const Node *step)
{
    Scope *scope = &assembly->loader->scope;
    const Node *question = yaml_get(step, "ask"), *reason = yaml_get(step, "skip");
    if ((question || reason) && !assembly->must_end)
        reading_fail(scope->reading, step, 0, "only a test case can ask or skip");
    emit(assembly, (Op){.kind = question               ? OP_ASK
                                : reason               ? OP_SKIP
                                : yaml_get(step, "do") ? OP_DO
                                                       : OP_PAUSE,
                        .value = expression(assembly, step, "pause", TYPE_DURATION),
                        .text = compile_wording(scope, question ? question : reason, '{'),
                        .actions = compile_statements(scope, yaml_get(step, "do"))});
}

static void assemble_step(Assembly *assembly, const Node *step)
{
    static const struct {
        const char *key, *keys;
        void (*assemble)(Assembly *assembly, const Node *step);
    } kinds[] = {{"send", "send unless", assemble_send},
                 {"queue", "queue", assemble_send},
                 {"raise", "raise", assemble_leads},
                 {"drop", "drop", assemble_leads},
                 {"wait", "wait in if within else", assemble_wait},
                 {"until", "until within else", assemble_wait},
                 {"quiet", "quiet within else", assemble_wait},
                 {"while", "while steps", assemble_loop},
                 {"repeat", "repeat steps", assemble_loop},
                 {"run", "run", assemble_call},
                 {"pause", "pause", assemble_simple},
                 {"do", "do", assemble_simple},
                 {"ask", "ask", assemble_simple},
                 {"skip", "skip", assemble_simple},
                 {"if", "if then else", assemble_if}};
    Reading *reading = assembly->loader->reading;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_ptr_array_add(known, (void *)kinds[i].key);
        if (yaml_get(step, kinds[i].key)) {
            yaml_keys(reading, step, kinds[i].keys);
            kinds[i].assemble(assembly, step);
            return;
        }
    }
    reading_unknown(reading, step, 0, "step",
                    yaml_entries(reading, step) ? step->keys[0]->text : "", known);
}

static void assemble(Assembly *assembly, const Node *steps)
{
    Loader *loader = assembly->loader;
    if (++assembly->depth == SCRIPT_DEPTH)
        reading_fail(loader->reading, steps, 0,
                     "steps nest deeper than the limit of %d; does a procedure run itself?",
                     SCRIPT_DEPTH);
    for (size_t i = 0; i < yaml_count(steps) && !loader->reading->failed; i++) {
        if (++loader->script_steps > OP_LIMIT)
            reading_fail(loader->reading, steps, 0,
                         "more steps, procedures written out, than the limit of %d", OP_LIMIT);
        assemble_step(assembly, yaml_item(steps, i));
    }
    assembly->depth--;
}

static Script load_script(Loader *loader, const Node *steps, bool must_end)
{
    Assembly assembly = {loader, g_array_new(FALSE, FALSE, sizeof(Op)), 0, must_end};
    assemble(&assembly, steps);
    Script script = {.count = assembly.ops->len};
    script.items = (void *)reading_keep(loader->reading, g_array_free(assembly.ops, FALSE));
    return script;
}

void load_texts(Loader *loader)
{
    const Node *texts = yaml_get(loader->root, "texts");
    for (size_t i = 0; i < yaml_entries(loader->reading, texts); i++) {
        Score score = score_new();
        Phrase phrase;
        Table *table = READING_NEW(loader->reading, Table, 1);
        if (read_notation(loader, texts->items[i], yaml_text(loader->reading, texts->items[i]),
                          &score, &phrase) &&
            phrase.count > TEXT_LIMIT)
            reading_fail(loader->reading, texts->items[i], 0, "a text has at most %d characters",
                         TEXT_LIMIT);
        table->entries =
            READING_NEW(loader->reading, Entry, loader->reading->failed ? 0 : (size_t)phrase.count);
        PhraseCursor cursor = phrase_begin(&phrase);
        for (const Note *note; !loader->reading->failed && (note = phrase_next(&score, &cursor));) {
            if (note->kind != NOTE_CHAR || phrase.has_lead_in)
                reading_fail(loader->reading, texts->items[i], 0, "a text holds characters only");
            table->entries[table->count++] = (Entry){note->value, VALUE_NONE};
        }
        score_clear(&score);
        Binding *binding =
            scope_bind(&loader->scope, texts->keys[i], texts->keys[i]->text, BOUND_TABLE);
        binding->key_type = TYPE_CODE;
        binding->expr = scope_expr(&loader->scope, (Expr){.type = TYPE(TYPE_CODE), .data = table});
    }
}

/* The full id of the role's rule of that name; NULL, and an error, if no role has one. */
static const char *rule_of(Loader *loader, const Node *place, const char *name, int role)
{
    const Suite *suite = loader->suite;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    bool exists = false;
    for (const Requirement *rule = suite->requirements.items;
         rule < suite->requirements.items + suite->requirements.count; rule++) {
        if (rule_is_called(rule->id, name) && rule->line == role)
            return rule->id;
        exists |= rule_is_called(rule->id, name);
        g_ptr_array_add(known, (void *)rule->id);
    }
    if (!exists)
        reading_unknown(loader->reading, place, 0, "rule", name, known);
    return NULL;
}

static const char *const *named_faults(Loader *loader, int role)
{
    GPtrArray *named = loader->scope.fault_nodes;
    const char **faults = READING_NEW(loader->reading, const char *, named->len / 2 + 1);
    for (guint i = 0, count = 0; i < named->len; i += 2) {
        const char *id = rule_of(loader, named->pdata[i + 1], named->pdata[i], role);
        if (id && !g_strv_contains(faults, id))
            faults[count++] = id;
    }
    return faults;
}

static void load_device(Loader *loader, const Node *spec, Behaviour *device)
{
    Scope *scope = &loader->scope;
    const Node *leads = yaml_get(spec, "leads"), *reactions = yaml_get(spec, "reactions");
    yaml_keys(loader->reading, spec, "says leads break_after reactions main");
    g_ptr_array_set_size(scope->fault_nodes, 0);
    double notice = compile_constant(scope, yaml_get(spec, "break_after"), TYPE(TYPE_DURATION),
                                     1.5 * scope->interval);
    *device = (Behaviour){.defined = true, .break_after = llround(CLAMP(notice, 0, (double)DAY))};
    for (size_t i = 0; i < yaml_entries(loader->reading, leads); i++) {
        uint32_t lead = own_lead(loader, leads->keys[i]);
        device->leads_on |=
            is_true(compile_constant(scope, leads->items[i], TYPE(TYPE_FLAG), 0)) ? lead : 0;
    }
    LIST_RESERVE(loader, device->reactions, yaml_count(reactions));
    for (size_t i = 0; i < yaml_count(reactions); i++) {
        const Node *row = yaml_item(reactions, i);
        yaml_keys(loader->reading, row, "on in if do steps");
        yaml_need(loader->reading, row, "on");
        *LIST_ADD(device->reactions) = (Reaction){
            compile_guard(scope, row, "on", -1), compile_statements(scope, yaml_get(row, "do")),
            load_script(loader, yaml_get(row, "steps"), false)};
    }
    device->main = load_script(loader, yaml_get(spec, "main"), false);
    device->faults = named_faults(loader, scope->self);
}

static void load_case(Loader *loader, const Node *spec, int role, TestCase *test)
{
    Scope *scope = &loader->scope;
    Reading *reading = loader->reading;
    const Node *rules = yaml_need(reading, spec, "exercises");
    yaml_keys(reading, spec, "id role says exercises applies needs limit device steps");
    scope->self = (role + 1) % scope->line_count;
    const char **exercises = READING_NEW(reading, const char *, yaml_count(rules) + 1);
    for (size_t i = 0, count = 0; i < yaml_count(rules); i++) {
        const Node *rule = yaml_item(rules, i);
        exercises[count] = rule_of(loader, rule, yaml_text(reading, rule), role);
        count += exercises[count] != NULL;
    }
    double limit = compile_constant(scope, yaml_get(spec, "limit"), TYPE(TYPE_DURATION),
                                    (double)USUAL_CASE_LIMIT);
    *test = (TestCase){.id = load_text(loader, spec, "id"),
                       .says = load_text(loader, spec, "says"),
                       .role = role,
                       .exercises = exercises,
                       .applies = load_applies(loader, spec),
                       .with_device = yaml_flag(reading, yaml_get(spec, "device")),
                       .needs = load_needs(loader, yaml_get(spec, "needs"), NULL),
                       .limit = llround(CLAMP(limit, 0, (double)DAY)),
                       .steps = load_script(loader, yaml_need(reading, spec, "steps"), true)};
}

void load_playbook(Loader *loader)
{
    Reading *reading = loader->reading;
    Playbook *playbook = READING_NEW(reading, Playbook, 1);
    loader->suite->playbook = playbook;
    const Node *devices = yaml_get(loader->root, "devices"),
               *tests = yaml_get(loader->root, "tests");
    int lines = loader->suite->line_count;
    if ((devices || tests) && lines != 2)
        reading_fail(reading, devices ? devices : tests, 0, "scripts need a suite of two lines");
    for (size_t i = 0; devices && i < yaml_entries(reading, devices) && !reading->failed; i++) {
        uint32_t roles = load_roles(loader, devices->keys[i]);
        for (loader->scope.self = 0; loader->scope.self < lines; loader->scope.self++)
            if (roles >> loader->scope.self & 1)
                load_device(loader, devices->items[i], &playbook->devices[loader->scope.self]);
        loader->scope.self = -1;
    }
    LIST_RESERVE(loader, playbook->cases, 2 * MIN(yaml_count(tests), OP_LIMIT));
    for (size_t i = 0; i < MIN(yaml_count(tests), OP_LIMIT) && !reading->failed; i++) {
        uint32_t roles = load_roles(loader, yaml_need(reading, yaml_item(tests, i), "role"));
        for (int role = 0; role < lines; role++)
            if (roles >> role & 1)
                load_case(loader, yaml_item(tests, i), role, LIST_ADD(playbook->cases));
        loader->scope.self = -1;
    }
}
