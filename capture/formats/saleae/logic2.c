/* Saleae Logic 2's binary export, versions 0 and 1: a file for each channel, as runs of edge times
 * or of voltages. Version 0 has a single run; in version 1 the time between runs is missing. */
#include "capture/formats/saleae/export_folder.h"
#include "capture/samples/analog.h"
#include "capture/samples/merge.h"
#include "capture/samples/scan.h"
#include "capture/samples/tick.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    Time begin, end; /* only edges have an end */
    double rate;     /* 0 in a digital version 0 */
    uint64_t count, left;
    unsigned level;
    bool open;
} Run;

typedef struct {
    Capture *capture;
    Input *input;
    int channel;
    uint64_t version;
    bool is_analog;
    uint64_t offset; /* of the next byte */
    bool cut;        /* a field was not there */
    uint64_t runs, runs_left;
    Run run;
    Time now;
    Analog *analog;
} Export;

typedef struct {
    Export files[EXPORT_LIMIT];
    Merge *merge;
} Exports;

static Claim logic2_probe(const Capture *capture, Span head)
{
    (void)capture;
    return span_starts_with(head, "<SALEAE>") ? CLAIM_SURE : CLAIM_NONE;
}

static uint64_t take_integer(Export *file, size_t size)
{
    Span field = input_peek(file->input, size);
    file->cut |= field.size < size;
    if (file->cut)
        return 0;
    input_skip(file->input, size);
    file->offset += size;
    return sample_value((const uint8_t *)field.data, size);
}

static double take_double(Export *file)
{
    uint64_t bits = take_integer(file, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* False unless it is in range and no earlier than `earliest`. */
static bool take_time(Export *file, Time earliest, Time *time)
{
    return time_from_seconds(take_double(file), time) && *time >= earliest && !file->cut;
}

static ReadStatus damaged(const Export *file, const char *what, Error *error)
{
    const Run *run = &file->run;
    g_autofree char *shortfall =
        run->left ? g_strdup_printf("the file ends after %" PRIu64 " of %" PRIu64 " values",
                                    run->count - run->left, run->count)
                  : g_strdup("the file ends inside a header");
    return DAMAGED(error, "%s: near byte %" PRIu64 ": %s; export it again", input_name(file->input),
                   file->offset, file->cut ? shortfall : what);
}

static void restart(void *state)
{
    Export *file = state;
    input_rewind(file->input);
    *file = (Export){.capture = file->capture,
                     .input = file->input,
                     .channel = file->channel,
                     .now = TIME_EARLIEST,
                     .analog = file->analog};
    take_integer(file, strlen("<SALEAE>"));
    file->version = take_integer(file, 4);
    file->is_analog = take_integer(file, 4);
    file->runs = file->runs_left = file->version ? take_integer(file, 8) : 1;
}

static bool is_rate(double hertz)
{
    return hertz >= 1e-3 && hertz <= 1e12;
}

static bool take_digital_header(Export *file, Run *run)
{
    run->level = (unsigned)take_integer(file, 4);
    run->rate = file->version ? take_double(file) : 0;
    bool timed = take_time(file, file->now, &run->begin) && take_time(file, run->begin, &run->end);
    run->count = take_integer(file, 8);
    return timed && run->level <= 1 && (run->rate == 0 || is_rate(run->rate));
}

static bool take_analog_header(Export *file, Run *run)
{
    bool timed = take_time(file, file->now, &run->begin);
    if (file->version)
        take_double(file); /* the trigger's time */
    double rate = file->version ? take_double(file) : (double)take_integer(file, 8);
    uint64_t downsample = take_integer(file, 8);
    run->rate = downsample ? rate / (double)downsample : 0;
    run->count = take_integer(file, 8);
    return timed && is_rate(run->rate);
}

static ReadStatus next_run(Export *file, Error *error)
{
    if (!file->runs_left)
        return input_peek(file->input, 1).size
                   ? damaged(file, "more follows than the header counts", error)
                   : READ_END;
    file->runs_left--;
    Run run = {.open = true};
    bool sound = file->is_analog ? take_analog_header(file, &run) : take_digital_header(file, &run);
    if (!sound || file->cut)
        return damaged(file, "a header's level, rate or times are impossible", error);
    run.left = run.count;
    file->run = run;
    file->now = run.begin;
    return READ_MORE;
}

static ReadStatus read_edges(Export *file, Batch *batch, Error *error)
{
    Run *run = &file->run;
    while (batch_room(batch) >= 2) {
        if (run->left) {
            Time time;
            if (!take_time(file, file->now, &time) || time > run->end)
                return damaged(file, "an edge goes back in time, or lies past the end", error);
            run->left--;
            run->level ^= 1;
            file->now = time;
        } else {
            Run before = *run;
            if (before.open)
                batch->horizon = file->now = before.end;
            ReadStatus status = next_run(file, error);
            if (status != READ_MORE)
                return status;
            if (before.open && run->begin > before.end)
                batch_add(batch, SIGNAL_LOST, before.end, (unsigned)file->channel, 0);
        }
        batch_add(batch, SIGNAL_LEVEL, file->now, (unsigned)file->channel, run->level);
        batch->horizon = file->now;
    }
    return READ_MORE;
}

static ReadStatus read_voltages(void *state, AnalogBlock *block, Error *error)
{
    Export *file = state;
    Run *run = &file->run;
    if (!run->left) {
        Run before = *run;
        if (before.count)
            file->now = block->origin + sample_time(&block->clock, before.count - 1);
        Time last = file->now;
        ReadStatus status = next_run(file, error);
        if (status != READ_MORE)
            return status;
        block->after_gap = before.open && time_seconds(run->begin - last) * before.rate > 1.5;
        block->clock = sample_clock(run->rate);
        block->origin = run->begin;
        block->position = 0;
    }
    size_t wanted = MIN(run->left, ANALOG_BLOCK);
    size_t size = input_read(file->input, block->samples, wanted * sizeof(float));
    block->frames = size / sizeof(float);
    analog_from_little_endian(block->samples, block->frames);
    file->offset += size;
    run->left -= block->frames;
    file->cut = block->frames < wanted;
    return file->cut ? damaged(file, "", error) : READ_MORE;
}

/* What all the files show of the sample rate. */
typedef struct {
    double slowest; /* 0 if one of them states none */
    Tick tick;
    Time end;
} Survey;

/* Goes through the runs for the slowest rate, or where there is none for the edges' grid. */
static void survey_runs(Export *file, Survey *survey)
{
    Run *run = &file->run;
    Error reported_when_read;
    do {
        survey->slowest = fmin(survey->slowest, run->rate);
        survey->end = run->end;
        bool settled = run->rate > 0 && !file->runs_left;
        for (Time time; run->left && !file->cut && !settled; run->left--) {
            if (file->is_analog)
                take_integer(file, sizeof(float));
            else if (take_time(file, run->begin, &time) && run->rate == 0)
                tick_add(&survey->tick, time);
        }
    } while (file->runs_left && next_run(file, &reported_when_read) == READ_MORE);
}

static void apply_survey(Survey *survey, Capture *capture)
{
    Tick *tick = &survey->tick;
    if (survey->slowest > 0) {
        capture_set_samplerate(capture, survey->slowest);
        return;
    }
    if (tick->count < 2) {
        tick_add(tick, capture->info.start);
        tick_add(tick, survey->end);
    }
    tick_apply(tick, tick->divisor % NANOSECOND ? 1 : NANOSECOND, capture);
}

static bool add_channel(const Export *file, Error *error)
{
    int number = export_channel_number(input_name(file->input));
    g_autofree char *name = g_strdup_printf("Channel %d", MAX(number, 0));
    Channel *channel = capture_add_channel(file->capture, name, CHANNEL_LEVELS, error);
    if (channel)
        channel->alias = g_strdup_printf("%d", MAX(number, 0));
    return channel != NULL;
}

static bool open_export(Export *file, Survey *survey, Error *error)
{
    Capture *capture = file->capture;
    if (!input_rewindable(file->input, error))
        return false;
    Span head = input_peek(file->input, 16);
    const uint8_t *bytes = (const uint8_t *)head.data;
    if (!logic2_probe(capture, head) ||
        (head.size >= 16 && (sample_value(bytes + 8, 4) > 1 || sample_value(bytes + 12, 4) > 1)))
        return FAIL(error,
                    "%s: not a digital or analog export of version 0 or 1; in Logic 2, use "
                    "Export Data",
                    input_name(file->input));
    restart(file);
    if (!file->runs)
        return FAIL(error, "%s: holds no samples; export it again", input_name(file->input));
    if (next_run(file, error) != READ_MORE)
        return false;
    if (!file->channel || file->run.begin < capture->info.start)
        capture->info.start = file->run.begin;
    survey_runs(file, survey);
    restart(file);
    return add_channel(file, error);
}

static ReadStatus read_export(void *state, Batch *batch, Error *error)
{
    Export *file = state;
    return file->analog ? analog_read(file->analog, batch, error) : read_edges(file, batch, error);
}

static bool logic2_open(Capture *capture, Error *error)
{
    Exports *exports = capture->state = g_new0(Exports, 1);
    Survey survey = {.slowest = INFINITY};
    for (int i = 0; i < (int)capture->inputs->len; i++) {
        exports->files[i] =
            (Export){.capture = capture, .input = capture->inputs->pdata[i], .channel = i};
        if (!open_export(&exports->files[i], &survey, error))
            return false;
    }
    apply_survey(&survey, capture);
    exports->merge = merge_new(capture);
    for (int i = 0; i < (int)capture->inputs->len; i++) {
        Export *file = &exports->files[i];
        if (file->is_analog)
            file->analog = analog_new(
                capture, (AnalogSource){file, read_voltages, restart, i, 1, &volt_scale});
        merge_add(exports->merge, (Strand){file, read_export, i, 1});
    }
    return true;
}

static ReadStatus logic2_read(Capture *capture, Batch *batch, Error *error)
{
    return merge_read(((Exports *)capture->state)->merge, batch, error);
}

static void logic2_close(Capture *capture)
{
    Exports *exports = capture->state;
    merge_free(exports->merge);
    for (size_t i = 0; i < EXPORT_LIMIT; i++)
        analog_free(exports->files[i].analog);
    g_free(exports);
}

const CaptureFormat logic2_format = {.name = "logic2",
                                     .several = true,
                                     .probe = logic2_probe,
                                     .open = logic2_open,
                                     .read = logic2_read,
                                     .close = logic2_close};
