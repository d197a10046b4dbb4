/* Writes characters as a trace does, for people to read: DLE A, "HELLO" CR LF DEL*14.
 * The caller owns the NotationWriter and its GString; nothing here fails. */
#pragma once

#include "decoders/event.h"
#include "decoders/names.h"

typedef struct {
    GString *text;
    const Names *names;
    size_t word_start; /* where the last word begins in `text` */
    unsigned last, repeats, quoted;
} NotationWriter;

/* Appends to `text`, which is whole after every call. */
NotationWriter notation_writer(GString *text, const Names *names);
void notate_character(NotationWriter *writer, unsigned value);
void notate_word(NotationWriter *writer, const char *word);

/* A character without its faults, and its name. A five-bit code is shown as what it prints, unless
 * the names have a word for it. */
void notate_value(NotationWriter *writer, const Event *event);
Label event_label(const Event *event, const Names *names);

/* A character with its faults, a BREAK, a glitch, a lead's new state or a loss. */
void notate_event(NotationWriter *writer, const Event *event);
