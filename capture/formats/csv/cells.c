#include "capture/formats/csv/cells.h"

#include <string.h>

char row_delimiter(Span line)
{
    bool seen[256] = {false}, quoted = false;
    for (size_t i = 0; i < line.size; i++) {
        quoted ^= line.data[i] == '"';
        seen[(uint8_t)line.data[i]] |= !quoted;
    }
    for (const char *delimiter = "\t;|,"; *delimiter; delimiter++)
        if (seen[(uint8_t)*delimiter])
            return *delimiter;
    return ' ';
}

static inline bool is_padding(char c, char delimiter)
{
    return c == ' ' || (c == '\t' && delimiter != '\t');
}

/* Takes a cell that opens with a quotation mark; returns where it ends, or NULL if not so. */
static const char *take_quoted(const char *open, const char *end, char delimiter, Span *cell)
{
    const char *close = open + 1;
    while (close < end && (*close != '"' || (close + 1 < end && close[1] == '"')))
        close += *close == '"' ? 2 : 1;
    if (close >= end)
        return NULL;
    const char *after = close + 1;
    while (after < end && *after != delimiter && is_padding(*after, delimiter))
        after++;
    /* A lone space is a value. */
    while (close - open > 2 && close[-1] == ' ')
        close--;
    while (close - open > 2 && open[1] == ' ')
        open++;
    *cell = (Span){open + 1, (size_t)(close - open - 1)};
    return after == end || *after == delimiter ? after : NULL;
}

static inline const char *take_plain(const char *at, const char *end, char delimiter, Span *cell)
{
    const char *after = at;
    while (after < end && *after != delimiter)
        after++;
    const char *last = after;
    while (last > at && is_padding(last[-1], delimiter))
        last--;
    *cell = (Span){at, (size_t)(last - at)};
    return after;
}

void row_split(Row *row, Span line, char delimiter)
{
    const char *at = line.data, *end = at + line.size;
    size_t count = 0, filled = 0;
    for (;; at++) {
        while (at < end && is_padding(*at, delimiter))
            at++;
        Span *cell = &row->cells[count++];
        const char *after = at < end && *at == '"' ? take_quoted(at, end, delimiter, cell) : NULL;
        if (count == CELL_LIMIT) {
            *cell = (Span){at, (size_t)(end - at)};
            after = end;
        }
        at = after ? after : take_plain(at, end, delimiter, cell);
        filled = cell->size ? count : filled;
        if (at == end)
            break;
    }
    row->count = count;
    row->filled = filled;
}

bool text_next_line(Span *text, Span *line)
{
    size_t length = 0;
    while (length < text->size && text->data[length] != '\n' && text->data[length] != '\r')
        length++;
    *line = (Span){text->data, length};
    size_t taken = MIN(length + 1, text->size);
    *text = (Span){text->data + taken, text->size - taken};
    return taken > 0;
}

bool cell_is(Span cell, const char *words)
{
    for (const char *word = words;; word++) {
        size_t length = strcspn(word, "|");
        if (length == cell.size && !g_ascii_strncasecmp(word, cell.data, length))
            return true;
        word += length;
        if (!*word)
            return false;
    }
}

size_t row_find(const Row *row, const char *words)
{
    for (size_t i = 0; i < row->count; i++)
        if (cell_is(row->cells[i], words))
            return i;
    return NO_CELL;
}

char *cell_text(Span cell)
{
    GString *text = g_string_new(NULL);
    bool utf8 = g_utf8_validate_len(cell.data, cell.size, NULL);
    for (size_t i = 0; i < cell.size; i++) {
        if (utf8)
            g_string_append_c(text, cell.data[i]);
        else
            g_string_append_unichar(text, (uint8_t)cell.data[i]);
        i += cell.data[i] == '"' && i + 1 < cell.size && cell.data[i + 1] == '"';
    }
    return g_string_free(text, FALSE);
}

Channel *cell_add_channel(Capture *capture, Span cell, ChannelKind kind, Error *error)
{
    g_autofree char *name = cell_text(cell);
    if (!g_utf8_validate_len(cell.data, cell.size, NULL))
        capture_note(capture, "%s: this name is not UTF-8, and is taken as Latin-1", name);
    return capture_add_channel(capture, name, kind, error);
}

Label cell_label(Span cell)
{
    Label label = {""};
    for (size_t i = 0; i < MIN(cell.size, sizeof label.text - 1); i++)
        label.text[i] = g_ascii_isprint(cell.data[i]) ? cell.data[i] : '?';
    return label;
}

ReadStatus damaged_at_line(const Capture *capture, Error *error)
{
    error_prefix(error, "%s:%zu: ", capture->name, input_line_number(capture->input));
    return READ_DAMAGED;
}
