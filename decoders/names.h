/* The names of characters: ASCII's (ANS X3.4-1968) unless a trace or suite gives its own.
 * A Names owns its strings. Where a Names is only read, NULL stands for ASCII. */
#pragma once

#include "support/text.h"
#include "support/units.h"

enum { CHARACTER_VALUES = 512 };

typedef struct Names Names;

Names *names_new(void);
void names_free(Names *names);

/* `name` (at most 15 bytes) now means `value`, and is how `value` is shown. */
void names_set(Names *names, const char *name, unsigned value);

/* The value of a name in any letter case, of a printing character by itself, or of "0x7C".
 * -1 if `word` is none of these. */
int names_value(const Names *names, const char *word);

/* "ENQ", "SP", "A" or "0x1F4": one word that names_value reads back. */
Label names_label(const Names *names, unsigned value);

/* Whether the value is shown as itself within quoted text. */
bool names_is_text(const Names *names, unsigned value);

/* Adds every name to `words`, which borrows them, for suggestions. */
void names_list(const Names *names, GPtrArray *words);
