#include "capture/formats/byte_table/results.h"

static bool find_columns(Span line, ResultColumns *columns)
{
    Row row;
    char delimiter = row_delimiter(line);
    row_split(&row, line, delimiter);
    *columns = (ResultColumns){.time = row_find(&row, "start_time|time [s]|time[s]"),
                               .value = row_find(&row, "data|value|decoded protocol result"),
                               .name = row_find(&row, "name|analyzer name"),
                               .type = row_find(&row, "type"),
                               .duration = row_find(&row, "duration"),
                               .error = row_find(&row, "error"),
                               .parity = row_find(&row, "parity error"),
                               .framing = row_find(&row, "framing error"),
                               .width = row.filled,
                               .delimiter = delimiter};
    return columns->time != NO_CELL && columns->value != NO_CELL &&
           (columns->name != NO_CELL || columns->parity != NO_CELL);
}

bool results_headed(Span head)
{
    ResultColumns columns;
    head.size = MIN(head.size, 4096);
    for (Span line; text_next_line(&head, &line);)
        if (find_columns(line, &columns))
            return true;
    return false;
}

bool results_begin(Results *results, Capture *capture, Error *error)
{
    results->capture = capture;
    results->times = (Times){.unit = UNIT_SECONDS};
    if (!results->joined)
        results->joined = g_string_new(NULL);
    input_rewind(capture->input);
    for (Span line; input_line(capture->input, &line);)
        if (find_columns(line, &results->columns))
            return true;
    return !input_failed(capture->input, error) &&
           FAIL(error, "%s: has no heading of a Saleae table; export it again", capture->name);
}

void results_clear(Results *results)
{
    if (results->joined)
        g_string_free(g_steal_pointer(&results->joined), TRUE);
}

/* Logic 2 writes CR and LF as themselves, in quotation marks. */
static void join_next_line(Results *results, Span line)
{
    Input *input = results->capture->input;
    const char *end = line.data + line.size;
    g_string_append_len(g_string_truncate(results->joined, 0), line.data, (gssize)line.size);
    g_string_append_c(results->joined, end[0] == '\r' && end[1] != '\n' ? '\r' : '\n');
    if (input_line(input, &line))
        g_string_append_len(results->joined, line.data, (gssize)line.size);
    row_split(&results->row, (Span){results->joined->str, results->joined->len},
              results->columns.delimiter);
}

ReadStatus results_next(Results *results, Error *error)
{
    const ResultColumns *columns = &results->columns;
    Input *input = results->capture->input;
    Row *row = &results->row;
    Span line;
    do {
        if (!input_line(input, &line))
            return READ_END;
        row_split(row, line, columns->delimiter);
    } while (!row->filled);
    bool unclosed = columns->type != NO_CELL && cell_is(row->cells[row->count - 1], "\"");
    if (unclosed && !input_line_was_cut(input)) {
        join_next_line(results, line);
        unclosed = false;
    }
    /* Another analyzer's text may hold commas, but a value cannot be followed by more. */
    if (row->count > columns->width && columns->value == columns->width - 1 &&
        row->filled > columns->width) {
        Span last = row->cells[row->filled - 1], *value = &row->cells[columns->value];
        value->size = (size_t)(last.data + last.size - value->data);
        row->filled = columns->width;
    }
    if (input_line_was_cut(input) && (unclosed || row->count < columns->width))
        error_set(error, "the last row is cut short; copy or export the file again");
    else if (row->count <= MAX(columns->time, columns->value) || row->filled > columns->width)
        error_set(error, "the row has %zu cells, not %zu; export the table in hexadecimal",
                  row->count, columns->width);
    else if (times_advance(&results->times, row->cells[columns->time], error))
        return READ_MORE;
    return damaged_at_line(results->capture, error);
}
