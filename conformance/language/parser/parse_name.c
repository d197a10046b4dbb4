/* What a name means in an expression: a value, a member, a function, or a definition. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

static const Expr *nothing(Lexer *lexer)
{
    return scope_constant(lexer->scope, TYPE(TYPE_ANY), NAN);
}

static const Expr *fact(Lexer *lexer, Evaluator *run, TypeKind type, int index)
{
    lexer_next(lexer);
    return scope_expr(lexer->scope,
                      (Expr){.run = run, .type = TYPE(type), .uses = USES_STATE, .index = index});
}

static const Expr *parse_argument(Lexer *lexer, const char *before, TypeKind type)
{
    lexer_expect(lexer, before);
    return parse_expression(lexer, TYPE(type));
}

const Binding *parse_table(Lexer *lexer)
{
    const Binding *binding = lexer_find(lexer, lexer->token);
    if (lexer->kind == TOKEN_WORD && binding && binding->kind == BOUND_TABLE) {
        lexer_next(lexer);
        return binding;
    }
    lexer_fail(lexer, "expected a list, or a variable that is kept per station, here");
    Binding *empty = READING_NEW(lexer->scope->reading, Binding, 1);
    empty->expr = nothing(lexer);
    return empty;
}

static const Expr *parse_table_function(Lexer *lexer, Evaluator *run)
{
    const Binding *table = parse_table(lexer);
    Expr call = *table->expr;
    call.run = run;
    call.type = TYPE(run == run_count ? TYPE_NUMBER : table->key_type);
    if (run == run_some)
        call = (Expr){.run = run, .type = TYPE(TYPE_FLAG), .a = table->expr};
    if (run == run_item)
        call.a = parse_argument(lexer, ",", TYPE_NUMBER);
    lexer_expect(lexer, ")");
    return scope_expr(lexer->scope, call);
}

/* Whether the emulated device was asked to break this rule. */
static const Expr *parse_fault(Lexer *lexer)
{
    Scope *scope = lexer->scope;
    const char *id = lexer_word(lexer);
    lexer_expect(lexer, ")");
    g_ptr_array_add(scope->fault_nodes, (void *)id);
    g_ptr_array_add(scope->fault_nodes, (void *)lexer->node);
    bool on = false;
    for (const char *const *fault = scope->faults; fault && *fault; fault++)
        on |= !strcmp(strchr(*fault, '/') ? strchr(*fault, '/') + 1 : *fault, id);
    return scope_constant(scope, TYPE(TYPE_FLAG), on);
}

static const Expr *parse_given(Lexer *lexer)
{
    lexer_next(lexer);
    lexer_expect(lexer, "(");
    g_autofree char *name =
        g_strconcat(g_str_has_prefix(lexer->token, "option.") ? "" : "option.", lexer->token, NULL);
    const Binding *option = scope_find(lexer->scope, name);
    if (!option)
        lexer_unknown(lexer, "option", NULL);
    lexer_next(lexer);
    lexer_expect(lexer, ")");
    return scope_constant(lexer->scope, TYPE(TYPE_FLAG), option && option->given);
}

/* TYPE_ANY for the result or the second argument means the type of the first. */
static const struct {
    const char *name;
    Evaluator *run;
    int arguments; /* 0: a table */
    TypeKind result, first, second;
} functions[] = {
    {"ceil", run_ceil, 1, TYPE_NUMBER, TYPE_NUMBER, TYPE_ANY},
    {"floor", run_floor, 1, TYPE_NUMBER, TYPE_NUMBER, TYPE_ANY},
    {"min", run_min, 2, TYPE_ANY, TYPE_ANY, TYPE_ANY},
    {"max", run_max, 2, TYPE_ANY, TYPE_ANY, TYPE_ANY},
    {"known", run_known, 1, TYPE_FLAG, TYPE_ANY, TYPE_ANY},
    {"join", run_join, 2, TYPE_CODE, TYPE_CODE, TYPE_CODE},
    {"part", run_part, 2, TYPE_CODE, TYPE_CODE, TYPE_NUMBER},
    {"recent", run_recent, 1, TYPE_CODE, TYPE_NUMBER, TYPE_ANY},
    {"any", run_some, 0, TYPE_FLAG, TYPE_ANY, TYPE_ANY},
    {"count", run_count, 0, TYPE_NUMBER, TYPE_ANY, TYPE_ANY},
    {"item", run_item, 0, TYPE_CODE, TYPE_ANY, TYPE_ANY},
    {"fault", NULL, 0, TYPE_FLAG, TYPE_ANY, TYPE_ANY},
    {"mod", run_mod, 2, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"bit", run_bits, 2, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"bits", run_bits, 3, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"bit_and", run_bit_and, 2, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"bit_or", run_bit_or, 2, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"bit_xor", run_bit_xor, 2, TYPE_NUMBER, TYPE_NUMBER, TYPE_NUMBER},
    {"number", run_same, 1, TYPE_NUMBER, TYPE_CODE, TYPE_ANY},
    {"code", run_same, 1, TYPE_CODE, TYPE_NUMBER, TYPE_ANY},
};

/* Format 1 has only these, and its suites' own names do not hide them. */
enum { FORMAT_1_FUNCTIONS = 12 };

static const Expr *parse_function(Lexer *lexer, size_t which)
{
    lexer_next(lexer);
    lexer_expect(lexer, "(");
    Expr call = {.run = functions[which].run};
    if (!functions[which].arguments)
        return call.run ? parse_table_function(lexer, call.run) : parse_fault(lexer);
    call.a = parse_expression(lexer, TYPE(functions[which].first));
    TypeKind second = functions[which].second ? functions[which].second : call.a->type.kind;
    if (functions[which].arguments >= 2)
        call.b = parse_argument(lexer, ",", second);
    if (functions[which].arguments == 3)
        call.c = parse_argument(lexer, ",", second);
    lexer_expect(lexer, ")");
    call.type = functions[which].result ? TYPE(functions[which].result) : call.a->type;
    call.uses = call.run == run_recent ? USES_STATE : 0;
    return scope_expr(lexer->scope, call);
}

static const Expr *expand(Lexer *lexer, const Binding *definition)
{
    Type hint = {TYPE_ANY, lexer->hint.words};
    lexer_next(lexer);
    const Local *arguments = NULL;
    for (const char *const *name = definition->parameters; *name; name++) {
        Local *argument = READING_NEW(lexer->scope->reading, Local, 1);
        *argument =
            (Local){*name, parse_argument(lexer, arguments ? "," : "(", TYPE_ANY), arguments};
        arguments = argument;
        /* An argument is run at each use, so it counts as often as the body could use it. */
        lexer->scope->budget -=
            MIN(lexer->scope->budget, (size_t)1 << MIN(argument->value->depth, 20));
    }
    if (arguments)
        lexer_expect(lexer, ")");
    Lexer body = lexer_begin(lexer->scope, definition->body, 0);
    body.locals = arguments;
    const Expr *value = parse_expression(&body, hint);
    lexer_finish(&body);
    return value;
}

static const Expr *parse_page_member(Lexer *lexer, int page, const char *member)
{
    static const struct {
        const char *name;
        Evaluator *run;
        TypeKind type;
    } members[] = {{"column", run_column, TYPE_NUMBER},
                   {"line", run_line, TYPE_NUMBER},
                   {"least_column", run_least_column, TYPE_NUMBER},
                   {"to_tab", run_to_tab, TYPE_NUMBER},
                   {"to_vertical_tab", run_to_vertical_tab, TYPE_NUMBER},
                   {"to_form", run_to_form, TYPE_NUMBER},
                   {"has_tabs", run_has_tabs, TYPE_FLAG},
                   {"has_vertical_tabs", run_has_vertical_tabs, TYPE_FLAG},
                   {"cell", run_cell, TYPE_CODE}};
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        g_ptr_array_add(known, (void *)members[i].name);
        if (strcmp(member, members[i].name))
            continue;
        Expr expr = *fact(lexer, members[i].run, members[i].type, page);
        expr.uses |= USES_MEMORY;
        if (expr.run == run_cell) {
            expr.a = parse_argument(lexer, "(", TYPE_NUMBER);
            lexer_expect(lexer, ")");
        }
        return scope_expr(lexer->scope, expr);
    }
    reading_unknown(lexer->scope->reading, lexer->node, lexer->start, "member", member, known);
    return nothing(lexer);
}

/* `run` is run_slot for a line or lead that is known now. */
static const Expr *parse_source_member(Lexer *lexer, Evaluator *run, int source, const char *member)
{
    static const char *const of_line[] = {"start", "end", "last", "wired"};
    static const char *const of_lead[] = {"changed", "changed", "on", "wired"};
    bool lead = source >= lexer->scope->line_count;
    const char *const *members = lead ? of_lead : of_line;
    const TypeKind types[] = {TYPE_TIME, TYPE_TIME, lead ? TYPE_FLAG : TYPE_CODE, TYPE_FLAG};
    for (int i = 0; i < SOURCE_FACTS; i++)
        if (!strcmp(member, members[i]))
            return fact(lexer, run, types[i], run == run_slot ? source_slot(source, i) : i);
    reading_unknown(lexer->scope->reading, lexer->node, lexer->start, "member", member,
                    &(GPtrArray){(void **)(members + lead), SOURCE_FACTS - lead});
    return nothing(lexer);
}

static const Expr *parse_member(Lexer *lexer)
{
    const char *dot = strchr(lexer->token, '.');
    if (!dot)
        return NULL;
    g_autofree char *owner = g_strndup(lexer->token, (size_t)(dot - lexer->token));
    g_autofree char *member = g_strdup(dot + 1);
    const Binding *binding = scope_find(lexer->scope, owner);
    int source = find_source(lexer->scope, owner);
    const Expr *of_line = source >= 0 && source < lexer->scope->line_count
                              ? parse_line_member(lexer, source, member)
                              : NULL;
    if (source >= 0)
        return of_line ? of_line : parse_source_member(lexer, run_slot, source, member);
    if (binding && binding->kind == BOUND_FIELD && !strcmp(member, "at"))
        return parse_field_place(lexer, binding, AT_HAND);
    if (!strcmp(owner, "sender") || !strcmp(owner, "other"))
        return parse_source_member(lexer, *owner == 's' ? run_sender_fact : run_other_fact, 0,
                                   member);
    return binding && binding->kind == BOUND_PAGE ? parse_page_member(lexer, binding->index, member)
                                                  : NULL;
}

static const Expr *parse_bound(Lexer *lexer, const Binding *binding)
{
    if (binding->kind == BOUND_DEFINITION)
        return expand(lexer, binding);
    if (binding->kind == BOUND_CHECK_VALUE)
        return parse_check_value(lexer, binding);
    if (!binding->expr) {
        lexer_fail(lexer, "'%s' is no value by itself", lexer->token);
        return nothing(lexer);
    }
    lexer_next(lexer);
    if (binding->kind != BOUND_TABLE)
        return binding->expr;
    Expr lookup = *binding->expr;
    lookup.run = run_lookup;
    lookup.a = parse_argument(lexer, "(", binding->key_type);
    lexer_expect(lexer, ")");
    bool empty = lookup.data && !((const Table *)lookup.data)->count;
    return empty ? scope_constant(lexer->scope, lookup.type, VALUE_NONE)
                 : scope_expr(lexer->scope, lookup);
}

const Expr *parse_name(Lexer *lexer)
{
    Scope *scope = lexer->scope;
    for (const Local *local = lexer->locals; local; local = local->outer)
        if (lexer_take(lexer, local->name))
            return local->value;
    const Binding *binding = lexer_find(lexer, lexer->token);
    bool own = binding && (binding->kind == BOUND_TABLE || binding->kind == BOUND_DEFINITION ||
                           binding->kind == BOUND_CHECK_VALUE);
    bool call = lexer->node->text[lexer->end] == '(';
    for (size_t i = 0; call && i < G_N_ELEMENTS(functions); i++)
        if (lexer_at(lexer, functions[i].name) &&
            (!own || (scope->format == 1 && i < FORMAT_1_FUNCTIONS)))
            return parse_function(lexer, i);
    if (call && !own && lexer_at(lexer, "given"))
        return parse_given(lexer);
    const Expr *of_message = call && !own ? parse_message_call(lexer, AT_HAND, lexer->token) : NULL;
    if (of_message)
        return of_message;
    int source = find_source(scope, lexer->token);
    if (source >= scope->line_count)
        return fact(lexer, run_slot, TYPE_FLAG, source_slot(source, SOURCE_VALUE));
    if (source >= 0) {
        lexer_next(lexer);
        return scope_constant(scope, scope->line_type, word_value(scope->line_type.words[source]));
    }
    if (binding)
        return parse_bound(lexer, binding);
    const Expr *member = parse_member(lexer);
    if (member)
        return member;
    int character = g_ascii_isupper(*lexer->token) ? names_value(scope->names, lexer->token) : -1;
    if (character < 0)
        lexer_unknown(lexer, "name", lexer->hint.words);
    lexer_next(lexer);
    return scope_constant(scope, TYPE(character < 0 ? TYPE_ANY : TYPE_CODE), character);
}
