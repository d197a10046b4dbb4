#include "decoders/trace/notation_writer.h"

#include <string.h>

Spelling spelling_begin(GString *text, const Names *names)
{
    return (Spelling){.text = text, .names = names, .word_start = SIZE_MAX};
}

void spell_word(Spelling *spelling, const char *word)
{
    if (spelling->word_start != SIZE_MAX)
        g_string_append_c(spelling->text, ' ');
    spelling->word_start = spelling->text->len;
    g_string_append(spelling->text, word);
    spelling->repeats = spelling->quoted = 0;
}

static void append_quoted(GString *text, unsigned value)
{
    if (value == '"' || value == '\\')
        g_string_append_c(text, '\\');
    g_string_append_c(g_string_append_c(text, (char)value), '"');
}

/* A letter or digit stands bare until another character joins it. */
static void spell_text(Spelling *spelling, unsigned value)
{
    GString *text = spelling->text;
    if (!spelling->quoted) {
        bool bare = g_ascii_isalnum((char)value);
        spell_word(spelling, bare ? (char[]){(char)value, '\0'} : "\"");
        if (!bare)
            append_quoted(text, value);
    } else {
        if (text->str[spelling->word_start] == '"')
            g_string_truncate(text, text->len - 1);
        else
            g_string_insert_c(text, (gssize)spelling->word_start, '"');
        append_quoted(text, value);
    }
    spelling->quoted++;
}

void spell_character(Spelling *spelling, unsigned value)
{
    if (names_is_text(spelling->names, value)) {
        spell_text(spelling, value);
        return;
    }
    Label name = names_label(spelling->names, value);
    if (!spelling->repeats || value != spelling->last)
        spell_word(spelling, name.text);
    spelling->last = value;
    if (++spelling->repeats == 2) {
        g_string_append(g_string_append_c(spelling->text, ' '), name.text);
    } else if (spelling->repeats > 2) {
        g_string_truncate(spelling->text, spelling->word_start + strlen(name.text));
        text_append_fixed(g_string_append_c(spelling->text, '*'), spelling->repeats, 0);
    }
}

static void spell_faulty(Spelling *spelling, const Event *event)
{
    spelling->repeats = spelling->quoted = 0;
    spell_character(spelling, event->value);
    spelling->repeats = spelling->quoted = 0;
    GString *text = g_string_append_c(spelling->text, '[');
    if (event->flags & EVENT_CUT)
        g_string_append(text, "cut ");
    else if (event->flags & EVENT_UNSURE)
        g_string_append(text, "unsure ");
    else
        g_string_append_printf(text, "%s%s", event->flags & FAULT_PARITY ? "bad-parity " : "",
                               event->flags & FAULT_NO_STOP ? "no-stop " : "");
    if (event->flags & FAULT_SHORT_STOP)
        g_string_append_printf(text, "stop=%s ", format_number(event->stop, 2).text);
    text->str[text->len - 1] = ']';
}

void spell_event(Spelling *spelling, const Event *event)
{
    if (event->kind == EVENT_CHAR) {
        if (event->flags & (FAULT_PARITY | FAULT_FRAMING | EVENT_CUT | EVENT_UNSURE))
            spell_faulty(spelling, event);
        else
            spell_character(spelling, event->value);
    } else if (event->kind == EVENT_LEAD) {
        spell_word(spelling, event->value ? "ON" : "OFF");
    } else if (event->kind == EVENT_LOST) {
        spell_word(spelling, "(samples lost)");
    } else {
        spell_word(spelling, event->kind == EVENT_BREAK ? "BREAK" : "glitch");
        if (!(event->flags & EVENT_UNTIMED))
            g_string_append_printf(spelling->text, "(%s%s)",
                                   event->flags & EVENT_OPEN ? "at least " : "",
                                   format_duration((double)(event->end - event->time)).text);
    }
}
