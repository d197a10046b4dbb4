/* What DSView's UART decoder found, as timed bytes: "Id,Time[ns],0:UART: RX/TX", with a column for
 * each row of results that was exported. The radix is the user's choice, and is not stated. */
#include "capture/bytes/timeline.h"
#include "capture/formats/byte_table/radix.h"
#include "capture/formats/csv/preamble.h"
#include "capture/formats/csv/times.h"

#include <string.h>

enum { TIME_CELL = 1, FIRST_RESULT = 2 };

/* An error is listed after its character, which waits this long for it. */
#define REMARK_DELAY SECOND

typedef struct {
    int channel;      /* or NO_CHANNEL */
    bool remarks;     /* it holds only the errors of that channel */
    unsigned radixes; /* as bits: those in which every value so far can be written */
} ResultColumn;

typedef struct {
    Capture *capture;
    char delimiter;
    size_t width;
    ResultColumn columns[CELL_LIMIT];
    Row row;
    Times times;
    Timeline timeline;
    bool backlog;
    ReadStatus status;
    Error damage;
} Table;

static bool split_heading(Span line, Row *row)
{
    row_split(row, line, row_delimiter(line));
    return row->filled > FIRST_RESULT && cell_is(row->cells[0], "id") &&
           heading_is_time(row->cells[TIME_CELL]) &&
           times_unit(heading_split(row->cells[TIME_CELL]).unit) != UNIT_UNSTATED &&
           memchr(row->cells[FIRST_RESULT].data, ':', row->cells[FIRST_RESULT].size);
}

static Claim table_probe(const Capture *capture, Span head)
{
    (void)capture;
    Row row;
    head.size = MIN(head.size, 4096);
    for (Span line; text_next_line(&head, &line);)
        if (split_heading(line, &row))
            return CLAIM_SURE;
    return CLAIM_NONE;
}

static bool read_heading(Table *table, Error *error)
{
    Input *input = table->capture->input;
    input_rewind(input);
    for (Span line; input_line(input, &line);) {
        if (!split_heading(line, &table->row))
            continue;
        table->delimiter = row_delimiter(line);
        table->width = table->row.filled;
        table->times = (Times){.unit = times_unit(heading_split(table->row.cells[TIME_CELL]).unit)};
        return true;
    }
    return !input_failed(input, error) &&
           FAIL(error, "%s: has no heading of a DSView table; export it again",
                table->capture->name);
}

/* Two decoders of one kind have the same headings. */
static bool add_channel(Capture *capture, Span title, Error *error)
{
    Channel *channel = cell_add_channel(capture, title, CHANNEL_BYTES, error);
    if (!channel)
        return false;
    channel->stamping.hides_breaks = true;
    channel->alias = g_strdup_printf("UART%zu", capture->info.channel_count);
    for (const Channel *other = capture->info.channels; other < channel; other++) {
        if (strcmp(other->name, channel->name) != 0)
            continue;
        g_free(channel->name);
        channel->name = g_steal_pointer(&channel->alias);
        break;
    }
    return true;
}

static bool add_channels(Table *table, Error *error)
{
    Capture *capture = table->capture;
    for (size_t cell = FIRST_RESULT; cell < table->width; cell++) {
        Span title = table->row.cells[cell];
        ResultColumn *column = &table->columns[cell];
        bool wanted =
            mentions(title, "uart") && !mentions(title, "bits") && !mentions(title, "dump");
        column->remarks = mentions(title, "warning") || mentions(title, "break");
        if (wanted && !column->remarks && !add_channel(capture, title, error))
            return false;
        column->channel = wanted ? (int)capture->info.channel_count - 1 : NO_CHANNEL;
        column->radixes = EVERY_BARE_RADIX;
        if (column->channel == NO_CHANNEL)
            capture_note(capture, "%s: left out, as its results are not a UART's characters",
                         cell_label(title).text);
    }
    return capture->info.channel_count ||
           FAIL(error, "%s: has no column from a UART decoder; add one and export again",
                capture->name);
}

/* DSView writes a space, or the delimiter itself, as it is. */
static void mend_lone_value(Table *table, Span line)
{
    Row *row = &table->row;
    if (table->width != FIRST_RESULT + 1 || row->filled != FIRST_RESULT || line.size < 2 ||
        line.data[line.size - 2] != table->delimiter)
        return;
    row->cells[FIRST_RESULT] = (Span){line.data + line.size - 1, 1};
    row->count = row->filled = table->width;
}

static ReadStatus next_row(Table *table, Error *error)
{
    Input *input = table->capture->input;
    Row *row = &table->row;
    Span line;
    do {
        if (!input_line(input, &line))
            return READ_END;
        row_split(row, line, table->delimiter);
    } while (!row->filled || line_is_comment(line));
    mend_lone_value(table, line);
    if (row->filled <= FIRST_RESULT || row->filled > table->width)
        error_set(error, "the row is cut short, or has too many cells; export the table again, in "
                         "hexadecimal");
    else if (times_advance(&table->times, row->cells[TIME_CELL], error))
        return READ_MORE;
    return damaged_at_line(table->capture, error);
}

static bool is_remark(Span cell)
{
    return mentions(cell, " bit") || mentions(cell, "error") || mentions(cell, "break");
}

static ReadStatus narrow_radixes(Table *table, Error *error)
{
    for (size_t i = FIRST_RESULT; i < table->row.filled; i++) {
        ResultColumn *column = &table->columns[i];
        Span cell = table->row.cells[i];
        if (column->channel == NO_CHANNEL || column->remarks || !cell.size || is_remark(cell))
            continue;
        unsigned left = column->radixes & bare_radixes(cell);
        if (!left) {
            error_set(error, "'%s' is not a character like those before it; export the table again",
                      cell_label(cell).text);
            return damaged_at_line(table->capture, error);
        }
        column->radixes = left;
    }
    return READ_MORE;
}

static void settle_radixes(Table *table)
{
    for (ResultColumn *column = table->columns; column < table->columns + table->width; column++) {
        unsigned first = column->radixes & -column->radixes;
        if (column->radixes != first && column->radixes != EVERY_BARE_RADIX)
            capture_note(
                table->capture, "%s: its values do not show their radix, and are taken as %s",
                table->capture->info.channels[column->channel].name, bare_radix_name(first));
        column->radixes = first;
    }
}

static bool table_open(Capture *capture, Error *error)
{
    Table *table = capture->state = g_new0(Table, 1);
    table->capture = capture;
    timeline_init(&table->timeline, capture);
    if (input_seekable(capture->input, error) < 0 || !read_heading(table, error) ||
        !add_channels(table, error))
        return false;
    Tick tick = {0};
    ReadStatus status;
    while ((status = next_row(table, error)) == READ_MORE &&
           (status = narrow_radixes(table, error)) == READ_MORE)
        tick_add(&tick, table->times.now);
    if (!tick.count)
        return status == READ_END && FAIL(error, "%s: has no rows; export it again", capture->name);
    settle_radixes(table);
    tick_apply(&tick, times_resolution(&table->times), capture);
    CaptureInfo *info = &capture->info;
    info->samplerate = 0;
    info->start = tick.first;
    info->edges = info->breaks = false;
    return read_heading(table, error);
}

static void take_cell(Table *table, const ResultColumn *column, Span cell)
{
    Time now = table->times.now;
    Signal *last = mentions(cell, "error")
                       ? timeline_last_byte(&table->timeline, column->channel, now - REMARK_DELAY)
                       : NULL;
    unsigned value;
    if (mentions(cell, "break"))
        timeline_add(&table->timeline, SIGNAL_BREAK, now, column->channel, 0, 0);
    else if (last)
        last->flags |= mentions(cell, "parity") ? BYTE_PARITY_ERROR : BYTE_FRAMING_ERROR;
    else if (!column->remarks && bare_parse(cell, column->radixes, &value))
        timeline_add(&table->timeline, SIGNAL_BYTE, now, column->channel, value, 0);
}

static ReadStatus take_row(Table *table, Error *error)
{
    ReadStatus status = next_row(table, error);
    if (status != READ_MORE || (status = narrow_radixes(table, error)) != READ_MORE)
        return status;
    for (size_t i = FIRST_RESULT; i < table->row.filled; i++)
        if (table->columns[i].channel != NO_CHANNEL && table->row.cells[i].size)
            take_cell(table, &table->columns[i], table->row.cells[i]);
    return READ_MORE;
}

static ReadStatus table_read(Capture *capture, Batch *batch, Error *error)
{
    Table *table = capture->state;
    for (int i = 0; i < BATCH_CAPACITY && !table->backlog && table->status == READ_MORE; i++)
        table->status = take_row(table, &table->damage);
    Time until = table->times.now - (table->status == READ_MORE ? REMARK_DELAY : 0);
    table->backlog = !timeline_release(&table->timeline, until, batch);
    if (table->backlog)
        return READ_MORE;
    return table->status == READ_DAMAGED ? DAMAGED(error, "%s", table->damage.text) : table->status;
}

static void table_close(Capture *capture)
{
    Table *table = capture->state;
    timeline_clear(&table->timeline);
    g_free(table);
}

const CaptureFormat dsview_table_format = {.name = "dsview-table",
                                           .text = true,
                                           .probe = table_probe,
                                           .open = table_open,
                                           .read = table_read,
                                           .close = table_close};
