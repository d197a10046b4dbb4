#include "capture/formats/csv/samples.h"

#include "capture/formats/csv/preamble.h"

#include <math.h>
#include <string.h>

#define RAGGED SIZE_MAX

static void reset(SampleRows *rows)
{
    int unit = rows->layout.time_unit;
    rows->times = (Times){.unit = unit == UNIT_UNSTATED ? UNIT_SECONDS : unit,
                          .falling = rows->layout.falling};
    rows->count = rows->sample = 0;
    rows->last_size = 0;
}

bool sample_rows_open(SampleRows *rows, Capture *capture, Error *error)
{
    Layout *layout = &rows->layout;
    rows->capture = capture;
    if (!layout_read(capture, layout, &rows->pending, error))
        return false;
    reset(rows);
    double rate = capture->options.samplerate > 0 ? capture->options.samplerate : layout->rate;
    if (rate > 0) {
        capture_set_samplerate(capture, rate);
        rows->clock = sample_clock(rate);
    }
    if (layout->rate == 0)
        layout->rate = rate;
    if (rate > 0 || layout->timing == BY_TIME)
        return true;
    return FAIL(error, "%s: %s; give the sample rate with --samplerate", capture->name,
                layout->timing == BY_SIGROK ? "sigrok's times are rounded down at every sample"
                                            : "its rows have no times");
}

void sample_rows_rewind(SampleRows *rows)
{
    Input *input = rows->capture->input;
    input_rewind(input);
    for (Span line; input_line_number(input) + 1 < rows->layout.first_line;)
        if (!input_line(input, &line))
            break;
    rows->pending = (Span){NULL, 0};
    reset(rows);
}

/* sigrok's unit is the largest of s, ms, µs and ns that a period fills. Version 0.5 adds that
 * period, rounded down, before each sample; and it writes only zeros if it learnt the rate late.
 * Other times that start at 0 are true ones, rounded down. False if the stamp is none of these. */
static bool sigrok_sample(SampleRows *rows, int64_t stamp, uint64_t *sample)
{
    double units = 1;
    while (units < rows->layout.rate)
        units *= 1000;
    int64_t period = (int64_t)(units / rows->layout.rate);
    if (!rows->count)
        rows->first_stamp = stamp;
    if (rows->first_stamp)
        *sample = (uint64_t)(stamp / period - 1);
    else if (stamp)
        *sample = (uint64_t)ceil((double)stamp * rows->layout.rate / units - 1e-6);
    else
        *sample = rows->count;
    return !rows->first_stamp || stamp % period == 0;
}

static bool read_sample_number(SampleRows *rows, uint64_t *sample, Error *error)
{
    Span cell = rows->row.cells[rows->layout.time_cell];
    Decimal number;
    int64_t count;
    /* 10.0 is whole, but 1.000 may be a thousand. */
    if (!decimal_parse(cell, &number) || number.place < -1 ||
        (number.place < 0 && number.digits % 10) || !decimal_scale(number, 0, &count) || count < 0)
        return FAIL(error, "'%s' is not a whole number; write it with digits only",
                    cell_label(cell).text);
    *sample = (uint64_t)count;
    if (rows->layout.timing == BY_SIGROK && !sigrok_sample(rows, count, sample))
        return FAIL(error, "the time %s is not one that sigrok writes at %s; check --samplerate",
                    cell_label(cell).text, format_rate(rows->layout.rate).text);
    return !rows->count || *sample > rows->sample ||
           FAIL(error, "time runs backwards or stands still, at %s; export the file again",
                cell_label(cell).text);
}

static bool read_time(SampleRows *rows, Error *error)
{
    const Layout *layout = &rows->layout;
    if (layout->timing == BY_TIME) {
        if (!times_advance(&rows->times, rows->row.cells[layout->time_cell], error))
            return false;
        rows->time = rows->times.now;
        return true;
    }
    uint64_t sample = rows->count;
    if (layout->timing != BY_ROW && !read_sample_number(rows, &sample, error))
        return false;
    if (sample >= rows->clock.last_sample ||
        layout->origin + sample_time(&rows->clock, sample + 1) > TIME_LIMIT)
        return FAIL(error, "longer than the limit of 100 days; check the sample rate");
    rows->sample = sample;
    rows->time = layout->origin + sample_time(&rows->clock, sample);
    return true;
}

static bool read_values(SampleRows *rows, Error *error)
{
    for (size_t i = 0; i < rows->layout.count; i++) {
        const Column *column = &rows->layout.columns[i];
        Span cell = rows->row.cells[column->cell];
        Decimal number;
        if (cell.size == 1 && (cell.data[0] | 1) == '1') {
            rows->values[i] = (float)(column->gain * (cell.data[0] & 1));
        } else if (decimal_parse(cell, &number)) {
            double value = column->gain * decimal_value(number);
            rows->values[i] = fabs(value) < 1e30 ? (float)value : NAN;
        } else if (cell_is(cell, "|x|nan")) {
            rows->values[i] = NAN;
        } else {
            return FAIL(error, "'%s' is not a level or a voltage; correct or delete the row",
                        cell_label(cell).text);
        }
    }
    return true;
}

/* A last line often has no line end. It was cut if its last number is shorter than every other. */
static bool last_cell_is_cut(SampleRows *rows)
{
    Span cell = rows->row.cells[rows->layout.width - 1];
    size_t whole = 0;
    while (whole < cell.size && cell.data[whole] != '.' && cell.data[whole] != ',')
        whole++;
    size_t tail = cell.size - whole;
    if (input_line_was_cut(rows->capture->input) && rows->count)
        return rows->row.count == rows->layout.width && rows->tail != RAGGED &&
               (tail < rows->tail || !cell.size);
    rows->tail = !rows->count || (tail == rows->tail && cell.size) ? tail : RAGGED;
    return false;
}

static bool check_width(SampleRows *rows, Error *error)
{
    const Row *row = &rows->row;
    size_t width = rows->layout.width;
    bool narrow = row->count < width;
    if (narrow ? input_line_was_cut(rows->capture->input) : last_cell_is_cut(rows))
        return FAIL(error, "the last row is cut short; copy or export the file again");
    if (!narrow && row->filled <= width)
        return true;
    return FAIL(error, "the row has %zu cells, not %zu; correct it%s",
                narrow ? row->count : row->filled, width,
                narrow || rows->layout.delimiter != ',' ? "" : " (decimal commas need semicolons)");
}

/* Without a time column most lines are the same as the last, and need not be parsed. */
static bool repeats_last(SampleRows *rows, Span line)
{
    if (rows->layout.timing != BY_ROW)
        return false;
    if (line.size == rows->last_size && !memcmp(line.data, rows->last_line, line.size))
        return true;
    rows->last_size = line.size <= sizeof rows->last_line ? line.size : 0;
    memcpy(rows->last_line, line.data, rows->last_size);
    return false;
}

ReadStatus sample_rows_next(SampleRows *rows, Error *error)
{
    for (;;) {
        Span line = rows->pending;
        rows->pending.data = NULL;
        if (!line.data && !input_line(rows->capture->input, &line))
            return READ_END;
        if (!line.size || (!rows->layout.margin && line_is_comment(line)))
            continue;
        rows->repeated = repeats_last(rows, line);
        if (!rows->repeated)
            row_split(&rows->row, line, rows->layout.delimiter);
        if (rows->row.filled)
            break;
    }
    bool sound = rows->repeated ? read_time(rows, error)
                                : check_width(rows, error) && read_values(rows, error) &&
                                      read_time(rows, error);
    if (!sound)
        return damaged_at_line(rows->capture, error);
    rows->count++;
    return READ_MORE;
}

Time sample_rows_end(const SampleRows *rows)
{
    if (rows->layout.timing == BY_TIME)
        return rows->time;
    return rows->layout.origin + sample_time(&rows->clock, rows->sample + 1);
}
