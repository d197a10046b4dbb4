#include "support/check_value.h"

#include <string.h>

static uint32_t mask_of(const CheckValue *check)
{
    return UINT32_MAX >> (32 - check->width);
}

static uint32_t reflect(uint32_t value, int width)
{
    uint32_t mirrored = 0;
    for (int bit = 0; bit < width; bit++)
        mirrored |= (value >> bit & 1) << (width - 1 - bit);
    return mirrored;
}

/* The register is kept at the low end of a word if it is reflected, and else at the high end, so
 * that any width takes a byte at a time. */
static void make_table(CheckValue *check)
{
    uint32_t polynomial = check->reflected_in ? reflect(check->polynomial, check->width)
                                              : check->polynomial << (32 - check->width);
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = check->reflected_in ? byte : byte << 24;
        for (int bit = 0; bit < 8; bit++)
            rest = check->reflected_in ? rest >> 1 ^ (rest & 1 ? polynomial : 0)
                                       : rest << 1 ^ (rest >> 31 ? polynomial : 0);
        check->table[byte] = rest;
    }
}

static bool read_kind(CheckValue *check, const char *word, Error *error)
{
    static const char *const kinds[] = {"crc", "sum", "xor", "lrc"};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        guint64 width = 8;
        if (g_ascii_strncasecmp(word, kinds[i], 3) ||
            (word[3] && !g_ascii_string_to_unsigned(word + 3, 10, 1, 32, &width, NULL)))
            continue;
        check->negated = i > CHECK_XOR;
        check->kind = check->negated ? CHECK_SUM : (CheckKind)i;
        check->width = (int)width;
        return true;
    }
    return FAIL(error,
                "a check value begins with crc, sum, lrc or xor and its bits, up to 32, as in "
                "crc16; not '%s'",
                word);
}

static bool read_parameter(CheckValue *check, const char *word, Error *error)
{
    const struct {
        const char *name;
        uint32_t *number;
        bool *flag, *also;
    } known[] = {{"poly=", &check->polynomial, NULL, NULL},
                 {"init=", &check->preset, NULL, NULL},
                 {"xorout=", &check->final_xor, NULL, NULL},
                 {"skip-first=", &check->skip_first, NULL, NULL},
                 {"skip-last=", &check->skip_last, NULL, NULL},
                 {"reflected", NULL, &check->reflected_in, &check->reflected_out},
                 {"refin", NULL, &check->reflected_in, &check->reflected_in},
                 {"refout", NULL, &check->reflected_out, &check->reflected_out},
                 {"carry", NULL, &check->carry, &check->carry},
                 {"low-first", NULL, &check->low_first, &check->low_first},
                 {"hex", NULL, &check->hex, &check->hex}};
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        size_t length = strlen(known[i].name);
        if (known[i].flag && !g_ascii_strcasecmp(word, known[i].name))
            return *known[i].flag = *known[i].also = true;
        if (known[i].flag || g_ascii_strncasecmp(word, known[i].name, length))
            continue;
        bool hex = !g_ascii_strncasecmp(word + length, "0x", 2);
        guint64 number;
        if (!g_ascii_string_to_unsigned(word + length + (hex ? 2 : 0), hex ? 16 : 10, 0, UINT32_MAX,
                                        &number, NULL))
            return FAIL(error, "%s takes a number such as 0x1021, not '%s'", known[i].name,
                        word + length);
        *known[i].number = (uint32_t)number;
        return true;
    }
    return FAIL(
        error,
        "unknown parameter '%s'; known: poly=, init=, xorout=, reflected, refin, refout, carry, "
        "low-first, hex, skip-first=, skip-last=",
        word);
}

bool check_value_parse(CheckValue *check, const char *name, const char *text, Error *error)
{
    *check = (CheckValue){0};
    if (strlen(name) < 2 || g_strlcpy(check->name, name, sizeof check->name) >= sizeof check->name)
        return FAIL(error, "a check value's name has 2 to %zu letters", sizeof check->name - 1);
    g_autofree char *stripped = g_strstrip(g_strdup(text));
    g_auto(GStrv) words = g_strsplit_set(stripped, " \t\n", -1);
    if (!read_kind(check, words[0] ? words[0] : "", error))
        return false;
    for (char **word = words + 1; *word; word++)
        if (**word && !read_parameter(check, *word, error))
            return false;
    if (check->kind == CHECK_CRC && !check->polynomial)
        return FAIL(error, "a CRC needs its polynomial, without the top bit, as in poly=0x1021");
    if ((check->polynomial | check->preset | check->final_xor) & ~mask_of(check))
        return FAIL(error, "poly=, init= and xorout= must fit in %d bits", check->width);
    make_table(check);
    return true;
}

static uint32_t crc_of(const CheckValue *check, const uint16_t *characters, size_t count)
{
    int spare = 32 - check->width;
    uint32_t rest =
        check->reflected_in ? reflect(check->preset, check->width) : check->preset << spare;
    for (size_t i = 0; i < count; i++)
        rest = check->reflected_in ? rest >> 8 ^ check->table[(rest ^ characters[i]) & 0xFF]
                                   : rest << 8 ^ check->table[(rest >> 24 ^ characters[i]) & 0xFF];
    rest = check->reflected_in ? rest : rest >> spare;
    return check->reflected_in == check->reflected_out ? rest : reflect(rest, check->width);
}

uint32_t check_value_of(const CheckValue *check, const uint16_t *characters, size_t count)
{
    uint64_t value = check->kind == CHECK_CRC ? crc_of(check, characters, count) : check->preset;
    for (size_t i = 0; check->kind != CHECK_CRC && i < count; i++) {
        value = check->kind == CHECK_XOR ? value ^ characters[i] : value + characters[i];
        value = (value & mask_of(check)) + (check->carry ? value >> check->width : 0);
    }
    return ((uint32_t)(check->negated ? -value : value) ^ check->final_xor) & mask_of(check);
}

int check_value_fill(const CheckValue *check, const uint16_t *characters, size_t count,
                     uint16_t filled[CHECK_CHARACTERS_LIMIT])
{
    size_t first = MIN(check->skip_first, count),
           covered = count - first - MIN(check->skip_last, count - first);
    uint32_t value = check_value_of(check, covered ? characters + first : NULL, covered);
    int bytes = (check->width + 7) / 8, written = 0;
    for (int i = 0; i < bytes; i++) {
        unsigned byte = value >> 8 * (check->low_first ? i : bytes - 1 - i) & 0xFF;
        if (check->hex)
            filled[written++] = (uint16_t) "0123456789ABCDEF"[byte >> 4];
        filled[written++] =
            (uint16_t)(check->hex ? (unsigned)"0123456789ABCDEF"[byte & 0xF] : byte);
    }
    return written;
}
