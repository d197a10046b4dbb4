/* Packs arrays of records for the page, a column at a time; page/data/unpack.js reads them back.
 * Each JSON value that is returned is the caller's, and nothing here fails. */
#pragma once

#include "support/units.h"

#include <glib.h>
#include <jansson.h>
#include <stddef.h>

typedef enum {
    COLUMN_SMALL,  /* an int32_t as it is */
    COLUMN_RISING, /* an int32_t that is stored as its step from the record before */
    COLUMN_LARGE,  /* an int64_t as it is */
    COLUMN_TIME,   /* a Time, in ticks since the record before */
    COLUMN_NEAR,   /* a Time, in ticks since the record's own first member, which is a Time */
} ColumnKind;

typedef struct {
    const char *name; /* NULL ends a list */
    size_t offset;
    ColumnKind kind;
} Column;

#define COLUMN(type, member, kind)                                                                 \
    {                                                                                              \
#member, offsetof(type, member), COLUMN_##kind                                             \
    }

json_t *pack_table(GArray *records, const Column *columns, Time tick);

/* Deflated, in base 64. */
json_t *pack_bytes(const void *bytes, size_t size);

/* Strings that records refer to by number, each kept once. Number 0 is the empty string. */
typedef struct {
    GHashTable *numbers;
    GString *all; /* made printable, with a line feed after each */
} Texts;

void texts_init(Texts *texts);
void texts_clear(Texts *texts);
int32_t text_number(Texts *texts, const char *text); /* NULL counts as empty */
