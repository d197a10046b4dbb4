/* Compiles the small languages that stand in a suite's YAML values. What comes out lives in the
 * Scope's Reading, and errors stick there (see yaml.h). An absent node compiles to NULL. */
#pragma once

#include "conformance/language/pattern.h"
#include "conformance/yaml/yaml.h"
#include "support/check_value.h"

typedef enum {
    BOUND_VALUE, /* an option, a fact or a variable */
    BOUND_TABLE,
    BOUND_SOURCE,
    BOUND_MACHINE,
    BOUND_PAGE,
    BOUND_CLASS,
    BOUND_DEFINITION,
    BOUND_FIELD, /* of a message */
    BOUND_CHECK_VALUE,
} BindingKind;

typedef struct {
    BindingKind kind;
    const Expr *expr; /* a table's holds its place, and the type of its values */
    bool assignable;
    bool given;         /* an option that the user set */
    int built_in_since; /* the format that brought it; 0 for a suite's own name */
    int index;
    TypeKind key_type;
    const SymbolSet *symbols;
    const CheckValue *check_value;
    const Node *body;
    const char *const *parameters;
} Binding;

/* The names that a suite has declared so far. */
typedef struct {
    Reading *reading;
    int format;
    GHashTable *bindings, *built_ins;
    Names *names;
    Type line_type; /* the lines' names */
    int line_count, source_count;
    const Framing *framings[SOURCE_LIMIT]; /* of the lines */
    double unit, interval;                 /* of the first line; 0 until it is declared */
    GPtrArray *moments;
    const char *const *modes[MACHINE_LIMIT]; /* each starts with "unknown" */
    int machine_count, slot_count;
    int self;                  /* the line of the rule or device at hand, or -1 */
    const char *const *faults; /* that are switched on */
    GPtrArray *fault_nodes;    /* pairs: the id that a fault() named, and its Node */
    int depth;
    size_t budget; /* of operations, which definitions could otherwise multiply without end */
    size_t tokens; /* read so far, each as often as it was compiled */
    World *scratch;
} Scope;

void scope_init(Scope *scope, Reading *reading, Names *names);
void scope_clear(Scope *scope);

/* Refuses a name that is taken or that expressions could not spell. */
Binding *scope_bind(Scope *scope, const Node *place, const char *name, BindingKind kind);
Binding *scope_find(const Scope *scope, const char *name);
/* Whatever the suite has hidden it with. */
const Binding *scope_built_in(const Scope *scope, const char *name);
int scope_new_slot(Scope *scope, const Node *place);

/* Builds one operation, and works it out at once if it is constant. */
const Expr *scope_expr(Scope *scope, Expr expr);
const Expr *scope_constant(Scope *scope, Type type, double value);

/* TYPE_ANY takes any type. */
const Expr *compile_expression(Scope *scope, const Node *node, Type wanted);
/* For one that may use options only. */
double compile_constant(Scope *scope, const Node *node, Type wanted, double if_absent);
const Statement *compile_statements(Scope *scope, const Node *node);
/* With `sigil` '{' the expressions stand in braces; with '$', as $name or $(expression). */
const Wording *compile_wording(Scope *scope, const Node *node, char sigil);
/* "flag", "number per station = 1", "one of a|b". */
void compile_variable(Scope *scope, const Node *node, Type *type, bool *keyed, double *initially);

const SymbolSet *compile_class(Scope *scope, const Node *node);
const Pattern *compile_pattern(Scope *scope, const Node *node);
const Trigger *compile_trigger(Scope *scope, const Node *node);
/* The `on` of a format 2 step. For a pattern of several characters it sets `pattern`, and the
 * trigger is any one of them. */
const Trigger *compile_cue(Scope *scope, const Node *node, const Pattern **pattern);
/* Reads `in` and `if` from `map`. `own_machine` is the step's, or -1. */
Guard compile_guard(Scope *scope, const Node *map, const char *trigger_key, int own_machine);
