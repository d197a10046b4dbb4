/* Loads a suite section by section, and reads the small sections itself. */
#include "conformance/load/loader.h"

#include "decoders/baudot.h"

#include <string.h>

static void load_characters(Loader *loader)
{
    const Node *names = yaml_get(loader->root, "characters");
    for (size_t i = 0; i < yaml_entries(loader->reading, names); i++) {
        const char *name = names->keys[i]->text;
        double value = compile_constant(&loader->scope, names->items[i], TYPE(TYPE_CODE), 0);
        if (!(value >= 0 && value < CHARACTER_VALUES))
            reading_fail(loader->reading, names->items[i], 0,
                         "expected one character, such as 0x7C");
        else if (!g_ascii_isupper(*name) || strlen(name) < 2 || strlen(name) > 15)
            reading_fail(loader->reading, names->keys[i], 0,
                         "a character's name is 2 to 15 capitals");
        else
            names_set(loader->suite->names, name, (unsigned)value);
    }
}

static char *load_frame(Loader *loader, const Node *line)
{
    static const char *const parities[] = {"none", "even", "odd", "mark", "space", NULL};
    Scope *scope = &loader->scope;
    Reading *reading = loader->reading;
    const Node *whole = yaml_get(line, "frame");
    if (whole && g_ascii_isdigit(*yaml_text(reading, whole)))
        return g_strdup(whole->text);
    if (whole) {
        double word = compile_constant(scope, whole, TYPE(TYPE_WORD), 0);
        return g_strdup(word > 0 ? g_quark_to_string((GQuark)word) : "none");
    }
    double bits = compile_constant(scope, yaml_need(reading, line, "bits"), TYPE(TYPE_NUMBER), 8);
    double stop = compile_constant(scope, yaml_need(reading, line, "stop"), TYPE(TYPE_NUMBER), 1);
    double parity = compile_constant(scope, yaml_need(reading, line, "parity"),
                                     (Type){TYPE_WORD, parities}, word_value("none"));
    const char *letter = parity > 0 ? g_quark_to_string((GQuark)parity) : "none";
    return g_strdup_printf("%g%c%g", bits, letter[0], stop);
}

static Framing load_framing(Loader *loader, const Node *line)
{
    double baud = compile_constant(&loader->scope, yaml_need(loader->reading, line, "baud"),
                                   TYPE(TYPE_NUMBER), 110);
    g_autofree char *frame = load_frame(loader, line);
    Framing framing = {.baud = 110, .bits = 8, .parity = 'N', .stop = 1};
    Error error;
    if (!framing_parse_baud(&framing, format_number(baud, 6).text, &error) ||
        !framing_parse_frame(&framing, frame, &error))
        reading_fail(loader->reading, line, 0, "%s", error.text);
    return framing;
}

static Source *add_source(Loader *loader, const Node *key, const Node *spec)
{
    Suite *suite = loader->suite;
    if (suite->source_count == SOURCE_LIMIT || !strcmp(key->text, "line")) {
        reading_fail(loader->reading, key, 0,
                     "a suite has at most %d lines and leads, and none "
                     "called 'line', which stands for one wire",
                     SOURCE_LIMIT);
        return NULL;
    }
    scope_bind(&loader->scope, key, key->text, BOUND_SOURCE)->index = suite->source_count;
    Source *source = &suite->sources[suite->source_count++];
    *source = (Source){.name = key->text,
                       .says = yaml_text(loader->reading, yaml_get(spec, "says")),
                       .circuit = yaml_text(loader->reading, yaml_get(spec, "circuit"))};
    loader->scope.source_count = suite->source_count;
    return source;
}

static void load_lines(Loader *loader)
{
    Suite *suite = loader->suite;
    Scope *scope = &loader->scope;
    const Node *lines = yaml_need(loader->reading, loader->root, "lines");
    for (size_t i = 0; i < yaml_entries(loader->reading, lines); i++) {
        yaml_keys(loader->reading, lines->items[i],
                  "says baud bits parity stop frame parity_checked");
        Source *line = add_source(loader, lines->keys[i], lines->items[i]);
        if (!line)
            return;
        line->framing = load_framing(loader, lines->items[i]);
        line->ignores_parity = !is_true(compile_constant(
            scope, yaml_get(lines->items[i], "parity_checked"), TYPE(TYPE_FLAG), 1));
        ((const char **)scope->line_type.words)[i] = line->name;
        scope->framings[i] = &line->framing;
        scope->line_count = ++suite->line_count;
    }
    if (!suite->line_count) {
        reading_fail(loader->reading, lines, 0, "declare at least one line");
        return;
    }
    suite->sources[SHARED_WIRE] = suite->sources[0];
    suite->sources[SHARED_WIRE].name = "line";
    scope->unit = framing_unit(&suite->sources[0].framing);
    scope->interval = suite->interval = framing_interval(&suite->sources[0].framing);
    if (suite->sources[0].framing.bits == BAUDOT_BITS)
        baudot_hide_ascii(suite->names);
}

static void load_leads(Loader *loader)
{
    static const char *const circuits[] = {"", "rts", "dtr", "cts", "dsr", "dcd", "ring", NULL};
    const Node *leads = yaml_get(loader->root, "leads");
    for (size_t i = 0; i < yaml_entries(loader->reading, leads); i++) {
        const Node *spec = leads->items[i];
        yaml_keys(loader->reading, spec, "says from circuit");
        Source *lead = add_source(loader, leads->keys[i], spec);
        if (!lead)
            return;
        uint32_t driver = load_roles(loader, yaml_need(loader->reading, spec, "from"));
        lead->driver = driver ? __builtin_ctz(driver) : 0;
        if (!g_strv_contains(circuits, lead->circuit))
            reading_unknown(loader->reading, yaml_get(spec, "circuit"), 0, "circuit", lead->circuit,
                            &(GPtrArray){(void **)circuits + 1, G_N_ELEMENTS(circuits) - 2});
    }
}

static void load_aliases(Loader *loader)
{
    const Node *aliases = yaml_get(loader->root, "aliases");
    for (size_t i = 0; i < yaml_entries(loader->reading, aliases); i++) {
        uint32_t line = load_roles(loader, aliases->items[i]);
        scope_bind(&loader->scope, aliases->keys[i], aliases->keys[i]->text, BOUND_SOURCE)->index =
            line ? __builtin_ctz(line) : 0;
    }
}

/* The parts' classes come first, since the suite's own build on them. */
static void load_classes(Loader *loader)
{
    const Node *merged = yaml_get(loader->root, "classes");
    for (guint part = loader->parts->len; part-- > 0;) {
        const Node *classes = yaml_get(loader->parts->pdata[part], "classes");
        for (size_t i = 0; i < yaml_entries(loader->reading, classes); i++) {
            const Node *key = classes->keys[i], *members = yaml_get(merged, key->text);
            if (!members || members->file != classes->items[i]->file ||
                members->line != classes->items[i]->line)
                continue;
            const SymbolSet *symbols = compile_class(&loader->scope, members);
            scope_bind(&loader->scope, key, key->text, BOUND_CLASS)->symbols = symbols;
        }
    }
}

/* A key such as "model(side)" gives the name and its parameters. */
static void bind_definitions(Loader *loader, const char *section)
{
    const Node *definitions = yaml_get(loader->root, section);
    for (size_t i = 0; i < yaml_entries(loader->reading, definitions); i++) {
        g_auto(GStrv) words = g_strsplit_set(definitions->keys[i]->text, "(, )", -1);
        const char **kept = READING_NEW(loader->reading, const char *, g_strv_length(words) + 2);
        size_t count = 0;
        for (char **word = words; *word; word++)
            if (**word)
                kept[count++] = reading_keep(loader->reading, g_strdup(*word));
        Binding *binding = scope_bind(&loader->scope, definitions->keys[i], count ? kept[0] : "",
                                      BOUND_DEFINITION);
        binding->body = definitions->items[i];
        binding->parameters = kept + 1;
    }
}

/* They are compiled where they are used; this finds the mistakes in those that are not. */
static void try_definitions(Loader *loader)
{
    const Node *values = yaml_get(loader->root, "define"),
               *actions = yaml_get(loader->root, "actions");
    loader->scope.self = 0;
    for (size_t i = 0; i < yaml_entries(loader->reading, values); i++)
        if (!strchr(values->keys[i]->text, '('))
            compile_expression(&loader->scope, values->items[i], TYPE(TYPE_ANY));
    for (size_t i = 0; i < yaml_entries(loader->reading, actions); i++)
        compile_statements(&loader->scope, actions->items[i]);
    loader->scope.self = -1;
}

static void apply_refusals(Loader *loader)
{
    const Node *refusals = yaml_get(loader->root, "refuse");
    for (size_t i = 0; i < yaml_count(refusals); i++) {
        const Node *row = yaml_item(refusals, i);
        yaml_keys(loader->reading, row, "if clause says");
        const char *clause = load_text(loader, row, "clause"),
                   *says = load_text(loader, row, "says");
        const Node *condition = yaml_need(loader->reading, row, "if");
        if (is_true(compile_constant(&loader->scope, condition, TYPE(TYPE_FLAG), 0)))
            reading_fail(loader->reading, NULL, 0,
                         "%s: these options are forbidden by clause %s: %s", loader->suite->name,
                         clause, says);
    }
}

static void apply_waiver(Loader *loader, const Node *key, const Node *reason)
{
    Suite *suite = loader->suite;
    g_auto(GStrv) halves = g_strsplit(key->text, ":", 2);
    g_autoptr(GPtrArray) known = g_ptr_array_new_with_free_func(g_free);
    bool found = false;
    for (Requirement *rule = suite->requirements.items;
         halves[0] && rule < suite->requirements.items + suite->requirements.count; rule++) {
        const char *role = suite->sources[rule->line].name;
        g_ptr_array_add(known,
                        halves[1] ? g_strconcat(rule->id, ":", role, NULL) : g_strdup(rule->id));
        if (rule_is_called(rule->id, halves[0]) &&
            (!halves[1] || !g_ascii_strcasecmp(halves[1], role))) {
            rule->waiver = reading_keep(loader->reading,
                                        g_strstrip(g_strdup(yaml_text(loader->reading, reason))));
            found = true;
            if (!*rule->waiver)
                reading_fail(loader->reading, key, 0,
                             "a waiver needs its reason, which the reports show");
        }
    }
    if (!found)
        reading_unknown(loader->reading, key, 0, "rule", key->text, known);
}

static size_t load_remarks(Loader *loader, const char *section, Remark **remarks)
{
    const Node *rows = yaml_get(loader->root, section);
    *remarks = READING_NEW(loader->reading, Remark, yaml_count(rows));
    for (size_t i = 0; i < yaml_count(rows); i++) {
        const Node *row = yaml_item(rows, i);
        yaml_keys(loader->reading, row, "clause says");
        (*remarks)[i] = (Remark){load_text(loader, row, "clause"), load_text(loader, row, "says")};
    }
    return yaml_count(rows);
}

static void load_sections(Loader *loader)
{
    Suite *suite = loader->suite;
    suite->name = load_text(loader, loader->root, "name");
    suite->title = load_text(loader, loader->root, "title");
    suite->document = yaml_text(loader->reading, yaml_get(loader->root, "document"));
    bind_definitions(loader, "define");
    bind_definitions(loader, "actions");
    load_options(loader, false);
    load_characters(loader);
    load_lines(loader);
    if (loader->reading->failed)
        return;
    load_aliases(loader);
    load_leads(loader);
    load_classes(loader);
    load_options(loader, true);
    apply_refusals(loader);
    load_messages(loader);
    load_texts(loader);
    load_state(loader);
    load_rules(loader);
    resolve_citations(loader);
    const Node *waivers = loader->request->waivers;
    for (size_t i = 0; i < yaml_entries(loader->reading, waivers); i++)
        apply_waiver(loader, waivers->keys[i], waivers->items[i]);
    try_definitions(loader);
    load_playbook(loader);
    suite->slot_count = loader->scope.slot_count;

    suite->untestable.count = load_remarks(loader, "untestable", &suite->untestable.items);
    suite->assumptions.count = load_remarks(loader, "assumptions", &suite->assumptions.items);
}

Suite *suite_load(const SuiteRequest *request, Error *error)
{
    g_autoptr(Suite) suite = g_new0(Suite, 1);
    reading_init(&suite->reading);
    suite->names = names_new();
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_autoptr(GPtrArray) citations = g_ptr_array_new();
    Loader loader = {.suite = suite,
                     .reading = &suite->reading,
                     .request = request,
                     .parts = parts,
                     .citations = citations};
    scope_init(&loader.scope, loader.reading, suite->names);
    loader.scope.faults = request->faults;
    loader.root = load_files(&loader);
    if (!loader.reading->failed)
        load_sections(&loader);
    scope_clear(&loader.scope);
    if (!loader.reading->failed)
        return g_steal_pointer(&suite);
    *error = loader.reading->error;
    return NULL;
}

void suite_free(Suite *suite)
{
    if (!suite)
        return;
    names_free(suite->names);
    reading_clear(&suite->reading);
    g_free(suite);
}
