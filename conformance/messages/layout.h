/* A suite's kinds of message, compiled (docs/messages.md), and reading characters by them. They
 * live in the suite's Reading, and reading cannot fail. */
#pragma once

#include "conformance/language/expression.h"

typedef enum {
    FIELD_NUMBER,
    FIELD_CHAR,
    FIELD_HEX,
    FIELD_DECIMAL,
    FIELD_BYTES,
    FIELD_TEXT,
    FIELD_WORKED_OUT, /* takes no characters */
} FieldForm;

typedef struct {
    const char *name;
    int number; /* fields of one name share it, in every kind */
    FieldForm form;
    TypeKind type;
    const Expr *size; /* NULL: up to `until`, or else all that the later fields leave */
    const Expr *value, *present;
    const SymbolSet *until, *of;
    bool low_first;
    bool is_variant; /* of an earlier one of its name */
} Field;

typedef struct {
    const char *name;
    uint32_t lines; /* that send it, as bits */
    const Field *fields;
    size_t field_count;
    const Expr *applies, *valid;
} MessageKind;

typedef struct {
    const MessageKind *kinds;
    int kind_count, field_count;
    uint32_t lines;                 /* that send messages, as bits */
    const SymbolSet *begins, *ends; /* delimiters; each may be NULL */
    double silence, patience;       /* in picoseconds; INFINITY if there is none */
    bool hex;
    bool takes_cut; /* what the capture shows of one is still a message */
} Layouts;

/* How the characters so far stand to a kind's fields. */
typedef enum {
    FIT_OTHER_KIND,
    FIT_WRONG,
    FIT_OPEN,  /* only its end can tell where it ends */
    FIT_SHORT, /* nothing can be said before it has `*size` characters */
    FIT_WHOLE, /* it takes the first `*size` */
} Fitting;

/* `message` has its size and characters. With `closed`, no more will come. `world` is scratch. */
Fitting lay_out(const Layouts *layouts, int kind, const Message *message, bool closed, World *world,
                Fields *fields, size_t *size);

/* Whether a message that has been laid out meets its kind's `valid`. */
bool meets_validity(const Layouts *layouts, const Message *message, const Fields *fields,
                    World *world);

/* Reads a whole message as the line's first kind that it is well formed in, or else that it may be.
 */
void read_fields(const Layouts *layouts, int line, const Message *message, World *world,
                 Fields *fields);
