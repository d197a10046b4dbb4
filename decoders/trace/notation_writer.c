#include "decoders/trace/notation_writer.h"

#include "decoders/baudot.h"

#include <string.h>

NotationWriter notation_writer(GString *text, const Names *names)
{
    return (NotationWriter){.text = text, .names = names, .word_start = SIZE_MAX};
}

void notate_word(NotationWriter *writer, const char *word)
{
    if (writer->word_start != SIZE_MAX)
        g_string_append_c(writer->text, ' ');
    writer->word_start = writer->text->len;
    g_string_append(writer->text, word);
    writer->repeats = writer->quoted = 0;
}

static void append_quoted(GString *text, unsigned value)
{
    if (value == '"' || value == '\\')
        g_string_append_c(text, '\\');
    g_string_append_c(g_string_append_c(text, (char)value), '"');
}

/* A letter or digit stands bare until another character joins it. */
static void notate_text(NotationWriter *writer, unsigned value)
{
    GString *text = writer->text;
    if (!writer->quoted) {
        bool bare = g_ascii_isalnum((char)value);
        notate_word(writer, bare ? (char[]){(char)value, '\0'} : "\"");
        if (!bare)
            append_quoted(text, value);
    } else {
        if (text->str[writer->word_start] == '"')
            g_string_truncate(text, text->len - 1);
        else
            g_string_insert_c(text, (gssize)writer->word_start, '"');
        append_quoted(text, value);
    }
    writer->quoted++;
}

void notate_character(NotationWriter *writer, unsigned value)
{
    if (names_is_text(writer->names, value)) {
        notate_text(writer, value);
        return;
    }
    Label name = names_label(writer->names, value);
    if (!writer->repeats || value != writer->last)
        notate_word(writer, name.text);
    writer->last = value;
    if (++writer->repeats == 2) {
        g_string_append(g_string_append_c(writer->text, ' '), name.text);
    } else if (writer->repeats > 2) {
        g_string_truncate(writer->text, writer->word_start + strlen(name.text));
        text_append_fixed(g_string_append_c(writer->text, '*'), writer->repeats, 0);
    }
}

static bool shows_letter(const Event *event, const Names *names)
{
    return event->five_bit &&
           (!names || g_str_has_prefix(names_label(names, event->value).text, "0x"));
}

Label event_label(const Event *event, const Names *names)
{
    return shows_letter(event, names) ? names_label(baudot_shared_names(), event->letter)
                                      : names_label(names, event->value);
}

void notate_value(NotationWriter *writer, const Event *event)
{
    const Names *names = writer->names;
    bool letter = shows_letter(event, names);
    writer->names = letter ? baudot_shared_names() : names;
    notate_character(writer, letter ? event->letter : event->value);
    writer->names = names;
}

static void spell_faulty(NotationWriter *writer, const Event *event)
{
    writer->repeats = writer->quoted = 0;
    notate_value(writer, event);
    writer->repeats = writer->quoted = 0;
    GString *text = g_string_append_c(writer->text, '[');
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

void notate_event(NotationWriter *writer, const Event *event)
{
    if (event->kind == EVENT_CHAR) {
        if (event->flags & (FAULT_PARITY | FAULT_FRAMING | EVENT_CUT | EVENT_UNSURE))
            spell_faulty(writer, event);
        else
            notate_value(writer, event);
    } else if (event->kind == EVENT_LEAD) {
        notate_word(writer, event->value ? "ON" : "OFF");
    } else if (event->kind == EVENT_LOST) {
        notate_word(writer, "(samples lost)");
    } else {
        notate_word(writer, event->kind == EVENT_BREAK ? "BREAK" : "glitch");
        if (!(event->flags & EVENT_UNTIMED))
            g_string_append_printf(writer->text, "(%s%s)",
                                   event->flags & EVENT_OPEN ? "at least " : "",
                                   format_duration((double)(event->end - event->time)).text);
    }
}
