/* A suite's options, and the values that the user gave them. */
#include "conformance/load/loader.h"

#include <string.h>

enum { LIST_LIMIT = 2048 };

/* The options that every suite has, by its format. */
static const char *const usual_options[] = {
    NULL,
    "start:\n"
    "  values: [auto, idle, unknown]\n"
    "  says: The line's state when the capture begins. With unknown, rules that depend on it wait\n"
    "    for a point that tells it; auto is idle if the capture opens as a dialogue would.\n",
    "start:\n"
    "  values: [auto, idle, unknown]\n"
    "  says: The line's state when the capture begins. With unknown it may be any; auto is the "
    "same,\n"
    "    and also says what would fail from idle.\n"
    "hang_limit:\n"
    "  type: duration\n"
    "  default: 30 s\n"
    "  assumed: true\n"
    "  says: A dialogue that has waited this long when the capture ends was left hanging.\n"};

typedef struct {
    const char *name;
    TypeKind type;
    bool is_list;
    const char *takes;
} Kind;

static const Kind kinds[] = {
    {"flag", TYPE_FLAG, false, "true, false"},
    {"number", TYPE_NUMBER, false, "a number"},
    {"percent", TYPE_PERCENT, false, "a percentage"},
    {"duration", TYPE_DURATION, false, "a duration"},
    {"code", TYPE_CODE, false, "a code of characters"},
    {"numbers", TYPE_NUMBER, true, "a list of numbers, such as 9,17,25"},
    {"codes", TYPE_CODE, true, "a list of codes, such as A,B or A:x,B:y"},
    {"frame", TYPE_WORD, false, "a frame such as 8E1"},
    {"word", TYPE_WORD, false, "a word"},
};

static const Kind *find_kind(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (!strcmp(kinds[i].name, name))
            return &kinds[i];
    return NULL;
}

static const Kind *kind_of(Loader *loader, const Node *spec)
{
    const Node *type = yaml_get(spec, "type"), *values = yaml_get(spec, "values");
    if (!type && yaml_count(values)) {
        bool numbers = true;
        for (size_t i = 0; i < yaml_count(values); i++)
            numbers &= parse_number(yaml_item(values, i)->text, &(double){0});
        return find_kind(numbers ? "number" : "word");
    }
    const Kind *kind = find_kind(load_text(loader, spec, "type"));
    if (kind && (strcmp(kind->name, "word") || yaml_count(values)))
        return kind;
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i + 1 < G_N_ELEMENTS(kinds); i++)
        g_ptr_array_add(known, (void *)kinds[i].name);
    reading_unknown(loader->reading, type, 0, "type", type ? type->text : "", known);
    return kinds;
}

static bool means_none(const char *text)
{
    return !*text || !g_ascii_strcasecmp(text, "none") || !g_ascii_strcasecmp(text, "off") ||
           !g_ascii_strcasecmp(text, "null");
}

static double read_quantity(Loader *loader, TypeKind type, const Node *spec, const Node *node)
{
    const char *unit = yaml_text(loader->reading, yaml_get(spec, "unit"));
    g_autofree char *text =
        g_strchomp(g_strdelimit(g_strdup(node->text), type == TYPE_PERCENT ? "%" : " ", ' '));
    double number;
    Time duration;
    if (parse_number(text, &number) && (type != TYPE_DURATION || time_unit(unit) || number == 0))
        return type == TYPE_DURATION ? number * (double)time_unit(unit) : number;
    if (type == TYPE_DURATION && parse_duration(text, &duration))
        return (double)duration;
    if (type == TYPE_DURATION && g_ascii_isdigit(*text))
        return compile_constant(&loader->scope, node, TYPE(type), 0);
    reading_fail(loader->reading, node, 0, "'%s' is not %s", node->text, type_name(type));
    return 0;
}

/* A value as a user writes it, which is not an expression. */
static double read_literal(Loader *loader, TypeKind type, const Node *spec, const Node *node)
{
    const char *text = yaml_text(loader->reading, node);
    if (type == TYPE_FLAG)
        return yaml_flag(loader->reading, node);
    if (type == TYPE_WORD) {
        const Node *values = yaml_get(spec, "values");
        for (size_t i = 0; i < yaml_count(values); i++)
            if (!g_ascii_strcasecmp(text, yaml_item(values, i)->text))
                return word_value(yaml_item(values, i)->text);
        return NAN;
    }
    if (type != TYPE_CODE)
        return read_quantity(loader, type, spec, node);
    /* "FF" is two letters where a code of two is due. */
    double length =
        compile_constant(&loader->scope, yaml_get(spec, "length"), TYPE(TYPE_NUMBER), 0);
    bool spelled =
        length > 1 && (double)strlen(text) == length && strlen(text) <= CODE_LENGTH_LIMIT;
    double code = spelled ? 0 : code_from_text(loader->suite->names, text);
    for (const char *c = text; spelled && *c; c++)
        code = code * CHARACTER_VALUES + (unsigned char)*c;
    unsigned characters[CODE_LENGTH_LIMIT];
    int count = code_characters(code, characters);
    const SymbolSet *allowed = compile_class(&loader->scope, yaml_get(spec, "of"));
    bool fits = count && (length == 0 || count == length);
    for (int i = 0; i < count && allowed; i++)
        fits &= symbol_set_has(allowed, characters[i]);
    if (!fits)
        reading_fail(loader->reading, node, 0, "'%s' is not a code of %g character%s%s%s", text,
                     fmax(length, 1), length > 1 ? "s" : "", allowed ? " from " : "",
                     allowed ? yaml_get(spec, "of")->text : "");
    return code;
}

static void check_range(Loader *loader, TypeKind type, const Node *spec, const Node *node,
                        double value)
{
    if (type != TYPE_NUMBER && type != TYPE_PERCENT && type != TYPE_DURATION)
        return;
    double least = compile_constant(&loader->scope, yaml_get(spec, "min"), TYPE(type), 0);
    double most = compile_constant(&loader->scope, yaml_get(spec, "max"), TYPE(type),
                                   type == TYPE_DURATION ? (double)DAY : 1e9);
    if (value == VALUE_NONE || (value >= least && value <= most))
        return;
    g_autoptr(GString) range = g_string_new(NULL);
    value_append(range, type, least, NULL);
    value_append(g_string_append(range, " to "), type, most, NULL);
    reading_fail(loader->reading, node, 0, "'%s' is outside the range %s", node->text, range->str);
}

static const Node *at_place_of(Loader *loader, const Node *place, const char *text)
{
    Node *node = READING_NEW(loader->reading, Node, 1);
    *node = (Node){.text = reading_keep(loader->reading, g_strdup(text)),
                   .file = place->file,
                   .line = place->line,
                   .column = place->column};
    return node;
}

static void add_entry(Loader *loader, TypeKind type, const Node *spec, const Node *key,
                      const Node *value, GArray *entries)
{
    Entry entry = {read_literal(loader, type, spec, key), VALUE_NONE};
    check_range(loader, type, spec, key, entry.key);
    if (value && !means_none(yaml_text(loader->reading, value)) &&
        (value->quoted || strcmp(value->text, "~")))
        entry.value = read_literal(loader, type, spec, value);
    if (table_find(&(Table){(Entry *)entries->data, entries->len, 0}, entry.key))
        reading_fail(loader->reading, key, 0, "'%s' is listed twice", key->text);
    if (entries->len == LIST_LIMIT)
        reading_fail(loader->reading, key, 0, "a list has at most %d items", LIST_LIMIT);
    else
        g_array_append_val(entries, entry);
}

/* A YAML list or map, or text such as "A:x,B". */
static void add_entries(Loader *loader, TypeKind type, const Node *spec, const Node *node,
                        GArray *entries)
{
    for (size_t i = 0; i < node->count && !loader->reading->failed; i++) {
        if (node->kind == NODE_MAP)
            add_entry(loader, type, spec, node->keys[i], node->items[i], entries);
        else
            add_entries(loader, type, spec, node->items[i], entries);
    }
    if (node->kind != NODE_SCALAR || means_none(node->text))
        return;
    g_auto(GStrv) items = g_strsplit_set(node->text, node->text[1] ? ", ;" : " ", LIST_LIMIT + 1);
    for (char **item = items; *item && !loader->reading->failed; item++) {
        char *sign = **item ? strpbrk(*item + 1, ":=") : NULL;
        if (sign)
            *sign = '\0';
        if (**item)
            add_entry(loader, type, spec, at_place_of(loader, node, *item),
                      sign ? at_place_of(loader, node, sign + 1) : NULL, entries);
    }
}

static const Table *read_list(Loader *loader, TypeKind type, const Node *spec, const Node *node)
{
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    if (node)
        add_entries(loader, type, spec, node, entries);
    Table *table = READING_NEW(loader->reading, Table, 1);
    *table = (Table){.count = entries->len, .others = VALUE_NONE};
    table->entries = (void *)reading_keep(loader->reading, g_array_free(entries, FALSE));
    return table;
}

const Table *load_number_list(Loader *loader, const Node *node)
{
    const Binding *option = node ? scope_find(&loader->scope, node->text) : NULL;
    if (option && option->kind == BOUND_TABLE && option->expr->data)
        return option->expr->data;
    return read_list(loader, TYPE_NUMBER, NULL, node);
}

static char *list_text(const Loader *loader, TypeKind type, const Table *table)
{
    GString *text = g_string_new(table->count ? NULL : "none");
    for (size_t i = 0; i < table->count; i++) {
        const Entry *entry = &table->entries[i];
        value_append(g_string_append(text, i ? ", " : ""), type, entry->key, loader->suite->names);
        if (entry->value != VALUE_NONE)
            value_append(g_string_append_c(text, ':'), type, entry->value, loader->suite->names);
    }
    return g_string_free(text, FALSE);
}

static const Expr *load_value(Loader *loader, const Kind *kind, const Node *spec, const Node *given,
                              Option *option)
{
    const Node *values = yaml_get(spec, "values"), *usual = yaml_get(spec, "default");
    const char **words = READING_NEW(loader->reading, const char *, yaml_count(values) + 1);
    for (size_t i = 0; i < yaml_count(values); i++)
        words[i] = yaml_text(loader->reading, yaml_item(values, i));
    Type type = {kind->type, kind->type == TYPE_WORD ? words : NULL};
    double value =
        compile_constant(&loader->scope, usual, type, kind->type == TYPE_FLAG ? 0 : VALUE_NONE);
    const Node *chosen = given ? given : !usual && words[0] ? yaml_item(values, 0) : NULL;
    bool optional = !usual && !words[0] && kind->type != TYPE_FLAG;
    if (chosen && !(optional && chosen->kind == NODE_SCALAR && means_none(chosen->text)))
        value = read_literal(loader, kind->type, spec, chosen);
    bool listed = !words[0];
    for (size_t i = 0; words[i]; i++)
        listed |= read_literal(loader, kind->type, spec, yaml_item(values, i)) == value;
    option->takes =
        words[0] ? reading_keep(loader->reading, g_strjoinv(", ", (char **)words)) : kind->takes;
    option->usual = usual ? usual->text : words[0] ? words[0] : optional ? "none" : "false";
    if (given && !listed)
        reading_fail(loader->reading, given, 0, "%s cannot be '%s'; it takes: %s", option->name,
                     given->text, option->takes);
    check_range(loader, kind->type, spec, chosen ? chosen : usual ? usual : spec, value);
    GString *text = g_string_new(NULL);
    if (kind->type == TYPE_CODE && words[0] && value >= 0 && value < CHARACTER_VALUES)
        g_string_append_printf(text, "0x%02X", (unsigned)value);
    else
        value_append(text, kind->type, value, loader->suite->names);
    option->value = reading_keep(loader->reading, g_string_free(text, FALSE));
    return scope_constant(&loader->scope, type, value);
}

static const Expr *load_frame(Loader *loader, const Node *spec, const Node *given, Option *option)
{
    const Node *usual = yaml_need(loader->reading, spec, "default"),
               *chosen = given ? given : usual;
    Framing framing = {.bits = 8, .parity = 'N', .stop = 1};
    Error error;
    for (size_t i = 0; i <= yaml_count(option->finds_frame); i++) {
        const Node *node =
            i < yaml_count(option->finds_frame) ? yaml_item(option->finds_frame, i) : chosen;
        if (!framing_parse_frame(&framing, yaml_text(loader->reading, node), &error))
            reading_fail(loader->reading, node, 0, "%s", error.text);
    }
    option->usual = usual ? usual->text : "";
    option->value = g_intern_string(framing_label(&framing).text);
    return scope_constant(&loader->scope, TYPE(TYPE_WORD), word_value(option->value));
}

static const Setting *given_value(const Loader *loader, const char *name)
{
    const Setting *value = NULL;
    for (size_t i = 0; i < loader->request->setting_count; i++) {
        g_autofree char *given =
            g_strdelimit(g_strdup(loader->request->settings[i].name->text), "-", '_');
        g_autofree char *own = g_strdelimit(g_strdup(name), "-", '_');
        if (!g_ascii_strcasecmp(given, own))
            value = &loader->request->settings[i];
    }
    return value;
}

static void load_option(Loader *loader, const Node *key, const Node *spec, const Kind *kind,
                        Option *option)
{
    const Setting *setting = given_value(loader, key->text);
    const Node *given = setting ? setting->value : NULL;
    bool is_frame = !strcmp(kind->name, "frame");
    *option =
        (Option){.name = key->text,
                 .says = yaml_text(loader->reading, yaml_get(spec, "says")),
                 .takes = kind->takes,
                 .usual = "none",
                 .given = setting && !setting->found,
                 .found = setting && setting->found,
                 .finds_speed = !is_frame && yaml_flag(loader->reading, yaml_get(spec, "found")),
                 .finds_frame = is_frame ? yaml_get(spec, "found") : NULL,
                 .assumed = yaml_flag(loader->reading, yaml_get(spec, "assumed"))};
    Binding bound = {.kind = kind->is_list ? BOUND_TABLE : BOUND_VALUE,
                     .key_type = kind->type,
                     .given = option->given};
    if (kind->is_list) {
        const Table *table =
            read_list(loader, kind->type, spec, given ? given : yaml_get(spec, "default"));
        option->value = reading_keep(loader->reading, list_text(loader, kind->type, table));
        bound.expr = scope_expr(&loader->scope, (Expr){.type = TYPE(kind->type), .data = table});
    } else if (is_frame) {
        bound.expr = load_frame(loader, spec, given, option);
    } else {
        Expr value = *load_value(loader, kind, spec, given, option);
        value.assumed = option->assumed && !given && loader->suite->format > 1;
        bound.expr = scope_expr(&loader->scope, value);
    }
    /* option.NAME always means it; NAME alone does unless a line has that name. */
    const char *full = reading_keep(loader->reading, g_strconcat("option.", key->text, NULL));
    *scope_bind(&loader->scope, key, full, bound.kind) = bound;
    /* The options that every suite has give way to a suite's own names. */
    bound.built_in_since = !yaml_get(yaml_get(loader->root, "options"), key->text);
    if (!yaml_get(yaml_get(loader->root, "lines"), key->text))
        *scope_bind(&loader->scope, key, key->text, bound.kind) = bound;
}

static void refuse_unknown_settings(Loader *loader, const Node *options)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < options->count; i++)
        g_ptr_array_add(known, (void *)options->keys[i]->text);
    for (size_t s = 0; s < loader->request->setting_count; s++) {
        SuiteRequest one = {.settings = &loader->request->settings[s], .setting_count = 1};
        bool taken = false;
        for (size_t i = 0; i < options->count; i++)
            taken |= given_value(&(Loader){.request = &one}, options->keys[i]->text) != NULL;
        if (!taken)
            reading_unknown(loader->reading, one.settings->name, 0, "option",
                            one.settings->name->text, known);
    }
}

void load_options(Loader *loader, bool second_pass)
{
    Reading *reading = loader->reading;
    Suite *suite = loader->suite;
    const Node *own = yaml_get(loader->root, "options");
    const Node *options =
        yaml_merge(reading, yaml_entries(reading, own) ? own : NULL,
                   yaml_parse(reading, "markspace", usual_options[suite->format]), 1);
    if (reading->failed)
        return;
    if (!second_pass) {
        LIST_RESERVE(loader, suite->options, options->count);
        suite->options.count = options->count;
        refuse_unknown_settings(loader, options);
    }
    for (size_t i = 0; i < options->count && !reading->failed; i++) {
        const Node *spec = options->items[i];
        yaml_keys(reading, spec, "says type values default assumed unit min max length of found");
        const Kind *kind = kind_of(loader, spec);
        bool late =
            kind->type == TYPE_DURATION || (kind->type == TYPE_CODE && !yaml_get(spec, "values"));
        if (late == second_pass)
            load_option(loader, options->keys[i], spec, kind, &suite->options.items[i]);
        if (!second_pass && !late && !strcmp(options->keys[i]->text, "start"))
            suite->start = !strcmp(suite->options.items[i].value, "idle")      ? START_IDLE
                           : !strcmp(suite->options.items[i].value, "unknown") ? START_UNKNOWN
                                                                               : START_AUTO;
    }
    const Binding *hang = scope_find(&loader->scope, "option.hang_limit");
    if (suite->format > 1 && hang && hang->expr->type.kind == TYPE_DURATION)
        suite->hang_limit = hang->expr;
}
