#include "support/text.h"

#include <string.h>

enum { LIST_LIMIT = 24, WORD_LIMIT = 64 };

bool span_starts_with(Span span, const char *prefix)
{
    size_t length = strlen(prefix);
    return span.size >= length && !memcmp(span.data, prefix, length);
}

static bool steers_display(gunichar c)
{
    return (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) || c == 0xFFFE ||
           c == 0xFFFF;
}

char *text_printable(const char *text)
{
    GString *out = g_string_new(NULL);
    while (*text) {
        gunichar c = g_utf8_get_char_validated(text, -1);
        if (c > 0x10FFFF) {
            g_string_append_printf(out, "\\x%02X", (unsigned char)*text++);
            continue;
        }
        if (g_unichar_iscntrl(c))
            g_string_append_printf(out, "\\x%02X", c);
        else if (steers_display(c))
            g_string_append_printf(out, "\\u%04X", c);
        else
            g_string_append_unichar(out, c);
        text = g_utf8_next_char(text);
    }
    return g_string_free(out, FALSE);
}

/* Edits from `a` to `b`, a swap of neighbours counting as one and letter case as none. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, WORD_LIMIT), columns = strnlen(b, WORD_LIMIT);
    uint8_t cost[WORD_LIMIT + 1][WORD_LIMIT + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            int differs = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

char *text_list(const GPtrArray *words)
{
    GString *out = g_string_new(words->len ? NULL : "none");
    for (guint i = 0; i < words->len && i < LIST_LIMIT; i++)
        g_string_append_printf(out, "%s%s", i ? ", " : "", (const char *)words->pdata[i]);
    if (words->len > LIST_LIMIT)
        g_string_append_printf(out, " and %u more", words->len - LIST_LIMIT);
    return g_string_free(out, FALSE);
}

char *text_suggest(const char *word, const GPtrArray *known)
{
    const char *nearest = NULL;
    size_t least = strlen(word) / 3 + 2;
    for (guint i = 0; i < known->len; i++) {
        /* An id may be typed without what stands before its slash. */
        const char *slash = strchr(word, '/') ? NULL : strchr(known->pdata[i], '/');
        size_t distance = edit_distance(word, slash ? slash + 1 : known->pdata[i]);
        if (distance < least && distance < strlen(known->pdata[i])) {
            least = distance;
            nearest = known->pdata[i];
        }
    }
    if (nearest)
        return g_strdup_printf("did you mean '%s'?", nearest);
    g_autofree char *list = text_list(known);
    return g_strconcat("known: ", list, NULL);
}

void text_append_fixed(GString *out, int64_t value, int decimals)
{
    char digits[32];
    char *start = digits + sizeof digits;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    for (int place = 0; rest || place <= decimals; place++) {
        if (place == decimals && decimals)
            *--start = '.';
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    }
    if (value < 0)
        *--start = '-';
    text_append_bytes(out, start, (size_t)(digits + sizeof digits - start));
}

void text_append_json(GString *out, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_c(out, '"');
    for (const char *rest = valid; *rest; rest = g_utf8_next_char(rest)) {
        gunichar c = g_utf8_get_char(rest);
        if (c == '"' || c == '\\')
            g_string_append_c(out, '\\');
        if (g_unichar_iscntrl(c) || steers_display(c))
            g_string_append_printf(out, "\\u%04x", c);
        else
            g_string_append_unichar(out, c);
    }
    g_string_append_c(out, '"');
}

void text_append_csv(GString *out, const char *text)
{
    g_autofree char *safe = text_printable(text);
    char first = safe[strspn(safe, " ")];
    bool formula = first && strchr("=+-@", first);
    bool quoted = formula || strpbrk(safe, "\",; ");
    g_string_append(out, formula ? "\"'" : quoted ? "\"" : "");
    for (const char *c = safe; *c; c++) {
        if (*c == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, *c);
    }
    if (quoted)
        g_string_append_c(out, '"');
}
