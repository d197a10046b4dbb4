#include "conformance/messages/layout.h"

static double read_digits(const uint16_t *at, size_t count, int base)
{
    double value = count ? 0 : VALUE_NONE;
    for (size_t i = 0; i < count; i++) {
        int digit = at[i] < 0x80 ? g_ascii_xdigit_value((char)at[i]) : -1;
        value = digit >= 0 && digit < base ? value * base + digit : NAN;
    }
    return value;
}

/* With a sign and a point, as instruments write it. */
static double read_decimal(const uint16_t *at, size_t count)
{
    size_t first = count && (at[0] == '-' || at[0] == '+'), point = first;
    while (point < count && at[point] != '.')
        point++;
    size_t places = count - MIN(point + 1, count);
    if (point == first && !places)
        return count ? NAN : VALUE_NONE;
    double whole = point > first ? read_digits(at + first, point - first, 10) : 0;
    double part = places ? read_digits(at + point + 1, places, 10) / pow(10, (double)places) : 0;
    return (at[0] == '-' ? -1 : 1) * (whole + part);
}

/* NaN if the characters are not such a field. */
static double read_value(const Field *field, const uint16_t *at, size_t count)
{
    for (size_t i = 0; field->of && i < count; i++)
        if (!symbol_set_has(field->of, at[i]))
            return NAN;
    double value = 0;
    switch (field->form) {
    case FIELD_NUMBER:
        for (size_t i = 0; i < count; i++)
            value = value * 256 + at[field->low_first ? count - 1 - i : i];
        return value;
    case FIELD_CHAR:
        for (size_t i = 0; i < count; i++)
            value = value * CHARACTER_VALUES + at[i];
        return value;
    case FIELD_HEX: return read_digits(at, count, 16);
    case FIELD_DECIMAL: return read_decimal(at, count);
    default: return (double)count;
    }
}

/* What the fields after a run of no stated size take. */
static double size_of_tail(const Field *field, const Field *end, World *world)
{
    double size = 0;
    while (++field < end)
        if (field->size && holds(field->present, world))
            size += evaluate(field->size, world);
    return size;
}

/* NaN if only the message's end can tell. */
static double size_of(const Field *field, const Field *end, size_t place, bool closed, World *world)
{
    const Message *message = world->message;
    if (field->size) {
        double size = evaluate(field->size, world);
        return isnan(size) ? -1 : size;
    }
    if (!field->until)
        return closed ? fmax(0, (double)(message->size - place) - size_of_tail(field, end, world))
                      : NAN;
    size_t last = place;
    while (last < message->size && !symbol_set_has(field->until, message->characters[last]))
        last++;
    return (double)(last - place + (last == message->size && !closed));
}

static Fitting read_field(const Field *field, const Field *end, bool closed, World *world,
                          Fields *fields, size_t *place)
{
    double *value = &fields->values[field->number];
    if ((field->is_variant && *value != VALUE_NONE) || !holds(field->present, world)) {
        *value = isnan(*value) ? VALUE_NONE : *value;
        return FIT_WHOLE;
    }
    fields->places[field->number] = (uint16_t)*place;
    if (field->form == FIELD_WORKED_OUT) {
        *value = evaluate(field->value, world);
        return FIT_WHOLE;
    }
    double size = size_of(field, end, *place, closed, world);
    if (!(size >= 0 && size <= MESSAGE_SIZE_LIMIT))
        return isnan(size) ? FIT_OPEN : FIT_WRONG;
    size_t first = *place;
    if ((*place += (size_t)size) > world->message->size)
        return FIT_SHORT;
    *value = read_value(field, world->message->characters + first, (size_t)size);
    return isnan(*value) ? FIT_WRONG : FIT_WHOLE;
}

/* What the fields from this one on are already known to take. */
static size_t least_size(const Field *field, const Field *end, World *world)
{
    double size = 0;
    for (; field < end; field++)
        if (field->size && !field->is_variant && holds(field->present, world))
            size += fmax(evaluate(field->size, world), 0);
    return (size_t)fmin(size, MESSAGE_SIZE_LIMIT);
}

Fitting lay_out(const Layouts *layouts, int kind, const Message *message, bool closed, World *world,
                Fields *fields, size_t *size)
{
    const MessageKind *own = &layouts->kinds[kind];
    const Field *end = own->fields + own->field_count;
    world->message = message;
    world->fields = fields;
    fields->kind = kind;
    for (int i = 0; i < layouts->field_count; i++) {
        fields->values[i] = VALUE_NONE;
        fields->places[i] = 0;
    }
    for (const Field *own_field = own->fields; own_field < end; own_field++)
        fields->values[own_field->number] = NAN;
    Fitting fit = FIT_WHOLE;
    *size = 0;
    const Field *field = own->fields;
    for (; field < end && fit == FIT_WHOLE; field++)
        fit = read_field(field, end, closed, world, fields, size);
    if (fit == FIT_SHORT && !closed && field[-1].size)
        *size += least_size(field, end, world);
    return own->applies && evaluate(own->applies, world) <= 0 ? FIT_OTHER_KIND : fit;
}

bool meets_validity(const Layouts *layouts, const Message *message, const Fields *fields,
                    World *world)
{
    world->message = message;
    world->fields = fields;
    return holds(layouts->kinds[fields->kind].valid, world);
}

void read_fields(const Layouts *layouts, int line, const Message *message, World *world,
                 Fields *fields)
{
    int best = -1;
    Fitting best_fit = FIT_OTHER_KIND;
    size_t size;
    fields->well_formed = false;
    for (int kind = 0; kind < layouts->kind_count && !fields->well_formed; kind++) {
        if (!(layouts->kinds[kind].lines >> line & 1))
            continue;
        Fitting fit = lay_out(layouts, kind, message, true, world, fields, &size);
        fields->well_formed = fit == FIT_WHOLE && size == message->size;
        if (best < 0 || fields->well_formed ||
            (best_fit == FIT_OTHER_KIND && fit != FIT_OTHER_KIND)) {
            best = kind;
            best_fit = fit;
        }
    }
    if (best >= 0 && !fields->well_formed)
        lay_out(layouts, best, message, true, world, fields, &size);
    fields->kind = best;
    fields->valid =
        best >= 0 && !message->damaged && meets_validity(layouts, message, fields, world);
}
