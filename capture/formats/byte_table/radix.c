#include "capture/formats/byte_table/radix.h"

#include "capture/formats/csv/cells.h"

#include <string.h>

enum { VALUE_LIMIT = 511 };

bool mentions(Span text, const char *word)
{
    size_t length = strlen(word);
    for (size_t i = 0; i + length <= text.size; i++)
        if (!g_ascii_strncasecmp(text.data + i, word, length))
            return true;
    return false;
}

unsigned remark_faults(Span remark)
{
    return (mentions(remark, "parity") ? BYTE_PARITY_ERROR : 0) |
           (mentions(remark, "framing") ? BYTE_FRAMING_ERROR : 0);
}

static Span inside(Span text, size_t front, size_t back)
{
    return (Span){text.data + front, text.size - front - back};
}

/* Takes " (remark)" off the end, and returns the remark; or nothing. */
static Span take_remark(Span *text)
{
    size_t open = text->size;
    if (open < 5 || text->data[open - 1] != ')')
        return (Span){"", 0};
    while (open > 0 && text->data[open - 1] != '(')
        open--;
    if (open < 3 || text->data[open - 2] != ' ')
        return (Span){"", 0};
    Span remark = inside(*text, open, 1);
    text->size = open - 2;
    return remark;
}

/* Returns how many digits there are; 0 if that is not all, or the value is too large. */
static size_t parse_digits(Span text, int base, unsigned *value)
{
    size_t count = 0;
    *value = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == ' ' && base == 2)
            continue;
        int digit = g_ascii_xdigit_value(text.data[i]);
        if (digit < 0 || digit >= base)
            return 0;
        *value = *value * (unsigned)base + (unsigned)digit;
        if (*value > VALUE_LIMIT)
            return 0;
        count++;
    }
    return count;
}

static bool parse_marked(Span text, Numeral *numeral)
{
    int mark = text.size > 2 && text.data[0] == '0' ? g_ascii_tolower(text.data[1]) : 0;
    if (mark != 'x' && mark != 'b')
        return false;
    size_t digits = parse_digits(inside(text, 2, 0), mark == 'x' ? 16 : 2, &numeral->value);
    numeral->radix = RADIX_MARKED;
    numeral->open_ended = digits < (mark == 'x' ? 2 : 8);
    return digits > 0;
}

static bool parse_ascii(Span text, unsigned *value)
{
    static const struct {
        const char *words;
        char value;
    } names[] = {{"' '", ' '},  {"comma", ','}, {"\\r", '\r'},  {"\\n", '\n'},
                 {"\\t", '\t'}, {"\\0", '\0'},  {"\\\\", '\\'}, {"\"\"|\"\"\"|\\\"", '"'}};
    *value = (uint8_t)text.data[0];
    if (text.size == 1)
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (cell_is(text, names[i].words)) {
            *value = (unsigned)names[i].value;
            return true;
        }
    }
    if (text.size == 4 && cell_is(inside(text, 0, 2), "\\x"))
        return parse_digits(inside(text, 2, 0), 16, value);
    if (text.size > 2 && text.data[0] == '\'' && text.data[text.size - 1] == '\'')
        return parse_digits(inside(text, 1, 1), 10, value);
    *value = g_utf8_get_char_validated(text.data, (gssize)text.size);
    return text.size == 2 && *value >= 0x80 && *value <= 0xFF;
}

bool numeral_parse(Span cell, Numeral *numeral)
{
    Span remark = take_remark(&cell);
    *numeral = (Numeral){.flags = remark_faults(remark)};
    if (numeral->flags)
        remark = take_remark(&cell);
    if (remark.size) {
        /* Other analyzers put words in front of such a value. */
        unsigned shown;
        return parse_ascii(cell, &shown) && parse_marked(remark, numeral);
    }
    if (!cell.size)
        return false;
    if (parse_marked(cell, numeral))
        return true;
    size_t digits = parse_digits(cell, 10, &numeral->value);
    if (digits) {
        numeral->radix = digits == 1 ? RADIX_EITHER : RADIX_DECIMAL;
        numeral->open_ended = numeral->value && numeral->value <= 25;
        return true;
    }
    numeral->radix = RADIX_ASCII;
    numeral->open_ended = false;
    return parse_ascii(cell, &numeral->value);
}

bool bare_parse(Span cell, unsigned radix, unsigned *value)
{
    if (cell.size > 2 && cell.data[0] == '[' && cell.data[cell.size - 1] == ']')
        return parse_digits(inside(cell, 1, 1), 16, value);
    switch (radix) {
    case BARE_ASCII: *value = (uint8_t)cell.data[0]; return cell.size == 1 || cell_is(cell, "\"\"");
    case BARE_HEX: return parse_digits(cell, 16, value) == 2;
    case BARE_WIDE_HEX: return parse_digits(cell, 16, value) == 3;
    case BARE_DECIMAL:
        return (cell.size == 1 || cell.data[0] != '0') && parse_digits(cell, 10, value);
    case BARE_OCTAL: return parse_digits(cell, 8, value) == 3;
    default: return parse_digits(cell, 2, value) >= 5;
    }
}

unsigned bare_radixes(Span cell)
{
    unsigned radixes = 0, value;
    for (unsigned radix = 1; radix < EVERY_BARE_RADIX; radix *= 2)
        radixes |= bare_parse(cell, radix, &value) ? radix : 0;
    return radixes;
}

const char *bare_radix_name(unsigned radix)
{
    static const char *const names[] = {"ASCII", "hexadecimal",          "decimal",
                                        "octal", "nine-bit hexadecimal", "binary"};
    return names[__builtin_ctz(radix)];
}
