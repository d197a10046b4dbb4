/* Waveforms as CSV: levels or voltages, a row for each change or for each sample. */
#include "capture/formats/csv/columns.h"
#include "capture/formats/csv/preamble.h"
#include "capture/samples/slicer.h"

#include <math.h>

enum { ROWS_AT_ONCE = 1024 };

typedef struct {
    SampleRows rows;
    WaveformColumns columns_found;
    bool sliced[ANALOG_CHANNEL_LIMIT];
    Slicer *slicer;
    bool begun;
    Time now, end; /* of the last row with data */
    /* Since when no channel has had data, or TIME_NEVER. If the file ends so, that is no loss:
     * Saleae closes a capture with a row of X. */
    Time blank_from;
    bool backlog;
    ReadStatus status;
    Error damage;
} Waveform;

static Claim waveform_probe(const Capture *capture, Span head)
{
    (void)capture;
    return preamble_plausible(head) ? CLAIM_WEAK : CLAIM_NONE;
}

static bool waveform_open(Capture *capture, Error *error)
{
    Waveform *waveform = capture->state = g_new0(Waveform, 1);
    const Layout *layout = &waveform->rows.layout;
    waveform->blank_from = TIME_NEVER;
    if ((!layout_labelled_logic(input_peek(capture->input, 4096)) &&
         input_seekable(capture->input, error) < 0) ||
        !sample_rows_open(&waveform->rows, capture, error))
        return false;
    if (layout->logic && layout->timing != BY_TIME && !layout->origin) {
        for (size_t i = 0; i < layout->count; i++)
            waveform->columns_found.kinds[i].high = 1;
        return true;
    }
    if (!input_is_file(capture->input))
        return FAIL(error, "%s: this layout must be read twice; save it as a file", capture->name);
    return waveform_find_columns(&waveform->columns_found, &waveform->rows, error);
}

static void begin(Capture *capture, Waveform *waveform)
{
    waveform->slicer = slicer_new(capture, 0, capture->info.channel_count);
    waveform->now = waveform->end = capture->info.start;
    for (size_t i = 0; i < capture->info.channel_count; i++) {
        Histogram **histogram = &waveform->columns_found.kinds[i].histogram;
        waveform->sliced[i] = *histogram != NULL;
        if (*histogram && capture->info.channels[i].selected)
            slicer_set_threshold(
                waveform->slicer, i,
                threshold_choose(capture, (int)i, g_steal_pointer(histogram), &volt_scale));
    }
    waveform_columns_clear(&waveform->columns_found);
}

static bool check_levels(const Waveform *waveform, bool *blank, Error *error)
{
    const SampleRows *rows = &waveform->rows;
    *blank = true;
    for (size_t i = 0; i < rows->layout.count; i++) {
        const ColumnKind *kind = &waveform->columns_found.kinds[i];
        float value = rows->values[i];
        if (isnan(value))
            continue;
        *blank = false;
        if (!waveform->sliced[i] && value != kind->low && value != kind->high)
            return FAIL(error, "'%s' is not a level (0, 1 or X); correct or delete the row",
                        cell_label(rows->row.cells[rows->layout.columns[i].cell]).text);
    }
    return true;
}

static void take_values(Waveform *waveform)
{
    const SampleRows *rows = &waveform->rows;
    Time step = waveform->columns_found.longest_step;
    bool gap = waveform->begun && rows->time - waveform->now > step;
    for (size_t i = 0; i < rows->layout.count; i++) {
        float value = rows->values[i];
        if (waveform->blank_from != TIME_NEVER)
            slicer_level(waveform->slicer, i, waveform->blank_from, LEVEL_UNKNOWN);
        else if (gap && step)
            slicer_level(waveform->slicer, i, waveform->now + step, LEVEL_UNKNOWN);
        if (waveform->sliced[i])
            slicer_samples(waveform->slicer, i, &rows->time, &value, 1, 1);
        else
            slicer_level(waveform->slicer, i, rows->time,
                         isnan(value) ? LEVEL_UNKNOWN
                                      : value == waveform->columns_found.kinds[i].high);
    }
    waveform->begun = true;
    waveform->blank_from = TIME_NEVER;
}

static ReadStatus take_row(Capture *capture, Waveform *waveform, Error *error)
{
    SampleRows *rows = &waveform->rows;
    ReadStatus status = sample_rows_next(rows, error);
    if (status != READ_MORE)
        return status;
    if (rows->count == 2 && rows->layout.timing == BY_SIGROK && !rows->first_stamp &&
        cell_is(rows->row.cells[0], "0"))
        capture_note(capture, "%s: its times stay at 0, so each row is taken as one sample",
                     capture->name);
    /* Voltages are taken even so: the next edge is interpolated from the last of them. */
    bool idle = rows->repeated && rows->layout.logic && waveform->begun &&
                waveform->blank_from == TIME_NEVER;
    bool blank = false;
    if (!idle && !check_levels(waveform, &blank, error))
        return damaged_at_line(capture, error);
    if (blank) {
        if (waveform->begun && waveform->blank_from == TIME_NEVER)
            waveform->end = waveform->blank_from = rows->time;
        return READ_MORE;
    }
    if (!idle)
        take_values(waveform);
    waveform->now = rows->time;
    waveform->end = sample_rows_end(rows);
    return READ_MORE;
}

static ReadStatus waveform_read(Capture *capture, Batch *batch, Error *error)
{
    Waveform *waveform = capture->state;
    if (!waveform->slicer)
        begin(capture, waveform);
    if (!waveform->backlog) {
        for (int i = 0; i < ROWS_AT_ONCE && waveform->status == READ_MORE; i++)
            waveform->status = take_row(capture, waveform, &waveform->damage);
        bool last = waveform->status != READ_MORE;
        slicer_reach(waveform->slicer, last ? waveform->end : waveform->now, last);
    }
    waveform->backlog = !slicer_give(waveform->slicer, batch);
    if (waveform->backlog)
        return READ_MORE;
    if (waveform->status == READ_DAMAGED)
        *error = waveform->damage;
    return waveform->status;
}

static void waveform_close(Capture *capture)
{
    Waveform *waveform = capture->state;
    waveform_columns_clear(&waveform->columns_found);
    slicer_free(waveform->slicer);
    g_free(waveform);
}

const CaptureFormat waveform_format = {.name = "csv",
                                       .text = true,
                                       .probe = waveform_probe,
                                       .open = waveform_open,
                                       .read = waveform_read,
                                       .close = waveform_close};
