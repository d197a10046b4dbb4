/* The values that a suite works with. Each is a double: a flag is 0 or 1, a time or duration is
 * picoseconds, a word is its GQuark, and a code is up to four characters in base 512.
 *
 * NaN is "unknown", as when a capture starts in mid-dialogue; it spreads through arithmetic and
 * logic, and no verdict is drawn from it. A Table owns its entries until table_clear. */
#pragma once

#include "decoders/names.h"

#include <math.h>

#define VALUE_NONE (-(double)INFINITY) /* known to be nothing: an option that was not given */

typedef enum {
    TYPE_ANY, /* `none` and `unknown`, which go with every type */
    TYPE_FLAG,
    TYPE_NUMBER,
    TYPE_PERCENT,
    TYPE_DURATION,
    TYPE_TIME,
    TYPE_CODE,
    TYPE_WORD,
} TypeKind;

typedef struct {
    TypeKind kind;
    const char *const *words; /* those that a TYPE_WORD can be; NULL-terminated */
} Type;

#define TYPE(kind) ((Type){kind, NULL})

const char *type_name(TypeKind kind); /* "a duration" */

static inline double word_value(const char *word)
{
    return g_quark_from_string(word);
}

static inline bool is_true(double flag)
{
    return flag > 0;
}

enum { CODE_LENGTH_LIMIT = 4 };

/* The code of a name such as "ACK" or of text such as "AB"; NaN if it is neither. */
double code_from_text(const Names *names, const char *text);
int code_characters(double code, unsigned characters[CODE_LENGTH_LIMIT]);

void value_append(GString *out, TypeKind kind, double value, const Names *names);

/* Values by key: a variable that is kept for each station, or an option that is a list. */
typedef struct {
    double key, value;
} Entry;

typedef struct {
    Entry *entries;
    size_t count;
    double others; /* the value of every key that has no entry */
} Table;

enum { TABLE_ENTRY_LIMIT = 4096 };

const Entry *table_find(const Table *table, double key);
double table_get(const Table *table, double key);
/* An unknown key, or one more than the limit, makes all of the table unknown. */
void table_set(Table *table, double key, double value);
void table_clear(Table *table, double others);
Table table_copy(const Table *table);
/* Makes unknown whatever `other` does not agree with. */
void table_join(Table *table, const Table *other);

static inline double value_join(double a, double b)
{
    return a == b ? a : NAN;
}

/* What a pattern matches: a character, or one of these. */
enum { KIND_LIMIT = 48 };
enum {
    SYMBOL_BREAK = CHARACTER_VALUES,
    SYMBOL_ON,
    SYMBOL_OFF,
    SYMBOL_NONE,
    SYMBOL_FAULTY,
    SYMBOL_MESSAGE, /* of the first kind */
    SYMBOLS = SYMBOL_MESSAGE + KIND_LIMIT
};

typedef struct {
    uint64_t bits[(SYMBOLS + 63) / 64];
} SymbolSet;

static inline bool symbol_set_has(const SymbolSet *set, unsigned symbol)
{
    return set->bits[symbol / 64] >> symbol % 64 & 1;
}

void symbol_set_add(SymbolSet *set, unsigned first, unsigned last);
Label symbol_label(const Names *names, unsigned symbol);
