/* Helpers for text that came from outside. Returned strings are the caller's, to g_free. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Borrowed bytes, not NUL-terminated. */
typedef struct {
    const char *data;
    size_t size;
} Span;

bool span_starts_with(Span span, const char *prefix);

/* Valid UTF-8 that a terminal shows and does not obey: controls, direction overrides and stray
 * bytes become \xNN or \uNNNN. */
char *text_printable(const char *text);

/* The end of a message about an unknown `word`: "did you mean 'x'?" if one of `known` (strings)
 * is close, and otherwise the list of them. */
char *text_suggest(const char *word, const GPtrArray *known);

/* The strings of `words` with commas between; a long list ends with how many more there are. */
char *text_list(const GPtrArray *words);

/* Appends value / 10^decimals with exactly that many decimals, several times faster than printf. */
void text_append_fixed(GString *out, int64_t value, int decimals);

/* g_string_append for short pieces in a hot loop: GLib's own is a call even when there is room. */
static inline GString *text_append_bytes(GString *out, const char *bytes, size_t size)
{
    if (out->len + size >= out->allocated_len)
        return g_string_append_len(out, bytes, (gssize)size);
    memcpy(out->str + out->len, bytes, size);
    out->str[out->len += size] = '\0';
    return out;
}

static inline GString *text_append(GString *out, const char *text)
{
    return text_append_bytes(out, text, strlen(text));
}

/* Appends `text` as a JSON string, and as a CSV cell that no spreadsheet runs as a formula. */
void text_append_json(GString *out, const char *text);
void text_append_csv(GString *out, const char *text);
