#include "capture/formats/csv/layout.h"

#include "capture/formats/csv/preamble.h"
#include "capture/formats/csv/times.h"
#include "capture/formats/csv/trends.h"

#include <string.h>

typedef struct {
    Capture *capture;
    Layout *layout;
    const Preamble *preamble;
    Row first;        /* of the samples */
    Row names, units; /* empty where the file has no such row */
} Headings;

bool layout_labelled_logic(Span head)
{
    Row row;
    head.size = MIN(head.size, 4096);
    for (Span line; text_next_line(&head, &line);) {
        row_split(&row, line, row_delimiter(line));
        if (!line_is_comment(line) && row.filled && cell_is(row.cells[row.filled - 1], "logic"))
            return true;
    }
    return false;
}

static void split_line(const Headings *headings, guint index, Row *row)
{
    const char *text = headings->preamble->lines->pdata[index];
    row_split(row, (Span){text, strlen(text)}, headings->layout->delimiter);
}

/* "ms" from "ms", "(ms)" or "Time [ms]". */
static Span unit_of(Span cell)
{
    Span unit = heading_split(cell).unit;
    return unit.size ? unit : cell;
}

static bool is_signal_unit(Span cell)
{
    Heading heading = heading_split(cell);
    return cell_is(heading.name.size ? cell : heading.unit,
                   "logic|v|mv|volt|volts|value|v dc|v ac");
}

/* "Second,Volt", "(ms),(V)", "Sequence,Volt,0,1e-6", "microseconds,logic,logic". */
static bool holds_units(const Row *row)
{
    Span first = row_cell(row, 0);
    if (row_find(row, "logic|v dc|v ac") != NO_CELL)
        return true;
    return is_signal_unit(row_cell(row, 1)) &&
           (cell_is(first, "sequence|samples") ||
            times_unit(heading_split(first).name.size ? first : unit_of(first)) != UNIT_UNSTATED);
}

static size_t find_time_heading(const Row *row)
{
    for (size_t i = 0; i < row->filled; i++)
        if (heading_is_time(row->cells[i]))
            return i;
    return NO_CELL;
}

static bool has_number(const Row *row)
{
    for (size_t i = 0; i < row->filled; i++)
        if (times_accepts(row->cells[i]))
            return true;
    return false;
}

static bool is_heading(const Row *row)
{
    return find_time_heading(row) != NO_CELL || holds_units(row);
}

/* Looks above the row of units, which is at `index`. */
static void find_names(Headings *headings, guint index)
{
    Row row;
    while (index-- && !headings->names.filled) {
        split_line(headings, index, &row);
        if (row.filled > 1 &&
            (find_time_heading(&row) != NO_CELL || cell_is(row.cells[0], "source")))
            headings->names = row;
    }
}

/* The headings are the last row that is wide enough and names a time or units. What stands under
 * them is their units, a remark, or a first row of samples that is faulty. */
static bool find_headings(Headings *headings, Error *error)
{
    const GPtrArray *lines = headings->preamble->lines;
    Row row, under = {.count = 0};
    for (guint index = lines->len; index--; under = row) {
        split_line(headings, index, &row);
        bool wide = row.filled >= headings->first.filled;
        if (!wide || !is_heading(&row))
            continue;
        if (has_number(&under)) {
            const char *text = lines->pdata[index + 1];
            return FAIL(error, "'%s' is neither a heading nor samples; correct or delete the row",
                        cell_label((Span){text, strlen(text)}).text);
        }
        if (holds_units(&row)) {
            headings->units = row;
            find_names(headings, index);
        } else {
            headings->names = row;
            if (times_unit(unit_of(row_cell(&under, find_time_heading(&row)))) != UNIT_UNSTATED)
                headings->units = under;
        }
        return true;
    }
    if (lines->len) {
        split_line(headings, lines->len - 1, &row);
        if (row.filled >= headings->first.filled) /* a shorter line is a title */
            headings->names = row;
    }
    return true;
}

/* Rigol puts the first sample's time and the period under the headings Start and Increment. */
static bool read_increment(Headings *headings, size_t start_cell, size_t step_cell, Error *error)
{
    Layout *layout = headings->layout;
    Span start = row_cell(&headings->units, start_cell),
         step = row_cell(&headings->units, step_cell);
    Decimal origin, period;
    if (!decimal_parse(start, &origin) || !decimal_parse(step, &period) ||
        !decimal_scale(origin, UNIT_SECONDS, &layout->origin) || layout->origin < TIME_EARLIEST ||
        layout->origin > DAY || decimal_value(period) < 1e-12 || decimal_value(period) > 1e3)
        return FAIL(error, "Start '%s' and Increment '%s' are not usable times; export it again",
                    cell_label(start).text, cell_label(step).text);
    layout->timing = BY_NUMBER;
    layout->rate = 1 / decimal_value(period);
    layout->width = MIN(start_cell, step_cell);
    return true;
}

/* Without labels, the time is a column more than sigrok's comment has channels. */
static void find_sigrok_time(Headings *headings)
{
    Layout *layout = headings->layout;
    const Row *labels = headings->units.filled ? &headings->units : &headings->names;
    char **names = headings->preamble->names;
    layout->time_cell =
        row_find(labels, "time|samples|milliseconds|microseconds|nanoseconds|picoseconds");
    if (!labels->filled && names && layout->width > g_strv_length(names))
        layout->time_cell = 0;
    layout->timing = layout->time_cell == NO_CELL ? BY_ROW : BY_SIGROK;
}

/* With no heading to go by: the first column that keeps rising, or after a row number falling. */
static size_t likeliest_time(const Trend *trends, size_t width)
{
    bool numbered = trends[0] == TREND_COUNTS;
    for (size_t cell = 0; cell < width; cell++)
        if (trends[cell] == TREND_RISES || (numbered && trends[cell] == TREND_FALLS))
            return cell;
    return 0;
}

static bool find_time_cell(Headings *headings, Error *error)
{
    Layout *layout = headings->layout;
    const Row *names = &headings->names;
    Trend trends[CELL_LIMIT];
    find_trends(&headings->first, input_peek(headings->capture->input, 0), layout->delimiter,
                trends);
    layout->timing = BY_TIME;
    layout->time_cell = find_time_heading(names);
    if (layout->time_cell == NO_CELL && headings->units.filled)
        layout->time_cell = 0;
    size_t counter = row_find(names, "sample|samples|sample number|index");
    if (layout->time_cell == NO_CELL && counter != NO_CELL) {
        layout->timing = BY_NUMBER;
        layout->time_cell = counter;
    } else if (layout->time_cell == NO_CELL) {
        bool clocked = layout->rate > 0 || headings->capture->options.samplerate > 0;
        layout->timing = clocked || layout->width == 1 ? BY_ROW : BY_TIME;
        layout->time_cell =
            layout->timing == BY_ROW ? NO_CELL : likeliest_time(trends, layout->width);
    }
    if (layout->timing != BY_TIME)
        return true;
    layout->numbered =
        layout->time_cell > 0 && layout->width > 2 &&
        (trends[0] == TREND_COUNTS || cell_is(row_cell(names, 0), "#|no|no.|index|row"));
    layout->falling = layout->numbered && trends[layout->time_cell] == TREND_FALLS;
    if (layout->falling)
        capture_note(headings->capture,
                     "%s: its times count down; the rows are taken in their order",
                     headings->capture->name);
    Span cell = row_cell(names, layout->time_cell);
    if (headings->units.filled && !heading_split(cell).unit.size)
        cell = row_cell(&headings->units, layout->time_cell);
    layout->time_unit = times_unit(unit_of(cell));
    return layout->time_unit != UNIT_UNSTATED || !heading_split(cell).unit.size ||
           FAIL(error, "the unit of '%s' is not s, ms, us, ns or ps; export the times in seconds",
                cell_label(cell).text);
}

static bool find_timing(Headings *headings, Error *error)
{
    size_t start = row_find(&headings->names, "start"),
           step = row_find(&headings->names, "increment");
    if (start != NO_CELL && step != NO_CELL)
        return read_increment(headings, start, step, error);
    if (!headings->preamble->sigrok && row_find(&headings->units, "logic|v dc") == NO_CELL)
        return find_time_cell(headings, error);
    find_sigrok_time(headings);
    return true;
}

static bool add_column(Headings *headings, size_t cell, Span title, Error *error)
{
    Layout *layout = headings->layout;
    if (layout->count == ANALOG_CHANNEL_LIMIT)
        return FAIL(error, "more channels than the limit of %d; export only those of the line",
                    ANALOG_CHANNEL_LIMIT);
    Heading heading = heading_split(title);
    Span unit = heading.unit.size ? heading.unit : unit_of(row_cell(&headings->units, cell));
    layout->columns[layout->count++] = (Column){cell, cell_is(unit, "mv") ? 1e-3 : 1};
    g_autofree char *numbered = g_strdup_printf("CH%zu", layout->count);
    Channel *channel =
        cell_add_channel(headings->capture, title.size ? title : (Span){numbered, strlen(numbered)},
                         CHANNEL_LEVELS, error);
    if (channel && heading.unit.size && heading.name.size)
        channel->alias = cell_text(heading.name);
    else if (channel && !g_ascii_strncasecmp(channel->name, "Channel ", 8))
        channel->alias = g_strdup(channel->name + 8);
    return channel != NULL;
}

static bool is_words(Span cell)
{
    return !times_accepts(cell) && !cell_is(cell, "|x|nan") && !g_ascii_isdigit(cell.data[0]);
}

/* Someone's remarks: words in the first row, and no sample in the second. */
static bool holds_remarks(const Headings *headings, size_t cell)
{
    Span ahead = input_peek(headings->capture->input, 0), line;
    Row second;
    if (!is_words(row_cell(&headings->first, cell)) || !text_next_line(&ahead, &line))
        return false;
    row_split(&second, line, headings->layout->delimiter);
    return cell < second.count && (!second.cells[cell].size || is_words(second.cells[cell]));
}

static bool add_columns(Headings *headings, Error *error)
{
    Layout *layout = headings->layout;
    char **listed = headings->preamble->names;
    layout->logic = headings->units.filled > 0;
    for (size_t cell = 0; cell < layout->width; cell++) {
        Span title = row_cell(&headings->names, cell), unit = row_cell(&headings->units, cell);
        Heading heading = heading_split(title);
        bool seconds = times_unit(heading.unit) != UNIT_UNSTATED;
        bool trigger = cell_is(title.size ? heading.name : unit, "trigger") &&
                       (seconds || !title.size || (listed && !*listed));
        if (cell == layout->time_cell || trigger || (!cell && layout->numbered))
            continue;
        if (seconds && cell_is(heading.name, "time"))
            return FAIL(error, "there are two time columns; export digital and analog apart");
        if (cell_is(heading.unit, "hex|bin|dec|ascii"))
            return FAIL(error, "'%s' packs the channels into one number; export a column for each",
                        cell_label(title).text);
        if (holds_remarks(headings, cell)) {
            capture_note(headings->capture, "%s: column %zu is left out, as it holds words",
                         headings->capture->name, cell + 1);
            continue;
        }
        if (listed && *listed) {
            title = title.size ? title : (Span){*listed, strlen(*listed)};
            listed++;
        }
        layout->logic &= cell_is(unit, "logic");
        if (!add_column(headings, cell, title, error))
            return false;
    }
    return layout->count || FAIL(error, "there is no column beside the time; export a channel");
}

static bool add_headed_columns(Headings *headings, Error *error)
{
    if (!find_headings(headings, error))
        return false;
    size_t width = MAX(headings->names.filled, headings->units.filled);
    headings->layout->width = width ? width : headings->first.filled;
    return find_timing(headings, error) && add_columns(headings, error);
}

/* The channel's name comes some rows down, as the setting "Source". */
static bool add_margin_columns(Headings *headings, Error *error)
{
    Layout *layout = headings->layout;
    layout->timing = BY_TIME;
    layout->time_cell = MARGIN_TIME;
    layout->time_unit = UNIT_SECONDS;
    size_t filled = headings->first.filled;
    Span ahead = input_peek(headings->capture->input, 0), line;
    Row source = {.count = 0};
    for (int i = 0; i < 64 && text_next_line(&ahead, &line); i++) {
        row_split(&source, line, layout->delimiter);
        if (cell_is(source.cells[0], "source"))
            break;
        source.count = 0;
    }
    for (size_t cell = MARGIN_SAMPLE; cell < filled; cell += MARGIN_WIDTH)
        if (!add_column(headings, cell, row_cell(&source, cell - MARGIN_SAMPLE + 1), error))
            return false;
    layout->width = layout->columns[layout->count - 1].cell + 1;
    return true;
}

/* A row of one cell shows no delimiter, and a space would split its heading. */
static char choose_delimiter(const Preamble *preamble, Span line)
{
    char delimiter = row_delimiter(line);
    Row row;
    row_split(&row, line, delimiter);
    return row.filled > 1 || delimiter != ' ' || !preamble->lines->len ? delimiter : ',';
}

bool layout_read(Capture *capture, Layout *layout, Span *line, Error *error)
{
    g_auto(Preamble) preamble = {0};
    if (!preamble_read(capture, &preamble, line, error))
        return false;
    *layout = (Layout){.delimiter = choose_delimiter(&preamble, *line),
                       .time_unit = UNIT_UNSTATED,
                       .rate = preamble.rate,
                       .margin = preamble.margin,
                       .first_line = input_line_number(capture->input)};
    Headings headings = {.capture = capture, .layout = layout, .preamble = &preamble};
    row_split(&headings.first, *line, layout->delimiter);
    bool read = layout->margin ? add_margin_columns(&headings, error)
                               : add_headed_columns(&headings, error);
    if (!read)
        error_prefix(error, "%s: above line %zu: ", capture->name, layout->first_line);
    return read;
}
