#include "capture/formats/csv/columns.h"

#include <math.h>

typedef struct {
    float low, high;
    bool varied;             /* there are values between those */
    uint64_t levels, others; /* values that are 0 or 1, and that are not */
} Values;

/* Steps from row to row, by the power of two that they reach. */
typedef struct {
    uint64_t counts[64];
    Time longest[64], shortest;
} Steps;

typedef struct {
    SampleRows *rows;
    WaveformColumns *columns_found;
    Values values[ANALOG_CHANNEL_LIMIT];
    float previous[ANALOG_CHANNEL_LIMIT];
    Steps steps;
    Tick changes;
    Time first, last;
    bool begun;   /* a row has held data */
    bool falters; /* the first column does not always rise */
} Pass;

static void add_value(Values *values, float value)
{
    if (isnan(value))
        return;
    if (!values->levels && !values->others)
        values->low = values->high = value;
    values->varied |= value != values->low && value != values->high && values->low != values->high;
    values->low = MIN(values->low, value);
    values->high = MAX(values->high, value);
    *(value == 0 || value == 1 ? &values->levels : &values->others) += 1;
}

static void add_step(Steps *steps, Time step)
{
    steps->shortest = MIN(steps->shortest, step);
    if (!step)
        return;
    int octave = 63 - __builtin_clzll((uint64_t)step);
    steps->counts[octave]++;
    steps->longest[octave] = MAX(steps->longest[octave], step);
}

static void add_row(Pass *pass)
{
    const SampleRows *rows = pass->rows;
    bool changed = false, known = false;
    pass->falters |= rows->count > 1 && !(rows->values[0] > pass->previous[0]);
    for (size_t i = 0; i < rows->layout.count; i++) {
        float value = rows->values[i];
        changed |= islessgreater(value, pass->previous[i]);
        known |= !isnan(value);
        pass->previous[i] = value;
        add_value(&pass->values[i], value);
        histogram_add(pass->columns_found->kinds[i].histogram, &value, 1, 1);
    }
    /* The first and last rows may stand where the export was cut, between two samples. */
    if (changed && rows->count > 1)
        tick_add(&pass->changes, rows->time);
    if (rows->count > 1)
        add_step(&pass->steps, rows->time - pass->last);
    if (!pass->begun)
        pass->first = rows->time;
    pass->begun |= known;
    pass->last = rows->time;
}

/* If nearly all the steps are alike, gives the longest of those; otherwise the longest of all. */
static bool is_even(const Steps *steps, Time resolution, Time *longest)
{
    size_t commonest = 0;
    for (size_t i = 0; i < 64; i++)
        commonest = steps->counts[i] > steps->counts[commonest] ? i : commonest;
    uint64_t all = 0, regular = 0;
    Time longest_regular = *longest = resolution;
    for (size_t i = 0; i < 64; i++) {
        Time usual = steps->longest[commonest], step = steps->longest[i];
        all += steps->counts[i];
        *longest = MAX(*longest, step);
        /* Rounding spreads the steps, but must not pass a row that is left out. */
        if (step <= resolution || ABS(step - usual) <= usual / 4 + MIN(resolution, usual / 2)) {
            regular += steps->counts[i];
            longest_regular = MAX(longest_regular, step);
        }
    }
    if (regular < all - all / 20)
        return false;
    *longest = longest_regular;
    return true;
}

/* A list of changes may give its levels as two voltages, between which nothing is to be
 * interpolated. A stray value among its zeros and ones is a fault, and not a voltage. */
static void sort_column(const Values *values, bool even, ColumnKind *kind)
{
    bool stray = values->levels > 3 * values->others && (values->varied || values->low == 1);
    if (!values->others || (!even && stray)) {
        kind->high = 1;
    } else if (!even && !values->varied) {
        bool steady = values->low == values->high, high = values->high > STEADY_HIGH;
        kind->low = steady && high ? NAN : values->low;
        kind->high = steady && !high ? NAN : values->high;
    } else {
        return;
    }
    g_clear_pointer(&kind->histogram, g_free);
}

static void set_analog_timing(const Pass *pass, Capture *capture, bool even, Time resolution)
{
    CaptureInfo *info = &capture->info;
    Time step = pass->columns_found->longest_step;
    info->uncertainty = MAX(info->uncertainty, MIN(step, DAY));
    double period = (double)(pass->last - pass->first) / (double)MAX(pass->rows->count - 1, 1);
    bool unbroken = period <= (double)step && step - pass->steps.shortest <= resolution;
    if (info->samplerate == 0 && even && unbroken && period >= 1 && period <= 1000 * SECOND)
        info->samplerate = (double)SECOND / period;
    if (!even)
        capture_note(capture, "%s: its samples are uneven, and up to %s apart", capture->name,
                     format_duration((double)step).text);
}

static bool may_be_rate_of_copy(const Pass *pass, const Capture *capture)
{
    return capture->options.converting && capture->options.samplerate > 0 &&
           pass->rows->layout.timing == BY_TIME;
}

static void set_uncertainty(Pass *pass, Capture *capture)
{
    CaptureInfo *info = &capture->info;
    const SampleRows *rows = pass->rows;
    Time resolution = rows->layout.timing == BY_TIME ? times_resolution(&rows->times) : 1;
    Time step;
    bool even = is_even(&pass->steps, resolution, &step), analog = false;
    for (size_t i = 0; i < rows->layout.count; i++) {
        sort_column(&pass->values[i], even, &pass->columns_found->kinds[i]);
        analog |= pass->columns_found->kinds[i].histogram != NULL;
    }
    if (analog) {
        pass->columns_found->longest_step = step;
        set_analog_timing(pass, capture, even, resolution);
    } else if (info->samplerate > 0 && !may_be_rate_of_copy(pass, capture)) {
        info->uncertainty = MAX(info->uncertainty, resolution);
    } else {
        if (pass->changes.count < 2) {
            tick_add(&pass->changes, pass->first);
            tick_add(&pass->changes, pass->last);
        }
        tick_apply(&pass->changes, resolution, capture);
        info->grid = (Time)MIN(pass->changes.divisor, DAY);
    }
}

static bool check_times(const Pass *pass, const Capture *capture, Error *error)
{
    const SampleRows *rows = pass->rows;
    const Layout *layout = &rows->layout;
    if (layout->timing == BY_TIME && layout->time_unit == UNIT_UNSTATED && !rows->times.dated &&
        !rows->times.fractional)
        return FAIL(error,
                    "%s:%zu: column %zu holds whole numbers of no stated unit; head it as in "
                    "'Time [us]', or if it is no time give --samplerate",
                    capture->name, layout->first_line, layout->time_cell + 1);
    if (layout->timing == BY_ROW && layout->count > 1 && !pass->falters && rows->count > 2)
        return FAIL(error,
                    "%s:%zu: the first column rises like a time, but has no such heading; head it "
                    "as in 'Time [s]'",
                    capture->name, layout->first_line);
    return true;
}

bool waveform_find_columns(WaveformColumns *columns_found, SampleRows *rows, Error *error)
{
    Capture *capture = rows->capture;
    Pass pass = {.rows = rows, .columns_found = columns_found, .steps.shortest = TIME_NEVER};
    for (size_t i = 0; i < rows->layout.count; i++)
        columns_found->kinds[i].histogram = histogram_new();
    ReadStatus status;
    while ((status = sample_rows_next(rows, error)) == READ_MORE) {
        add_row(&pass);
        if (capture->options.stop && *capture->options.stop)
            break;
    }
    if (!rows->count)
        return status == READ_END &&
               FAIL(error, "%s: has no rows of samples; export it again", capture->name);
    /* A first row of "0" says nothing of the unit, and the damage after it matters more. */
    if (status == READ_DAMAGED && rows->count == 1)
        return false;
    if (!check_times(&pass, capture, error))
        return false;
    set_uncertainty(&pass, capture);
    capture->info.start = pass.first;
    capture->info.epoch_us = rows->times.epoch * G_USEC_PER_SEC;
    sample_rows_rewind(rows);
    return true;
}

void waveform_columns_clear(WaveformColumns *columns_found)
{
    for (size_t i = 0; i < ANALOG_CHANNEL_LIMIT; i++)
        g_clear_pointer(&columns_found->kinds[i].histogram, g_free);
}
