/* Statements, declarations of variables, and messages. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

static void parse_assignment(Lexer *lexer, Statement *statement)
{
    bool clear = lexer_take(lexer, "clear"), forget = !clear && lexer_take(lexer, "forget");
    const Binding *target = lexer_find(lexer, lexer->token);
    if (!target || !target->assignable || lexer->kind != TOKEN_WORD) {
        if (target)
            lexer_fail(lexer, "'%s' is not one of the suite's variables", lexer->token);
        lexer_unknown(lexer, "variable", NULL);
        return;
    }
    lexer_next(lexer);
    bool keyed = target->kind == BOUND_TABLE;
    statement->index = target->expr->index;
    if (clear || forget) {
        statement->kind = keyed ? DO_CLEAR : DO_ASSIGN;
        statement->value =
            scope_constant(lexer->scope, target->expr->type, clear ? target->expr->constant : NAN);
        return;
    }
    if (keyed) {
        statement->kind = DO_ASSIGN_ENTRY;
        lexer_expect(lexer, "(");
        statement->key = parse_expression(lexer, TYPE(target->key_type));
        lexer_expect(lexer, ")");
    }
    lexer_expect(lexer, "=");
    statement->value = parse_expression(lexer, target->expr->type);
}

/* Each of these links what it parses at `link`, and returns where the next is to go. */
static const Statement **parse_statement(Lexer *lexer, const Statement **link);

static const Statement **parse_statements(Scope *scope, const Node *node, const Statement **link)
{
    for (size_t i = 0; i < yaml_count(node); i++) {
        Lexer lexer = lexer_begin(scope, yaml_item(node, i), 0);
        do
            link = parse_statement(&lexer, link);
        while (lexer_take(&lexer, ";"));
        lexer_finish(&lexer);
    }
    return link;
}

static void parse_plain_statement(Lexer *lexer, Statement *statement)
{
    if (lexer_take(lexer, "if")) {
        statement->kind = DO_IF;
        statement->key = parse_expression(lexer, TYPE(TYPE_FLAG));
        lexer_expect(lexer, "then");
        parse_statement(lexer, &statement->body);
    } else if (lexer_take(lexer, "each")) {
        Local member;
        statement->kind = DO_EACH;
        statement->key = parse_loop(lexer, &member);
        statement->index = member.value->index;
        lexer_expect(lexer, "do");
        parse_statement(lexer, &statement->body);
        lexer->locals = member.outer;
    } else {
        parse_assignment(lexer, statement);
    }
}

/* An action's name stands for its statements. */
static const Statement **parse_statement(Lexer *lexer, const Statement **link)
{
    Scope *scope = lexer->scope;
    if (!scope->budget)
        lexer_fail(lexer, "the actions, written out, are past the limit");
    if (!scope->budget || !lexer_enter(lexer))
        return link;
    const Binding *named = lexer->kind == TOKEN_WORD ? lexer_find(lexer, lexer->token) : NULL;
    if (named && named->kind == BOUND_DEFINITION) {
        scope->budget--;
        link = parse_statements(scope, named->body, link);
        lexer_next(lexer);
    } else {
        Statement *statement = READING_NEW(scope->reading, Statement, 1);
        parse_plain_statement(lexer, statement);
        *link = statement;
        link = &statement->next;
    }
    lexer_leave(lexer);
    return link;
}

const Statement *compile_statements(Scope *scope, const Node *node)
{
    const Statement *first = NULL;
    parse_statements(scope, node, &first);
    return first;
}

static Type parse_words(Lexer *lexer)
{
    const char **words = READING_NEW(lexer->scope->reading, const char *, MODE_LIMIT + 1);
    int count = 0;
    lexer_expect(lexer, "of");
    do
        words[count++] = lexer_word(lexer);
    while (count < MODE_LIMIT && lexer_take(lexer, "|"));
    return (Type){TYPE_WORD, words};
}

static Type parse_type(Lexer *lexer, double *initially)
{
    static const char *const names[] = {"one",      "flag", "number", "percent",
                                        "duration", "time", "code",   "line"};
    if (lexer_take(lexer, "one")) {
        Type words = parse_words(lexer);
        *initially = word_value(words.words[0]);
        return words;
    }
    for (TypeKind kind = TYPE_FLAG; kind <= TYPE_WORD; kind++) {
        *initially = kind >= TYPE_TIME ? VALUE_NONE : 0;
        if (lexer_take(lexer, names[kind]))
            return kind == TYPE_WORD ? lexer->scope->line_type : TYPE(kind);
    }
    reading_unknown(lexer->scope->reading, lexer->node, 0, "type", lexer->token,
                    &(GPtrArray){(void **)names, G_N_ELEMENTS(names)});
    return TYPE(TYPE_ANY);
}

void compile_variable(Scope *scope, const Node *node, Type *type, bool *keyed, double *initially)
{
    Lexer lexer = lexer_begin(scope, node, 0);
    *type = parse_type(&lexer, initially);
    *keyed = lexer_take(&lexer, "per");
    if (*keyed)
        lexer_word(&lexer); /* what the keys are is for the reader */
    if (lexer_take(&lexer, "=")) {
        const Expr *value = parse_expression(&lexer, *type);
        if (value->uses)
            lexer_fail(&lexer, "a variable's first value may use options only");
        *initially = value->constant;
    }
    lexer_finish(&lexer);
}

/* The next sigil; a $ between quotes is text to send. */
static size_t find_sigil(const char *text, size_t from, char sigil)
{
    for (bool quoted = false; text[from] && (text[from] != sigil || quoted); from++) {
        quoted ^= sigil == '$' && text[from] == '"';
        from += quoted && text[from] == '\\' && text[from + 1];
    }
    return from;
}

const Wording *compile_wording(Scope *scope, const Node *node, char sigil)
{
    const char *text = yaml_text(scope->reading, node);
    const Wording *first = NULL, **link = &first;
    for (size_t from = 0; node && text[from] && !scope->reading->failed;) {
        Wording *part = READING_NEW(scope->reading, Wording, 1);
        size_t at = find_sigil(text, from, sigil);
        part->text = reading_keep(scope->reading, g_strndup(text + from, at - from));
        *link = part;
        link = &part->next;
        if (!text[at])
            break;
        Lexer lexer = lexer_begin(scope, node, at + 1);
        part->value =
            sigil == '$' ? parse_operand(&lexer) : parse_expression(&lexer, TYPE(TYPE_ANY));
        if (sigil == '{' && !lexer_at(&lexer, "}"))
            lexer_fail(&lexer, "expected '}' here");
        from = sigil == '$' ? lexer.last_end : lexer.end;
    }
    return first;
}
