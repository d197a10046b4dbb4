#include "capture/containers/gzip.h"
#include "capture/format.h"
#include "capture/formats/saleae/export_folder.h"

#include <math.h>
#include <string.h>

enum { PROBE_BYTES = 4096 };

static Capture *capture_new(const char *name, const CaptureOptions *options)
{
    Capture *capture = g_new0(Capture, 1);
    capture->name = g_strdup(name);
    capture->options = *options;
    capture->info.edges = capture->info.breaks = true;
    capture->suspect_from = TIME_NEVER;
    capture->inputs = g_ptr_array_new();
    capture->notes = g_ptr_array_new_with_free_func(g_free);
    capture->preview = g_ptr_array_new_with_free_func(g_free);
    capture->batch = g_new(Batch, 1);
    return capture;
}

/* The table, and the caller's own format. */
static GPtrArray *known_formats(const Capture *capture)
{
    GPtrArray *formats = g_ptr_array_new();
    for (const CaptureFormat *const *format = capture_formats; *format; format++)
        g_ptr_array_add(formats, (void *)*format);
    if (capture->options.extra_format)
        g_ptr_array_add(formats, (void *)capture->options.extra_format);
    return formats;
}

static char *file_format_names(const GPtrArray *formats)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < formats->len; i++) {
        const CaptureFormat *format = formats->pdata[i];
        if (!format->scheme)
            g_ptr_array_add(names, (void *)format->name);
    }
    return text_list(names);
}

static const CaptureFormat *best_claim(Capture *capture, const GPtrArray *formats, bool text)
{
    if (text)
        input_as_text(capture->input);
    Span head = input_peek(capture->input, PROBE_BYTES);
    const CaptureFormat *best = NULL;
    Claim strongest = CLAIM_NONE;
    for (guint i = 0; i < formats->len; i++) {
        const CaptureFormat *format = formats->pdata[i];
        if (!format->probe || format->text != text)
            continue;
        Claim claim = format->probe(capture, head);
        if (claim > strongest) {
            strongest = claim;
            best = format;
        }
    }
    return best;
}

static bool choose_by_name(Capture *capture, const GPtrArray *formats, Error *error)
{
    for (guint i = 0; i < formats->len; i++) {
        const CaptureFormat *format = formats->pdata[i];
        if (!format->scheme && !g_ascii_strcasecmp(format->name, capture->options.format)) {
            capture->format = format;
            if (format->text)
                input_as_text(capture->input);
            return true;
        }
    }
    g_autofree char *names = file_format_names(formats);
    return FAIL(error, "unknown input format '%s'; known: %s", capture->options.format, names);
}

static bool choose_by_content(Capture *capture, const GPtrArray *formats, Error *error)
{
    capture->format = best_claim(capture, formats, false);
    if (!capture->format)
        capture->format = best_claim(capture, formats, true);
    if (capture->format || input_failed(capture->input, error))
        return capture->format != NULL;
    if (!input_peek(capture->input, 1).size)
        return FAIL(error, "%s: the file is empty; record or export it again", capture->name);
    g_autofree char *names = file_format_names(formats);
    return FAIL(error,
                "%s: not a capture that markspace recognises; name its format with "
                "--input-format (%s)",
                capture->name, names);
}

static bool add_input(Capture *capture, const char *path, Error *error)
{
    Input *input = input_open(path, error);
    if (input)
        g_ptr_array_add(capture->inputs, gzip_unwrap(input));
    return input != NULL;
}

static bool add_folder(Capture *capture, Error *error)
{
    g_autoptr(GPtrArray) paths = export_folder_list(capture, error);
    for (guint i = 0; paths && i < paths->len; i++)
        if (!add_input(capture, paths->pdata[i], error))
            return false;
    return paths != NULL;
}

static bool open_inputs(Capture *capture, Error *error)
{
    bool folder = strcmp(capture->name, "-") && g_file_test(capture->name, G_FILE_TEST_IS_DIR);
    if (folder ? !add_folder(capture, error) : !add_input(capture, capture->name, error))
        return false;
    capture->input = capture->inputs->pdata[0];
    if (capture->inputs->len == 1) {
        g_free(capture->name);
        capture->name = g_strdup(input_name(capture->input));
    }
    return true;
}

/* An input that fails looks to its format as if it had ended, so this is the truer message. */
static bool inputs_failed(Capture *capture, Error *error)
{
    for (guint i = 0; i < capture->inputs->len; i++) {
        if (input_is_corrupt(capture->inputs->pdata[i]))
            capture->suspect_from = capture->info.start;
        if (input_failed(capture->inputs->pdata[i], error))
            return true;
    }
    return false;
}

static bool choose_format(Capture *capture, Error *error)
{
    g_autoptr(GPtrArray) formats = known_formats(capture);
    for (guint i = 0; i < formats->len; i++) {
        const CaptureFormat *format = formats->pdata[i];
        if (format->scheme && g_str_has_prefix(capture->name, format->scheme)) {
            capture->format = format;
            capture->address = capture->name + strlen(format->scheme);
            capture->info.live = true;
            return true;
        }
    }
    if (!open_inputs(capture, error))
        return false;
    bool chosen = capture->options.format ? choose_by_name(capture, formats, error)
                                          : choose_by_content(capture, formats, error);
    if (capture->inputs->len > 1 && !(chosen && capture->format->several))
        return FAIL(error, "%s: not a binary export of Logic 2; export it again",
                    input_name(capture->input));
    return chosen;
}

static void apply_stated_limits(Capture *capture)
{
    CaptureInfo *info = &capture->info;
    Time stated = capture->options.uncertainty;
    if (stated) {
        info->uncertainty = info->edges ? MAX(info->uncertainty, stated) : stated;
        info->loose_bytes = false;
        for (size_t i = 0; i < info->channel_count; i++)
            stamping_vouch(&info->channels[i].stamping);
    }
    if (capture->options.parity_bit)
        info->parity_bit = capture->options.parity_bit;
}

static Capture *start(Capture *capture, Error *error)
{
    capture->info.format = capture->format->name;
    if (!capture->format->open(capture, error)) {
        inputs_failed(capture, error);
        capture_close(capture);
        return NULL;
    }
    apply_stated_limits(capture);
    capture->horizon = capture->info.start;
    return capture;
}

Capture *capture_open(const char *source, const CaptureOptions *options, Error *error)
{
    Capture *capture = capture_new(source, options);
    if (choose_format(capture, error))
        return start(capture, error);
    capture_close(capture);
    return NULL;
}

Capture *capture_open_with(const CaptureFormat *format, const char *name, void *state,
                           const CaptureOptions *options, Error *error)
{
    Capture *capture = capture_new(name, options);
    capture->format = format;
    capture->state = state;
    return start(capture, error);
}

void capture_close(Capture *capture)
{
    if (!capture)
        return;
    if (capture->state)
        capture->format->close(capture);
    for (size_t i = 0; i < capture->info.channel_count; i++) {
        g_free(capture->info.channels[i].name);
        g_free(capture->info.channels[i].alias);
    }
    g_free(capture->info.channels);
    for (guint i = 0; i < capture->inputs->len; i++)
        input_close(capture->inputs->pdata[i]);
    g_ptr_array_unref(capture->inputs);
    g_ptr_array_unref(capture->notes);
    g_ptr_array_unref(capture->preview);
    g_free(capture->batch);
    g_free(capture->name);
    g_free(capture);
}

const char *capture_name(const Capture *capture)
{
    return capture->name;
}

bool capture_is_stored(const Capture *capture)
{
    return !capture->info.live && (!capture->input || input_is_file(capture->input));
}

const CaptureInfo *capture_info(const Capture *capture)
{
    return &capture->info;
}

const GPtrArray *capture_notes(const Capture *capture)
{
    return capture->notes;
}

Time capture_suspect_from(const Capture *capture)
{
    const CaptureInfo *info = &capture->info;
    return info->unclear ? MIN(capture->suspect_from, info->unclear_from) : capture->suspect_from;
}

char *capture_sha256(Capture *capture)
{
    if (capture->inputs->len <= 1)
        return capture->input ? input_sha256(capture->input) : NULL;
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < capture->inputs->len; i++) {
        g_autofree char *digest = input_sha256(capture->inputs->pdata[i]);
        g_autofree char *name = g_path_get_basename(input_name(capture->inputs->pdata[i]));
        g_string_append_printf(list, "%s  %s\n", digest, name);
    }
    return sha256_text(list->str);
}

/* Where the user's limits end the capture. */
static Time time_limit(const Capture *capture)
{
    const CaptureOptions *options = &capture->options;
    Time span = options->time_limit ? options->time_limit : TIME_NEVER;
    if (options->sample_limit && capture->info.samplerate > 0) {
        SampleClock clock = sample_clock(capture->info.samplerate);
        span = MIN(span, sample_time(&clock, MIN(options->sample_limit, clock.last_sample)));
    }
    Time end;
    bool unbounded = span == TIME_NEVER || __builtin_add_overflow(capture->info.start, span, &end);
    return unbounded ? TIME_NEVER : end;
}

static void read_next(Capture *capture, Batch *batch)
{
    batch->count = 0;
    batch->horizon = capture->horizon;
    capture->status = capture->format->read(capture, batch, &capture->damage);
    if (batch->count)
        batch->horizon = MAX(batch->horizon, batch->signals[batch->count - 1].time);
    Time limit = time_limit(capture);
    if (batch->horizon >= limit) {
        while (batch->count && batch->signals[batch->count - 1].time >= limit)
            batch->count--;
        batch->horizon = limit;
        capture->status = READ_END;
    } else if (capture->status != READ_MORE && inputs_failed(capture, &capture->damage)) {
        capture->status = READ_DAMAGED;
    } else if (capture->status == READ_MORE && capture->options.stop && *capture->options.stop) {
        capture->status =
            capture->input && input_is_file(capture->input)
                ? DAMAGED(&capture->damage, "%s: interrupted before its end", capture->name)
                : READ_END;
    }
    capture->horizon = batch->horizon;
}

const GPtrArray *capture_preview(Capture *capture, size_t signals, Time span)
{
    size_t count = 0;
    Batch *last = NULL;
    for (guint i = 0; i < capture->preview->len; i++) {
        last = capture->preview->pdata[i];
        count += last->count;
    }
    while (capture->status == READ_MORE && count < signals &&
           time_seconds(capture->horizon) - time_seconds(capture->info.start) <
               time_seconds(span)) {
        Batch *next = capture->batch;
        read_next(capture, next);
        count += next->count;
        /* Packed together, so that a sparse capture does not cost a batch for each read. */
        if (!last || batch_room(last) < next->count) {
            last = g_new(Batch, 1);
            last->count = 0;
            g_ptr_array_add(capture->preview, last);
        }
        memcpy(last->signals + last->count, next->signals, next->count * sizeof(Signal));
        last->count += next->count;
        last->horizon = next->horizon;
    }
    return capture->preview;
}

ReadStatus capture_read(Capture *capture, const Batch **batch, Error *error)
{
    if (capture->replayed < capture->preview->len) {
        *batch = capture->preview->pdata[capture->replayed++];
        if (capture->replayed < capture->preview->len)
            return READ_MORE;
    } else {
        *batch = capture->batch;
        capture->batch->count = 0;
        capture->batch->horizon = capture->horizon;
        if (capture->status == READ_MORE)
            read_next(capture, capture->batch);
    }
    if (capture->status == READ_DAMAGED)
        *error = capture->damage;
    return capture->status;
}
