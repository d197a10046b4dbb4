/* The `check_values` and `messages` sections. */
#include "conformance/language/parser/lexer.h"
#include "conformance/load/loader.h"

#include <string.h>

static void load_check_values(Loader *loader)
{
    const Node *listed = yaml_get(loader->root, "check_values");
    GPtrArray *all = &loader->suite->check_values;
    all->pdata = READING_NEW(loader->reading, void *, yaml_entries(loader->reading, listed));
    for (size_t i = 0; i < yaml_entries(loader->reading, listed); i++) {
        CheckValue *check = all->pdata[all->len++] = READING_NEW(loader->reading, CheckValue, 1);
        Error error;
        if (!check_value_parse(check, listed->keys[i]->text,
                               yaml_text(loader->reading, listed->items[i]), &error))
            reading_fail(loader->reading, listed->items[i], 0, "%s", error.text);
        scope_bind(&loader->scope, listed->keys[i], listed->keys[i]->text, BOUND_CHECK_VALUE)
            ->check_value = check;
    }
}

static const Expr *own_only(Loader *loader, const Node *node, const Expr *expr)
{
    if (expr && expr->uses & ~(USES_MESSAGE | USES_LOOP))
        reading_fail(loader->reading, node, 0,
                     "a message's form may depend only on its own fields and on options");
    return expr;
}

static const SymbolSet *parse_set(Lexer *lexer, const char *word)
{
    if (!lexer_take(lexer, word))
        return NULL;
    SymbolSet *set = READING_NEW(lexer->scope->reading, SymbolSet, 1);
    parse_symbols(lexer, set);
    return set;
}

static void parse_form(Lexer *lexer, Field *field)
{
    /* A size of 0 is left to the message. */
    static const struct {
        const char *name;
        FieldForm form;
        int size;
    } forms[] = {{"byte", FIELD_NUMBER, 1},   {"word", FIELD_NUMBER, 2},
                 {"number", FIELD_NUMBER, 1}, {"char", FIELD_CHAR, 1},
                 {"hex", FIELD_HEX, 0},       {"decimal", FIELD_DECIMAL, 0},
                 {"bytes", FIELD_BYTES, 0},   {"text", FIELD_TEXT, 0}};
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    size_t which = 0;
    for (; which < G_N_ELEMENTS(forms) && !lexer_take(lexer, forms[which].name); which++)
        g_ptr_array_add(known, (void *)forms[which].name);
    if (which == G_N_ELEMENTS(forms)) {
        reading_unknown(lexer->scope->reading, lexer->node, lexer->start, "form of field",
                        lexer->token, known);
        return;
    }
    field->form = forms[which].form;
    field->type = field->form == FIELD_CHAR ? TYPE_CODE : TYPE_NUMBER;
    if (lexer_take(lexer, "(")) {
        field->size = parse_expression(lexer, TYPE(TYPE_NUMBER));
        lexer_expect(lexer, ")");
    } else if (forms[which].size) {
        field->size = scope_constant(lexer->scope, TYPE(TYPE_NUMBER), forms[which].size);
    }
    field->low_first = lexer_take(lexer, "low-first");
    field->of = parse_set(lexer, "of");
    field->until = field->size ? NULL : parse_set(lexer, "until");
}

static Field load_field(Loader *loader, const Node *key, const Node *node)
{
    Lexer lexer = lexer_begin(&loader->scope, node, 0);
    Field field = {.name = key->text, .form = FIELD_WORKED_OUT, .type = TYPE_NUMBER};
    if (lexer_take(&lexer, "=")) {
        field.value = own_only(loader, node, parse_expression(&lexer, TYPE(TYPE_ANY)));
        field.type = field.value->type.kind;
    } else {
        parse_form(&lexer, &field);
    }
    if (lexer_take(&lexer, "if"))
        field.present = own_only(loader, node, parse_expression(&lexer, TYPE(TYPE_FLAG)));
    lexer_finish(&lexer);
    own_only(loader, node, field.size);
    return field;
}

static int number_field(Loader *loader, const Node *key, const Field *field)
{
    const Binding *same = scope_find(&loader->scope, key->text);
    if (same && same->kind == BOUND_FIELD) {
        if (same->expr->type.kind != field->type)
            reading_fail(loader->reading, key, 0, "'%s' is %s elsewhere", key->text,
                         type_name(same->expr->type.kind));
        return (int)same->expr->constant;
    }
    int *count = &loader->suite->messages.field_count;
    if (*count == FIELD_LIMIT) {
        reading_fail(loader->reading, key, 0, "more names of fields than the limit of %d",
                     FIELD_LIMIT);
        return 0;
    }
    Type type = field->value ? field->value->type : TYPE(field->type);
    scope_bind(&loader->scope, key, key->text, BOUND_FIELD)->expr =
        scope_expr(&loader->scope, (Expr){.run = run_field,
                                          .type = type,
                                          .uses = USES_MESSAGE,
                                          .index = AT_HAND,
                                          .constant = *count});
    return (*count)++;
}

static void load_fields(Loader *loader, const Node *listed, MessageKind *kind)
{
    size_t count = 0;
    for (size_t i = 0; i < yaml_entries(loader->reading, listed); i++)
        count += yaml_count(listed->items[i]);
    Field *fields = READING_NEW(loader->reading, Field, count);
    kind->fields = fields;
    for (size_t i = 0; i < yaml_entries(loader->reading, listed); i++) {
        for (size_t variant = 0; variant < yaml_count(listed->items[i]); variant++) {
            Field *field = &fields[kind->field_count++];
            *field = load_field(loader, listed->keys[i], yaml_item(listed->items[i], variant));
            field->number = number_field(loader, listed->keys[i], field);
            field->is_variant = variant > 0;
        }
    }
}

static void load_kind(Loader *loader, const Node *key, const Node *spec, MessageKind *kind)
{
    Scope *scope = &loader->scope;
    const Node *condition = yaml_get(spec, "if"), *valid = yaml_get(spec, "valid");
    yaml_keys(loader->reading, spec, "says from if fields valid");
    kind->name = key->text;
    kind->lines = load_roles(loader, yaml_need(loader->reading, spec, "from"));
    load_fields(loader, yaml_need(loader->reading, spec, "fields"), kind);
    kind->applies =
        own_only(loader, condition, compile_expression(scope, condition, TYPE(TYPE_FLAG)));
    kind->valid = own_only(loader, valid, compile_expression(scope, valid, TYPE(TYPE_FLAG)));
    Layouts *layouts = &loader->suite->messages;
    SymbolSet *symbol = READING_NEW(loader->reading, SymbolSet, 1);
    symbol_set_add(symbol, SYMBOL_MESSAGE + layouts->kind_count,
                   SYMBOL_MESSAGE + layouts->kind_count);
    scope_bind(scope, key, key->text, BOUND_CLASS)->symbols = symbol;
    layouts->lines |= kind->lines;
    layouts->kind_count++;
}

static void name_characters_in_hex(Names *names)
{
    for (unsigned value = 0; value < CHARACTER_VALUES; value++) {
        char name[8];
        g_snprintf(name, sizeof name, "0x%02X", value);
        names_set(names, name, value);
    }
}

void load_messages(Loader *loader)
{
    Scope *scope = &loader->scope;
    Layouts *layouts = &loader->suite->messages;
    const Node *spec = yaml_get(loader->root, "messages");
    load_check_values(loader);
    if (!spec)
        return;
    yaml_keys(loader->reading, spec, "begins ends silence patience hex cut kinds");
    const Node *listed = yaml_need(loader->reading, spec, "kinds");
    if (yaml_entries(loader->reading, listed) > KIND_LIMIT)
        reading_fail(loader->reading, listed, 0, "more kinds of message than the limit of %d",
                     KIND_LIMIT);
    layouts->begins = compile_class(scope, yaml_get(spec, "begins"));
    layouts->ends = compile_class(scope, yaml_get(spec, "ends"));
    layouts->silence =
        compile_constant(scope, yaml_get(spec, "silence"), TYPE(TYPE_DURATION), INFINITY);
    layouts->patience = fmax(layouts->silence, compile_constant(scope, yaml_get(spec, "patience"),
                                                                TYPE(TYPE_DURATION), 0));
    layouts->takes_cut = yaml_flag(loader->reading, yaml_get(spec, "cut"));
    if ((layouts->hex = yaml_flag(loader->reading, yaml_get(spec, "hex"))))
        name_characters_in_hex(loader->suite->names);
    MessageKind *kinds = READING_NEW(loader->reading, MessageKind, KIND_LIMIT);
    layouts->kinds = kinds;
    for (size_t i = 0; i < yaml_entries(loader->reading, listed) && !loader->reading->failed; i++)
        load_kind(loader, listed->keys[i], listed->items[i], &kinds[i]);
}
