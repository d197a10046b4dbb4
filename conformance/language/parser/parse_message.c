/* The names in an expression that are about a message, or about a line's frame. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

static const Expr *about(Lexer *lexer, Expr expr, int line)
{
    expr.index = line;
    expr.uses |= line == AT_HAND ? USES_MESSAGE : USES_STATE;
    return scope_expr(lexer->scope, expr);
}

static void parse_arguments(Lexer *lexer, Expr *call, bool two)
{
    lexer_next(lexer);
    lexer_expect(lexer, "(");
    call->a = parse_expression(lexer, TYPE(TYPE_NUMBER));
    if (two) {
        lexer_expect(lexer, ",");
        call->b = parse_expression(lexer, TYPE(TYPE_NUMBER));
    }
    lexer_expect(lexer, ")");
}

const Expr *parse_message_call(Lexer *lexer, int line, const char *name)
{
    bool repeats = line != AT_HAND && !strcmp(name, "repeated");
    if (!repeats && strcmp(name, "byte") && strcmp(name, "word"))
        return NULL;
    Expr call = {.run = repeats        ? run_repeats
                        : *name == 'b' ? run_byte
                                       : run_word,
                 .type = TYPE(repeats ? TYPE_FLAG : TYPE_NUMBER)};
    parse_arguments(lexer, &call, repeats);
    return about(lexer, call, line);
}

const Expr *parse_check_value(Lexer *lexer, const Binding *check)
{
    Expr call = {.run = run_check_value, .type = TYPE(TYPE_NUMBER), .data = check->check_value};
    parse_arguments(lexer, &call, true);
    return about(lexer, call, AT_HAND);
}

const Expr *parse_field_place(Lexer *lexer, const Binding *field, int line)
{
    lexer_next(lexer);
    return about(lexer,
                 (Expr){.run = run_field_place,
                        .type = TYPE(TYPE_NUMBER),
                        .constant = field->expr->constant},
                 line);
}

static const Expr *parse_frame_member(Lexer *lexer, const Framing *framing, const char *member)
{
    const struct {
        const char *name;
        TypeKind type;
        double value;
    } members[] = {{"baud", TYPE_NUMBER, framing->baud},
                   {"data_bits", TYPE_NUMBER, framing->bits},
                   {"has_parity", TYPE_FLAG, framing->parity != 'N'},
                   {"stop_units", TYPE_NUMBER, framing->stop}};
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        if (!strcmp(member, members[i].name)) {
            lexer_next(lexer);
            return scope_constant(lexer->scope, TYPE(members[i].type), members[i].value);
        }
    }
    return NULL;
}

const Expr *parse_line_member(Lexer *lexer, int line, const char *member)
{
    g_autofree char *name = g_strndup(member, strcspn(member, "."));
    const Binding *binding = scope_find(lexer->scope, name);
    if (!binding || binding->kind != BOUND_FIELD)
        binding = scope_built_in(lexer->scope, name);
    if (binding && binding->kind == BOUND_FIELD && g_str_has_suffix(member, ".at"))
        return parse_field_place(lexer, binding, line);
    if (binding && binding->expr && binding->expr->uses == USES_MESSAGE && !strcmp(name, member) &&
        binding->expr->run != run_uncertainty) {
        lexer_next(lexer);
        return about(lexer, *binding->expr, line);
    }
    const Expr *call = parse_message_call(lexer, line, member);
    return call ? call : parse_frame_member(lexer, lexer->scope->framings[line], member);
}
