#include "conformance/messages/describe.h"

#include "decoders/trace/notation_writer.h"

enum { SHOWN_IN_A_RUN = 16 };

static void append_hex(GString *out, const uint16_t *characters, size_t count)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < count; i++) {
        unsigned value = characters[i];
        char text[] = {' ', digits[value >> 8], digits[value >> 4 & 0xF], digits[value & 0xF]};
        text_append_bytes(out, text, i > 0);
        text_append_bytes(out, text + (value > 0xFF ? 1 : 2), value > 0xFF ? 3 : 2);
    }
}

static void append_rest(GString *out, size_t count, size_t most)
{
    if (count > most)
        g_string_append_printf(out, " … (%zu in all)", count);
}

void append_characters(GString *out, const Layouts *layouts, const uint16_t *characters,
                       size_t count, size_t most, const Names *names)
{
    NotationWriter writer = notation_writer(out, names);
    if (layouts->hex)
        append_hex(out, characters, MIN(count, most));
    for (size_t i = 0; !layouts->hex && i < MIN(count, most); i++)
        notate_character(&writer, characters[i]);
    append_rest(out, count, most);
}

bool has_field(const Fields *fields, const Field *field)
{
    return isfinite(fields->values[field->number]) && !field->is_variant;
}

void append_field(GString *out, const Message *message, const Fields *fields, const Field *field,
                  size_t most, const Names *names)
{
    double value = fields->values[field->number];
    if (field->form != FIELD_BYTES && field->form != FIELD_TEXT) {
        value_append(out, field->type, value, names);
        return;
    }
    size_t place = MIN(fields->places[field->number], message->size),
           count = (size_t)CLAMP(value, 0, (double)(message->size - place));
    const uint16_t *at = message->characters + place;
    if (field->form == FIELD_BYTES)
        append_hex(out, at, MIN(count, most));
    for (size_t i = 0; field->form == FIELD_TEXT && i < MIN(count, most); i++) {
        if (at[i] >= ' ' && at[i] < 0x7F)
            g_string_append_c(out, (char)at[i]);
        else
            g_string_append_printf(out, "<%s>", names_label(names, at[i]).text);
    }
    append_rest(out, count, most);
}

void append_fields(GString *out, const Layouts *layouts, const Message *message,
                   const Fields *fields, const Names *names)
{
    const MessageKind *kind = &layouts->kinds[fields->kind];
    g_string_append_c(g_string_append(out, kind->name), ':');
    for (const Field *field = kind->fields; field < kind->fields + kind->field_count; field++) {
        if (!has_field(fields, field))
            continue;
        g_string_append_c(g_string_append(g_string_append_c(out, ' '), field->name), '=');
        append_field(out, message, fields, field,
                     field->form == FIELD_TEXT ? 5 * SHOWN_IN_A_RUN : SHOWN_IN_A_RUN, names);
    }
    g_string_append(out, message->opens_late    ? " (its front was not seen)"
                         : message->damaged     ? " (damaged)"
                         : !fields->valid       ? " (not valid)"
                         : !fields->well_formed ? " (ill formed)"
                                                : "");
}
