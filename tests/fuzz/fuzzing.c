#include "fuzzing.h"

#include "conformance/run/check_capture.h"
#include "decoders/detection/settings.h"
#include "decoders/trace/trace.h"
#include "reports/report.h"

#include <stdlib.h>
#include <unistd.h>

/* A few bytes of trace or ZIP may rightly stand for days of line, so a run ends after this many. */
enum { BATCH_BUDGET = 24 };

static char *folder;

void broken_promise(const char *condition)
{
    fprintf(stderr, "broken promise: %s\n", condition);
    abort();
}

static void remove_folder(void)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        unlink(path);
    }
    rmdir(folder);
}

const char *scratch_file(const char *name, const void *data, size_t size)
{
    if (!folder) {
        folder = g_dir_make_tmp("markspace-fuzz-XXXXXX", NULL);
        PROMISE(folder && atexit(remove_folder) == 0);
    }
    g_autofree char *path = g_build_filename(folder, name, NULL);
    unlink(path); /* truncating it would wait for the disk */
    FILE *stream = fopen(path, "wb");
    PROMISE(stream && fwrite(data, 1, size, stream) == size && fclose(stream) == 0);
    return g_intern_string(path);
}

/* As a user would: a file that is refused may only lack its sample rate. */
static Capture *open_file(const char *path, CaptureOptions options)
{
    Error error;
    options.extra_format = &trace_format;
    Capture *capture = capture_open(path, &options, &error);
    if (capture || !strstr(error.text, "--samplerate"))
        return capture;
    options.samplerate = 2400;
    return capture_open(path, &options, &error);
}

static void follow_signals(const CaptureInfo *info, const Batch *batch, Time *now)
{
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        PROMISE(signal->time >= *now);
        PROMISE(signal->channel < info->channel_count || signal->channel == EVERY_CHANNEL);
        *now = signal->time;
    }
    PROMISE(batch->horizon >= *now && batch->horizon <= TIME_LIMIT);
    *now = batch->horizon;
}

static void follow_event(void *context, const Event *event)
{
    Time *now = context;
    PROMISE(event->time >= *now);
    *now = event->time;
}

void decode_file(const char *path, const char *format)
{
    g_autoptr(Capture) capture = open_file(path, (CaptureOptions){.format = format});
    g_auto(Settings) found = {0};
    Error error;
    if (!capture || !settings_find(capture, NULL, &(Framing){0}, &found, &error))
        return;
    const CaptureInfo *info = capture_info(capture);
    Time last_signal = info->start, last_event = INT64_MIN;
    g_autoptr(Decoder) decoder = decoder_new(info, (const ChannelPlan *)found.plans->data,
                                             found.plans->len, follow_event, &last_event);
    decoder_preview(decoder, capture_preview(capture, 1, TIME_NEVER));
    ReadStatus status = READ_MORE;
    for (int i = 0; i < BATCH_BUDGET && status == READ_MORE; i++) {
        const Batch *batch;
        status = capture_read(capture, &batch, &error);
        follow_signals(info, batch, &last_signal);
        decoder_feed(decoder, batch);
    }
    PROMISE(status != READ_DAMAGED || strstr(error.text, path));
    decoder_finish(decoder);
    for (guint i = 0; i < found.plans->len; i++)
        quality_figures(decoder_quality(decoder, i));
}

typedef struct {
    int batches;
    volatile sig_atomic_t spent;
} Budget;

static void spend(void *context, Time time, const Result *so_far)
{
    (void)time, (void)so_far;
    Budget *budget = context;
    budget->spent = ++budget->batches >= BATCH_BUDGET;
}

static void write_reports(const Result *result, const Profile *profile)
{
    Report report = {result, &profile->identity, "markspace check", 0};
    Error error;
    FILE *nowhere = fopen("/dev/null", "w");
    PROMISE(nowhere && write_text(&report, nowhere, &error) &&
            write_json(&report, nowhere, &error) && write_junit(&report, nowhere, &error));
    fclose(nowhere);
}

void check_file(const char *path, const Suite *suite, const Profile *profile)
{
    Budget budget = {0};
    g_autoptr(Capture) capture = open_file(
        path, (CaptureOptions){.framing = suite->sources[0].framing, .stop = &budget.spent});
    g_auto(Tap) tap = {0};
    Error error;
    if (!capture || !tap_connect(&tap, suite, capture, profile, &error))
        return;
    g_autoptr(Result) result = check_capture(
        suite, capture, &tap, &(Onlookers){.progress = spend, .context = &budget}, &error);
    result_conclude(result, -1, profile->strict);
    const CaptureRecord *record = result->captures->pdata[0];
    PROMISE(result->verdict != VERDICT_PASS || !(record->damage || record->lost_samples));
    write_reports(result, profile);
}

static void append_turn(GString *trace, const Source *line, const char *characters)
{
    g_string_append_printf(trace, "%s: 50ms", line->name);
    for (const char *c = characters; *c; c++)
        g_string_append_printf(trace, " 0x%02X", *c & ((1U << line->framing.bits) - 1));
    g_string_append_c(trace, '\n');
}

const char *dialogue_for(const Suite *suite)
{
    static const char *const turns[] = {
        "\4\20A", "\30", "B", "\1H\2text\r\n\t\f\177\3\4", "\5A", "\6", "\5\22\2\33Hi\3\4"};
    g_autoptr(GString) trace = g_string_new("markspace trace 1\n");
    const Source *first = suite->sources, *leads = first + suite->line_count;
    for (const Source *line = first; line < leads; line++)
        g_string_append_printf(trace, "line %s %g %s\n", line->name, line->framing.baud,
                               framing_label(&line->framing).text);
    for (const Source *lead = leads; lead < first + suite->source_count; lead++)
        g_string_append_printf(trace, "lead %s OFF\n%s: ON\n", lead->name, lead->name);
    for (size_t i = 0; i < G_N_ELEMENTS(turns); i++)
        append_turn(trace, &first[i % (size_t)suite->line_count], turns[i]);
    g_string_append_printf(trace, "%s: BREAK(500ms) 40s 0x04[no-stop] 1s\n", first->name);
    return scratch_file("dialogue.trace", trace->str, trace->len);
}
