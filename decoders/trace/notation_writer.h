/* Writes characters as a trace does, for people to read: DLE A, "HELLO" CR LF DEL*14.
 * The caller owns the Spelling and its GString; nothing here fails. */
#pragma once

#include "decoders/event.h"
#include "decoders/names.h"

typedef struct {
    GString *text;
    const Names *names;
    size_t word_start; /* where the last word begins in `text` */
    unsigned last, repeats, quoted;
} Spelling;

/* Appends to `text`, which is whole after every call. */
Spelling spelling_begin(GString *text, const Names *names);
void spell_character(Spelling *spelling, unsigned value);
void spell_word(Spelling *spelling, const char *word);

/* A character with its faults, a BREAK, a glitch, a lead's new state or a loss. */
void spell_event(Spelling *spelling, const Event *event);
