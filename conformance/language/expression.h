/* Compiled expressions, statements and messages (docs/suite-language.md), and running them.
 * They live in the suite's Reading. Running one cannot fail: at worst its value is unknown. */
#pragma once

#include "conformance/language/world.h"

typedef struct Expr Expr;
typedef double Evaluator(const Expr *expr, World *world);

enum {
    USES_STATE = 1,
    USES_LENGTH = 2,
    USES_LOOP = 4,
    USES_MODE = 8,
    USES_MEMORY = 16,
    USES_MESSAGE = 32
};

struct Expr {
    Evaluator *run;
    Type type;
    unsigned uses; /* 0 for a constant; USES_MEMORY is a variable or a page */
    bool assumed;  /* it rests on a figure of ours, and not the standard's or the user's */
    int depth;
    double constant;
    int index; /* of a slot, table, page or machine */
    const Expr *a, *b, *c;
    const void *data; /* a SymbolSet, a constant Table, or the words of a machine's modes */
};

Evaluator run_slot;

/* Most operands are constants or slots, which are not worth a call. */
static inline double evaluate(const Expr *expr, World *world)
{
    return !expr->uses             ? expr->constant
           : expr->run == run_slot ? world->slots[expr->index]
                                   : expr->run(expr, world);
}

/* What a condition comes to in the present modes, whatever the rest of the state; NaN if that
 * matters. */
double foresee(const Expr *condition, World *world);

/* Whether a condition is known to hold. No condition does. */
static inline bool holds(const Expr *condition, World *world)
{
    return !condition || is_true(evaluate(condition, world));
}

static inline const Table *table_of(const Expr *expr, const World *world)
{
    return expr->data ? expr->data : &world->tables[expr->index];
}

/* An option lists its keys; a variable has those that are true. */
static inline double is_member(const Expr *table, const Entry *entry)
{
    return table->data ? 1 : entry->value;
}

/* The operations, for the compiler. */
Evaluator run_sender_fact, run_other_fact, run_mode, run_choice;
Evaluator run_and, run_or, run_not, run_equal, run_unequal, run_less, run_at_most, run_in_set;
Evaluator run_in_ranges; /* `data` is `index` pairs of a least and a greatest number */
Evaluator run_add, run_subtract, run_multiply, run_divide;
Evaluator run_lookup, run_in_table, run_count, run_item, run_some;
Evaluator run_ceil, run_floor, run_min, run_max, run_known, run_join, run_part, run_recent;
Evaluator run_length, run_gap, run_quiet, run_distortion, run_stop, run_nominal_stop;
Evaluator run_longest_space, run_edge_count, run_parity_ok, run_framed;
Evaluator run_column, run_line, run_to_tab, run_to_vertical_tab, run_to_form, run_cell;
/* About a message: `index` is the line whose last one is meant, or AT_HAND. */
enum { AT_HAND = -1 };
Evaluator run_field, run_field_place, run_size, run_valid, run_well_formed, run_cut,
    run_longest_gap, run_began, run_ended;
Evaluator run_byte, run_word, run_check_value, run_repeats, run_speed_error, run_uncertainty;
Evaluator run_bits, run_bit_and, run_bit_or, run_bit_xor, run_mod, run_same;
Evaluator run_least_column, run_has_tabs, run_has_vertical_tabs;

typedef enum { DO_ASSIGN, DO_ASSIGN_ENTRY, DO_CLEAR, DO_IF, DO_EACH } StatementKind;

typedef struct Statement {
    StatementKind kind;
    int index;       /* the slot or table that it sets, or the loop's slot */
    const Expr *key; /* or the condition, or the table to go through */
    const Expr *value;
    const struct Statement *body, *next;
} Statement;

void execute(const Statement *statements, World *world);

/* Text with {expressions} in it. */
typedef struct Wording {
    const char *text;
    const Expr *value; /* after the text; may be NULL */
    const struct Wording *next;
} Wording;

void wording_append(GString *out, const Wording *message, World *world, const Names *names);
