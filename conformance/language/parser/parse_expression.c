/* The grammar of expressions, and their types. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

static const Expr *combine(Lexer *lexer, Evaluator *run, TypeKind type, const Expr *a,
                           const Expr *b)
{
    return scope_expr(lexer->scope, (Expr){.run = run, .type = TYPE(type), .a = a, .b = b});
}

static bool share_a_word(const char *const *these, const char *const *those)
{
    for (; *these; these++)
        if (g_strv_contains(those, *these))
            return true;
    return false;
}

bool check_type(Lexer *lexer, size_t start, Type found, Type wanted)
{
    bool fits = found.kind == TYPE_ANY || wanted.kind == TYPE_ANY ||
                (found.kind == wanted.kind &&
                 (!found.words || !wanted.words || share_a_word(found.words, wanted.words)));
    if (fits)
        return true;
    lexer->start = start;
    g_autofree char *words = wanted.words ? g_strjoinv(", ", (char **)wanted.words) : NULL;
    bool lacks_unit =
        found.kind == TYPE_NUMBER && (wanted.kind == TYPE_DURATION || wanted.kind == TYPE_PERCENT);
    lexer_fail(lexer, "expected %s%s here, not %s%s", words ? "one of " : "",
               words ? words : type_name(wanted.kind), type_name(found.kind),
               lacks_unit ? "; add its unit (ms, s, units, intervals or %)" : "");
    return false;
}

static bool is_keyword(const char *word)
{
    static const char *const keywords[] = {"if",   "and", "or", "in", "then",
                                           "else", "not", "do", NULL};
    return g_strv_contains(keywords, word);
}

static const Expr *parse_quantity(Lexer *lexer)
{
    static const char *const units[] = {"ms", "s", "us", "min", "units", "intervals", "%", NULL};
    Scope *scope = lexer->scope;
    double value = g_ascii_strtod(lexer->token, NULL);
    bool hex = strchr(lexer->token, 'x') || strchr(lexer->token, 'X');
    lexer_next(lexer);
    if (hex)
        return scope_constant(
            scope,
            TYPE(scope->format > 1 && lexer->hint.kind == TYPE_NUMBER ? TYPE_NUMBER : TYPE_CODE),
            value);
    if (lexer_take(lexer, "%"))
        return scope_constant(scope, TYPE(TYPE_PERCENT), value);
    if (lexer->kind != TOKEN_WORD || is_keyword(lexer->token))
        return scope_constant(scope, TYPE(TYPE_NUMBER), value);
    double size = lexer_at(lexer, "unit") || lexer_at(lexer, "units") ? scope->unit
                  : lexer_at(lexer, "interval") || lexer_at(lexer, "intervals")
                      ? scope->interval
                      : (double)time_unit(lexer->token);
    if (size == 0)
        reading_unknown(scope->reading, lexer->node, lexer->start, "unit", lexer->token,
                        &(GPtrArray){(void **)units, G_N_ELEMENTS(units) - 1});
    lexer_next(lexer);
    return scope_constant(scope, TYPE(TYPE_DURATION), value * size);
}

static const Expr *parse_text(Lexer *lexer)
{
    double code = 0;
    for (const char *c = lexer->token; *c; c++)
        code = code * CHARACTER_VALUES + (unsigned char)*c;
    if (!*lexer->token || strlen(lexer->token) > CODE_LENGTH_LIMIT)
        lexer_fail(lexer, "a code has 1 to %d characters", CODE_LENGTH_LIMIT);
    lexer_next(lexer);
    return scope_constant(lexer->scope, TYPE(TYPE_CODE), code);
}

const Expr *parse_operand(Lexer *lexer)
{
    Scope *scope = lexer->scope;
    if (lexer_take(lexer, "-") && lexer_enter(lexer)) {
        const Expr *value = parse_operand(lexer);
        lexer_leave(lexer);
        return combine(lexer, run_subtract, value->type.kind, scope_constant(scope, value->type, 0),
                       value);
    }
    bool bare = lexer->kind == TOKEN_WORD || lexer->kind == TOKEN_NUMBER;
    if (bare && lexer->hint.words && g_strv_contains(lexer->hint.words, lexer->token) &&
        !lexer_at(lexer, "unknown"))
        return scope_constant(scope, lexer->hint, word_value(lexer_word(lexer)));
    if (lexer->kind == TOKEN_NUMBER)
        return parse_quantity(lexer);
    if (lexer->kind == TOKEN_TEXT)
        return parse_text(lexer);
    if (lexer->kind == TOKEN_WORD)
        return parse_name(lexer);
    Type hint = lexer->hint;
    if (!lexer_take(lexer, "(")) {
        lexer_fail(lexer, "expected a value here");
        return scope_constant(scope, TYPE(TYPE_ANY), NAN);
    }
    const Expr *inside = parse_expression(lexer, (Type){TYPE_ANY, hint.words});
    lexer_expect(lexer, ")");
    return inside;
}

/* The type of a + b and the like; TYPE_WORD where the units make no sense. */
static TypeKind result_type(char sign, TypeKind a, TypeKind b)
{
    bool a_scales = a == TYPE_NUMBER || a == TYPE_PERCENT || a == TYPE_DURATION;
    bool b_scales = b == TYPE_NUMBER || b == TYPE_PERCENT || b == TYPE_DURATION;
    if (a == TYPE_ANY || b == TYPE_ANY)
        return TYPE_ANY;
    if (sign == '*')
        return a_scales && b == TYPE_NUMBER ? a : a == TYPE_NUMBER && b_scales ? b : TYPE_WORD;
    if (sign == '/')
        return a_scales && b == TYPE_NUMBER ? a : a_scales && a == b ? TYPE_NUMBER : TYPE_WORD;
    if ((a_scales && a == b) || (a == TYPE_TIME && b == TYPE_DURATION) ||
        (a == TYPE_CODE && b == TYPE_NUMBER))
        return a;
    return sign == '-' && a == TYPE_TIME && b == TYPE_TIME ? TYPE_DURATION : TYPE_WORD;
}

static const Expr *parse_arithmetic(Lexer *lexer, bool products)
{
    const Expr *left = products ? parse_operand(lexer) : parse_arithmetic(lexer, true);
    while (lexer_at(lexer, products ? "*" : "+") || lexer_at(lexer, products ? "/" : "-")) {
        char sign = lexer->token[0];
        size_t start = lexer->start;
        lexer_next(lexer);
        if (left->type.kind == TYPE_NUMBER)
            lexer->hint = left->type;
        const Expr *right = products ? parse_operand(lexer) : parse_arithmetic(lexer, true);
        TypeKind type = result_type(sign, left->type.kind, right->type.kind);
        if (type == TYPE_WORD) {
            lexer->start = start;
            lexer_fail(lexer, "%s %c %s has no meaning; check the units",
                       type_name(left->type.kind), sign, type_name(right->type.kind));
        }
        Evaluator *run = sign == '+'   ? run_add
                         : sign == '-' ? run_subtract
                         : sign == '*' ? run_multiply
                                       : run_divide;
        left = combine(lexer, run, type, left, right);
    }
    return left;
}

static const Expr *parse_like(Lexer *lexer, const Expr *left)
{
    size_t start = lexer->start;
    lexer->hint = left->type;
    const Expr *right = parse_arithmetic(lexer, false);
    lexer->hint = TYPE(TYPE_ANY);
    check_type(lexer, start, right->type, left->type);
    return right;
}

static const Expr *in_range(Lexer *lexer, const Expr *left, const Expr *first, const Expr *last)
{
    if (first == last)
        return combine(lexer, run_equal, TYPE_FLAG, left, first);
    return combine(lexer, run_and, TYPE_FLAG, combine(lexer, run_at_most, TYPE_FLAG, first, left),
                   combine(lexer, run_at_most, TYPE_FLAG, left, last));
}

static bool is_plain_number(const Expr *expr)
{
    return expr->type.kind == TYPE_NUMBER && !expr->uses && !expr->assumed &&
           !isnan(expr->constant);
}

/* Values and ranges with bars between. Those that are plain numbers become one table. */
static const Expr *parse_alternatives(Lexer *lexer, const Expr *left)
{
    Scope *scope = lexer->scope;
    g_autoptr(GArray) ranges = g_array_new(FALSE, FALSE, sizeof(double[2]));
    const Expr *any = scope_constant(scope, TYPE(TYPE_FLAG), 0);
    do {
        const Expr *first = parse_like(lexer, left);
        const Expr *last = lexer_take(lexer, "..") ? parse_like(lexer, left) : first;
        if (is_plain_number(first) && is_plain_number(last))
            g_array_append_vals(ranges, (double[]){first->constant, last->constant}, 1);
        else
            any = combine(lexer, run_or, TYPE_FLAG, any, in_range(lexer, left, first, last));
    } while (lexer_take(lexer, "|"));
    if (!ranges->len)
        return any;
    double *kept = READING_NEW(scope->reading, double, 2 * (size_t)ranges->len);
    Expr listed = {.run = run_in_ranges,
                   .type = TYPE(TYPE_FLAG),
                   .a = left,
                   .index = (int)ranges->len,
                   .data = memcpy(kept, ranges->data, ranges->len * sizeof(double[2]))};
    return combine(lexer, run_or, TYPE_FLAG, scope_expr(scope, listed), any);
}

static const Expr *parse_membership(Lexer *lexer, const Expr *left)
{
    Scope *scope = lexer->scope;
    const Binding *binding = lexer_find(lexer, lexer->token);
    if (binding && binding->kind == BOUND_TABLE && left->type.kind == binding->key_type) {
        Expr member = *parse_table(lexer)->expr;
        member.run = run_in_table;
        member.type = TYPE(TYPE_FLAG);
        member.a = left;
        bool empty = member.data && !((const Table *)member.data)->count;
        return empty ? scope_constant(scope, member.type, 0) : scope_expr(scope, member);
    }
    if (left->type.kind == TYPE_CODE) {
        SymbolSet *set = READING_NEW(scope->reading, SymbolSet, 1);
        parse_symbols(lexer, set);
        return scope_expr(
            scope, (Expr){.run = run_in_set, .type = TYPE(TYPE_FLAG), .a = left, .data = set});
    }
    return parse_alternatives(lexer, left);
}

static const Expr *parse_comparison(Lexer *lexer)
{
    static const struct {
        const char *sign;
        Evaluator *run;
        bool swapped;
    } signs[] = {{"==", run_equal, false}, {"!=", run_unequal, false}, {"<", run_less, false},
                 {">", run_less, true},    {"<=", run_at_most, false}, {">=", run_at_most, true}};
    const Expr *left = parse_arithmetic(lexer, false);
    if (lexer_take(lexer, "not")) {
        lexer_expect(lexer, "in");
        return combine(lexer, run_not, TYPE_FLAG, parse_membership(lexer, left), NULL);
    }
    if (lexer_take(lexer, "in"))
        return parse_membership(lexer, left);
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (!lexer_take(lexer, signs[i].sign))
            continue;
        const Expr *right = parse_like(lexer, left);
        return combine(lexer, signs[i].run, TYPE_FLAG, signs[i].swapped ? right : left,
                       signs[i].swapped ? left : right);
    }
    return left;
}

static const Expr *parse_negation(Lexer *lexer)
{
    if (!lexer_take(lexer, "not"))
        return parse_comparison(lexer);
    size_t start = lexer->start;
    const Expr *inside = parse_comparison(lexer);
    check_type(lexer, start, inside->type, TYPE(TYPE_FLAG));
    return combine(lexer, run_not, TYPE_FLAG, inside, NULL);
}

static const Expr *parse_logic(Lexer *lexer, bool conjunction)
{
    size_t start = lexer->start;
    const Expr *left = conjunction ? parse_negation(lexer) : parse_logic(lexer, true);
    while (lexer_at(lexer, conjunction ? "and" : "or") &&
           check_type(lexer, start, left->type, TYPE(TYPE_FLAG))) {
        lexer_next(lexer);
        start = lexer->start;
        const Expr *right = conjunction ? parse_negation(lexer) : parse_logic(lexer, true);
        check_type(lexer, start, right->type, TYPE(TYPE_FLAG));
        left = combine(lexer, conjunction ? run_and : run_or, TYPE_FLAG, left, right);
    }
    return left;
}

static const Expr *parse_choice(Lexer *lexer, Type wanted)
{
    Expr choice = {.run = run_choice, .a = parse_expression(lexer, TYPE(TYPE_FLAG))};
    lexer_expect(lexer, "then");
    choice.b = parse_expression(lexer, wanted);
    lexer_expect(lexer, "else");
    choice.c = parse_expression(lexer, choice.b->type.kind ? choice.b->type : wanted);
    choice.type = choice.b->type.kind ? choice.b->type : choice.c->type;
    return scope_expr(lexer->scope, choice);
}

const Expr *parse_loop(Lexer *lexer, Local *local)
{
    Scope *scope = lexer->scope;
    *local = (Local){.name = lexer_word(lexer), .outer = lexer->locals};
    lexer_expect(lexer, "in");
    const Binding *table = parse_table(lexer);
    for (const Local *outer = lexer->locals; outer; outer = outer->outer)
        if (outer->value->uses & USES_LOOP && outer->outer && outer->outer->value->uses & USES_LOOP)
            lexer_fail(lexer, "loops nest deeper than the limit of 2");
    local->value = scope_expr(scope, (Expr){.run = run_slot,
                                            .type = TYPE(table->key_type),
                                            .uses = USES_LOOP,
                                            .index = scope_new_slot(scope, lexer->node)});
    lexer->locals = local;
    return table->expr;
}

static const Expr *parse_some(Lexer *lexer)
{
    Local member;
    Expr some = {.run = run_some, .type = TYPE(TYPE_FLAG), .a = parse_loop(lexer, &member)};
    lexer_expect(lexer, "has");
    some.b = parse_expression(lexer, TYPE(TYPE_FLAG));
    some.index = member.value->index;
    lexer->locals = member.outer;
    const Expr *made = scope_expr(lexer->scope, some);
    bool constant = made->uses == USES_LOOP && !member.outer && !lexer->scope->reading->failed;
    return constant
               ? scope_constant(lexer->scope, made->type, evaluate(made, lexer->scope->scratch))
               : made;
}

const Expr *parse_expression(Lexer *lexer, Type wanted)
{
    if (!lexer_enter(lexer))
        return scope_constant(lexer->scope, TYPE(TYPE_ANY), NAN);
    size_t start = lexer->start;
    lexer->hint = wanted;
    const Expr *expr = lexer_take(lexer, "if")     ? parse_choice(lexer, wanted)
                       : lexer_take(lexer, "some") ? parse_some(lexer)
                                                   : parse_logic(lexer, false);
    check_type(lexer, start, expr->type, wanted);
    if (!lexer->scope->budget)
        lexer_fail(lexer,
                   "the expressions, with their definitions written out, are past the limit");
    lexer_leave(lexer);
    return expr;
}

const Expr *compile_expression(Scope *scope, const Node *node, Type wanted)
{
    if (!node)
        return NULL;
    Lexer lexer = lexer_begin(scope, node, 0);
    const Expr *expr = parse_expression(&lexer, wanted);
    lexer_finish(&lexer);
    return expr;
}

double compile_constant(Scope *scope, const Node *node, Type wanted, double if_absent)
{
    const Expr *expr = compile_expression(scope, node, wanted);
    if (expr && (expr->uses || isnan(expr->constant)))
        reading_fail(scope->reading, node, 0,
                     "this must be known before the line is; use options only");
    return expr && !scope->reading->failed ? expr->constant : if_absent;
}
