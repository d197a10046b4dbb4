#include "decoders/names.h"

#include <string.h>

enum { SPACE = 0x20, DELETE = 0x7F };

static const char *const ascii[128] = {"NUL", "SOH",
                                       "STX", "ETX",
                                       "EOT", "ENQ",
                                       "ACK", "BEL",
                                       "BS",  "HT",
                                       "LF",  "VT",
                                       "FF",  "CR",
                                       "SO",  "SI",
                                       "DLE", "DC1",
                                       "DC2", "DC3",
                                       "DC4", "NAK",
                                       "SYN", "ETB",
                                       "CAN", "EM",
                                       "SUB", "ESC",
                                       "FS",  "GS",
                                       "RS",  "US",
                                       "SP",  [DELETE] = "DEL"};

struct Names {
    GHashTable *values; /* upper-case name to value, plus one */
    char shown[CHARACTER_VALUES][16];
};

Names *names_new(void)
{
    Names *names = g_new0(Names, 1);
    names->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return names;
}

void names_free(Names *names)
{
    if (names)
        g_hash_table_unref(names->values);
    g_free(names);
}

void names_set(Names *names, const char *name, unsigned value)
{
    g_hash_table_insert(names->values, g_ascii_strup(name, -1), GUINT_TO_POINTER(value + 1));
    g_strlcpy(names->shown[value], name, sizeof names->shown[value]);
}

static unsigned own_value(const Names *names, const char *word)
{
    g_autofree char *upper = g_ascii_strup(word, -1);
    return names ? GPOINTER_TO_UINT(g_hash_table_lookup(names->values, upper)) : 0;
}

int names_value(const Names *names, const char *word)
{
    if (g_ascii_isgraph(word[0]) && !word[1])
        return word[0];
    guint64 number;
    if (!g_ascii_strncasecmp(word, "0x", 2))
        return g_ascii_string_to_unsigned(word + 2, 16, 0, CHARACTER_VALUES - 1, &number, NULL)
                   ? (int)number
                   : -1;
    unsigned own = own_value(names, word);
    if (own)
        return (int)own - 1;
    for (int value = 0; value < 128; value++)
        if (ascii[value] && !g_ascii_strcasecmp(word, ascii[value]))
            return value;
    return -1;
}

Label names_label(const Names *names, unsigned value)
{
    Label label = {{(char)value}};
    const char *usual = value < 128 ? ascii[value] : NULL;
    if (names && value < CHARACTER_VALUES && names->shown[value][0])
        g_strlcpy(label.text, names->shown[value], sizeof label.text);
    else if (usual && !(names && own_value(names, usual)))
        g_strlcpy(label.text, usual, sizeof label.text);
    else if (value <= SPACE || value >= DELETE)
        g_snprintf(label.text, sizeof label.text, "0x%02X", value);
    return label;
}

bool names_is_text(const Names *names, unsigned value)
{
    return value >= SPACE && value < DELETE && !(names && names->shown[value][0]);
}

void names_list(const Names *names, GPtrArray *words)
{
    for (unsigned value = 0; value < CHARACTER_VALUES; value++) {
        if (names && names->shown[value][0])
            g_ptr_array_add(words, (void *)names->shown[value]);
        else if (value < 128 && ascii[value])
            g_ptr_array_add(words, (void *)ascii[value]);
    }
}
