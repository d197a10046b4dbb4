/* Messages as people read them. Each appends to `out`, and cannot fail. */
#pragma once

#include "conformance/messages/layout.h"

/* "01 03 00 10", or as a trace writes text; a long one is cut short after `most` characters. */
void append_characters(GString *out, const Layouts *layouts, const uint16_t *characters,
                       size_t count, size_t most, const Names *names);

/* Whether the message has this field of its kind. */
bool has_field(const Fields *fields, const Field *field);
static inline bool field_is_number(const Field *field)
{
    return field->type == TYPE_NUMBER && field->form != FIELD_BYTES && field->form != FIELD_TEXT;
}
void append_field(GString *out, const Message *message, const Fields *fields, const Field *field,
                  size_t most, const Names *names);

/* "request: address=1 function=3 data=00 10". */
void append_fields(GString *out, const Layouts *layouts, const Message *message,
                   const Fields *fields, const Names *names);
