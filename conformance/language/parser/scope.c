/* A suite's names, and those that the language brings. */
#include "conformance/language/parser/lexer.h"

#include <string.h>

enum { OPERATION_LIMIT = 200000, EXPR_DEPTH_LIMIT = 200 };

static const struct {
    const char *name;
    TypeKind type;
    Evaluator *run;
    int slot;
} facts[] = {
    {"now", TYPE_TIME, run_slot, FACT_NOW},
    {"end", TYPE_TIME, run_slot, FACT_END},
    {"char", TYPE_CODE, run_slot, FACT_CHAR},
    {"sender", TYPE_WORD, run_slot, FACT_SENDER},
    {"other", TYPE_WORD, run_slot, FACT_OTHER},
    {"last_sender", TYPE_WORD, run_slot, FACT_LAST_SENDER},
    {"last_end", TYPE_TIME, run_slot, FACT_LAST_END},
    {"edges", TYPE_FLAG, run_slot, FACT_EDGES},
    {"breaks", TYPE_FLAG, run_slot, FACT_BREAKS},
    {"timed_breaks", TYPE_FLAG, run_slot, FACT_TIMED_BREAKS},
    {"parity_bit", TYPE_FLAG, run_slot, FACT_PARITY_BIT},
    {"two_wires", TYPE_FLAG, run_slot, FACT_TWO_WIRES},
    {"heard", TYPE_FLAG, run_slot, FACT_HEARD},
    {"previous", TYPE_CODE, run_sender_fact, SOURCE_VALUE},
    {"length", TYPE_DURATION, run_length, 0},
    {"gap", TYPE_DURATION, run_gap, 0},
    {"quiet", TYPE_DURATION, run_quiet, 0},
    {"distortion", TYPE_PERCENT, run_distortion, 0},
    {"stop", TYPE_DURATION, run_stop, 0},
    {"nominal_stop", TYPE_DURATION, run_nominal_stop, 0},
    {"longest_space", TYPE_DURATION, run_longest_space, 0},
    {"edge_count", TYPE_NUMBER, run_edge_count, 0},
    {"parity_ok", TYPE_FLAG, run_parity_ok, 0},
    {"framed", TYPE_FLAG, run_framed, 0},
};

static const struct {
    const char *name;
    TypeKind type;
    Evaluator *run;
} message_facts[] = {
    {"size", TYPE_NUMBER, run_size},
    {"valid", TYPE_FLAG, run_valid},
    {"well_formed", TYPE_FLAG, run_well_formed},
    {"cut", TYPE_FLAG, run_cut},
    {"longest_gap", TYPE_DURATION, run_longest_gap},
    {"began", TYPE_TIME, run_began},
    {"ended", TYPE_TIME, run_ended},
    {"speed_error", TYPE_PERCENT, run_speed_error},
    {"uncertainty", TYPE_DURATION, run_uncertainty},
};

static Binding *bind_built_in(Scope *scope, const char *name, BindingKind kind)
{
    Binding *binding = scope_bind(scope, NULL, name, kind);
    binding->built_in_since = 1;
    g_hash_table_insert(scope->built_ins, (void *)name, binding);
    return binding;
}

static Binding *bind_class(Scope *scope, const char *name, unsigned first, unsigned last)
{
    SymbolSet *symbols = READING_NEW(scope->reading, SymbolSet, 1);
    symbol_set_add(symbols, first, last);
    Binding *class = bind_built_in(scope, name, BOUND_CLASS);
    class->symbols = symbols;
    return class;
}

void scope_init(Scope *scope, Reading *reading, Names *names)
{
    *scope = (Scope){.reading = reading,
                     .bindings = g_hash_table_new(g_str_hash, g_str_equal),
                     .built_ins = g_hash_table_new(g_str_hash, g_str_equal),
                     .names = names,
                     .line_type = {TYPE_WORD, READING_NEW(reading, const char *, SOURCE_LIMIT + 1)},
                     .moments = g_ptr_array_new(),
                     .fault_nodes = g_ptr_array_new(),
                     .slot_count = FIRST_VARIABLE,
                     .self = -1,
                     .budget = OPERATION_LIMIT,
                     .scratch = g_new0(World, 1)};
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++) {
        bool lasts = facts[i].run == run_length || facts[i].run == run_longest_space;
        Expr fact = {.run = facts[i].run,
                     .type = facts[i].type == TYPE_WORD ? scope->line_type : TYPE(facts[i].type),
                     .uses = USES_STATE | (lasts ? USES_LENGTH : 0),
                     .index = facts[i].slot};
        bind_built_in(scope, facts[i].name, BOUND_VALUE)->expr = scope_expr(scope, fact);
    }
    const struct {
        const char *name;
        TypeKind type;
        double value;
    } constants[] = {{"true", TYPE_FLAG, 1},
                     {"false", TYPE_FLAG, 0},
                     {"none", TYPE_ANY, VALUE_NONE},
                     {"unknown", TYPE_ANY, NAN}};
    for (size_t i = 0; i < G_N_ELEMENTS(constants); i++)
        bind_built_in(scope, constants[i].name, BOUND_VALUE)->expr =
            scope_constant(scope, TYPE(constants[i].type), constants[i].value);
    for (size_t i = 0; i < G_N_ELEMENTS(message_facts); i++) {
        Binding *fact = bind_built_in(scope, message_facts[i].name, BOUND_VALUE);
        fact->built_in_since = 2;
        fact->expr = scope_expr(scope, (Expr){.run = message_facts[i].run,
                                              .type = TYPE(message_facts[i].type),
                                              .uses = USES_MESSAGE,
                                              .index = AT_HAND});
    }
    bind_class(scope, "message", SYMBOL_MESSAGE, SYMBOLS - 1)->built_in_since = 2;
    bind_class(scope, "character", 0, CHARACTER_VALUES - 1);
    bind_class(scope, "any", 0, SYMBOL_BREAK);
    bind_class(scope, "BREAK", SYMBOL_BREAK, SYMBOL_BREAK);
    bind_class(scope, "ON", SYMBOL_ON, SYMBOL_ON);
    bind_class(scope, "OFF", SYMBOL_OFF, SYMBOL_OFF);
    bind_class(scope, "FAULTY", SYMBOL_FAULTY, SYMBOL_FAULTY)->built_in_since = 2;
}

void scope_clear(Scope *scope)
{
    g_hash_table_unref(scope->bindings);
    g_hash_table_unref(scope->built_ins);
    g_ptr_array_unref(scope->moments);
    g_ptr_array_unref(scope->fault_nodes);
    g_free(scope->scratch);
}

Binding *scope_find(const Scope *scope, const char *name)
{
    static const char prefix[] = "builtin.";
    Binding *binding = g_hash_table_lookup(scope->bindings, name);
    return binding || !g_str_has_prefix(name, prefix)
               ? binding
               : g_hash_table_lookup(scope->built_ins, name + strlen(prefix));
}

const Binding *scope_built_in(const Scope *scope, const char *name)
{
    return g_hash_table_lookup(scope->built_ins, name);
}

static bool is_taken(const Scope *scope, const char *name)
{
    const Binding *binding = scope_find(scope, name);
    return binding && binding->built_in_since <= (scope->format == 1);
}

Binding *scope_bind(Scope *scope, const Node *place, const char *name, BindingKind kind)
{
    static const char *const reserved[] = {"and",  "or",   "not",  "in",   "if",     "then", "else",
                                           "some", "each", "self", "peer", "either", "both", NULL};
    Binding *binding = READING_NEW(scope->reading, Binding, 1);
    binding->kind = kind;
    if (!g_ascii_isalpha(*name) ||
        name[strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-.")])
        reading_fail(scope->reading, place, 0, "'%s' is no name; use letters, digits, _ and -",
                     name);
    else if (is_taken(scope, name) || g_strv_contains(reserved, name))
        reading_fail(scope->reading, place, 0, "the name '%s' is taken; choose another", name);
    else
        g_hash_table_insert(scope->bindings, (void *)name, binding);
    return binding;
}

int scope_new_slot(Scope *scope, const Node *place)
{
    if (scope->slot_count < SLOT_LIMIT)
        return scope->slot_count++;
    reading_fail(scope->reading, place, 0, "more variables and loops than the limit of %d",
                 SLOT_LIMIT - FIRST_VARIABLE);
    return FIRST_VARIABLE;
}

/* Options often settle one side of `and`, `or` or `if`, and then there is nothing left to run. */
static const Expr *shortcut(const Expr *expr)
{
    if (!expr->a || !expr->b)
        return NULL;
    if (expr->run == run_choice && !expr->a->uses && !isnan(expr->a->constant))
        return is_true(expr->a->constant) ? expr->b : expr->c;
    if (expr->run != run_and && expr->run != run_or)
        return NULL;
    const Expr *settled = !expr->a->uses ? expr->a : expr->b;
    if (settled->uses || isnan(settled->constant))
        return NULL;
    bool decides = is_true(settled->constant) == (expr->run == run_or);
    return decides ? settled : settled == expr->a ? expr->b : expr->a;
}

const Expr *scope_expr(Scope *scope, Expr expr)
{
    const Expr *operands[] = {expr.a, expr.b, expr.c}, *simpler = shortcut(&expr);
    for (size_t i = 0; i < G_N_ELEMENTS(operands); i++) {
        expr.uses |= operands[i] ? operands[i]->uses : 0;
        expr.assumed |= operands[i] && operands[i]->assumed;
        expr.depth = MAX(expr.depth, operands[i] ? operands[i]->depth + 1 : 0);
    }
    if (simpler) {
        Type type = expr.type;
        expr = *simpler;
        expr.type = type;
    } else if (!expr.uses && expr.run && !scope->reading->failed) {
        expr.constant = expr.run(&expr, scope->scratch);
    }
    scope->budget -= scope->budget > 0;
    if (expr.depth > EXPR_DEPTH_LIMIT)
        scope->budget = 0;
    Expr *kept = READING_NEW(scope->reading, Expr, 1);
    *kept = expr;
    return kept;
}

const Expr *scope_constant(Scope *scope, Type type, double value)
{
    return scope_expr(scope, (Expr){.type = type, .constant = value});
}

int find_source(const Scope *scope, const char *word)
{
    if (scope->self >= 0 && (!strcmp(word, "self") || !strcmp(word, "peer")))
        return word[0] == 's' ? scope->self : (scope->self + 1) % scope->line_count;
    const Binding *binding = scope_find(scope, word);
    return binding && binding->kind == BOUND_SOURCE ? binding->index : -1;
}
