#include "reports/prose.h"

#include "support/text.h"
#include "support/units.h"

#include <string.h>

enum { PAGE_WIDTH = 100 };

/* A number stays with its unit. */
static size_t word_size(const char *word)
{
    size_t size = strcspn(word, " ");
    if (!size || !g_ascii_isdigit(word[size - 1]) || !word[size])
        return size;
    g_autofree char *next = g_strndup(word + size + 1, strcspn(word + size + 1, " ,;:.)"));
    return time_unit(next) || !strcmp(next, "%") ? size + 1 + strcspn(word + size + 1, " ") : size;
}

void print_wrapped(FILE *stream, int indent, const char *lead, int lead_width, const char *text)
{
    g_autofree char *one_line = g_strdelimit(g_strdup(text), "\n", ' ');
    g_autofree char *safe = text_printable(one_line);
    int column = MAX(indent, lead_width + (lead_width > 0));
    fprintf(stream, "%s%*s", lead, *safe ? column - lead_width : 0, "");
    for (const char *word = safe; *word;) {
        size_t blanks = strspn(word, " "), size = blanks + word_size(word + blanks);
        int width = (int)g_utf8_strlen(word, (gssize)size);
        if (column + width > PAGE_WIDTH && word != safe) {
            fprintf(stream, "\n%*s%.*s", indent, "", (int)(size - blanks), word + blanks);
            column = indent + width - (int)blanks;
        } else {
            fwrite(word, 1, size, stream);
            column += width;
        }
        word += size;
    }
    fputc('\n', stream);
}

void print_paragraph(FILE *stream, int indent, const char *lead, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *safe_lead = text_printable(lead);
    print_wrapped(stream, indent, safe_lead, (int)g_utf8_strlen(safe_lead, -1), text);
}
