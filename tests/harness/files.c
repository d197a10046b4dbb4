#include "harness/files.h"

#include "capture/containers/zip_writer.h"

static void read_signals(Capture *capture, Reading *reading)
{
    Time now = reading->info.start;
    bool ordered = true;
    while (reading->status == READ_MORE) {
        const Batch *batch;
        reading->status = capture_read(capture, &batch, &reading->error);
        for (size_t i = 0; i < batch->count; i++) {
            ordered &= batch->signals[i].time >= now;
            now = batch->signals[i].time;
        }
        ordered &= batch->horizon >= now;
        now = reading->end = batch->horizon;
        g_array_append_vals(reading->signals, batch->signals, (guint)batch->count);
    }
    EXPECT(ordered, "%s: signals are out of order", capture_name(capture));
}

Reading read_capture(const char *path, const CaptureOptions *options)
{
    Reading reading = {.names = g_string_new(NULL),
                       .notes = g_string_new(NULL),
                       .signals = g_array_new(FALSE, FALSE, sizeof(Signal))};
    g_autoptr(Capture) capture =
        capture_open(path, options ? options : &(CaptureOptions){0}, &reading.error);
    if (!capture)
        return reading;
    reading.opened = true;
    reading.error = (Error){""};
    reading.info = *capture_info(capture);
    for (size_t i = 0; i < reading.info.channel_count; i++) {
        const Channel *channel = &reading.info.channels[i];
        g_string_append_printf(reading.names, "%s%s%s%s", i ? " " : "", channel->name,
                               channel->alias ? "=" : "", channel->alias ? channel->alias : "");
        reading.baud = i ? reading.baud : channel->framing.baud;
        capture_select(capture, (int)i, true);
    }
    reading.info.channels = NULL;
    read_signals(capture, &reading);
    reading.suspect_from = capture_suspect_from(capture);
    for (guint i = 0; i < capture_notes(capture)->len; i++)
        g_string_append_printf(reading.notes, "%s\n", (char *)capture_notes(capture)->pdata[i]);
    return reading;
}

Reading read_text(const char *text, const CaptureOptions *options)
{
    g_autoptr(GString) bytes = g_string_new(text);
    write_bytes("t.csv", bytes);
    return read_capture("t.csv", options);
}

void reading_clear(Reading *reading)
{
    g_string_free(reading->names, TRUE);
    g_string_free(reading->notes, TRUE);
    g_array_unref(reading->signals);
}

void expect_signals(const Reading *reading, int channel, const char *wanted, const char *file,
                    unsigned line)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < reading->signals->len; i++) {
        const Signal *signal = &g_array_index(reading->signals, Signal, i);
        if (signal->channel != channel)
            continue;
        g_string_append_printf(text, "%s%s:", text->len ? " " : "",
                               format_number((double)signal->time / MICROSECOND, 2).text);
        if (signal->kind == SIGNAL_BYTE)
            g_string_append_printf(text, "%02X%s%s", signal->value,
                                   signal->flags & BYTE_PARITY_ERROR ? "p" : "",
                                   signal->flags & BYTE_FRAMING_ERROR ? "f" : "");
        else if (signal->kind == SIGNAL_LEVEL)
            g_string_append(text, signal->value ? "H" : "L");
        else
            g_string_append(text, signal->kind == SIGNAL_LOST ? "?" : "BREAK");
    }
    harness_expect(!strcmp(text->str, wanted), file, line, "signals \"%.300s\", not \"%s\" %s",
                   text->str, wanted, reading->error.text);
}

void expect_output(const char *wanted, Run result, const char *file, unsigned line)
{
    harness_expect(result.status == 0 && !strcmp(result.out, wanted), file, line,
                   "exit %d and \"%.300s\", not \"%s\"\n%s", result.status, result.out, wanted,
                   result.err);
    run_clear(&result);
}

int line_level(const char *text, double units)
{
    if (units < 0 || units >= 10.0 * (double)strlen(text))
        return 1;
    size_t unit = (size_t)units;
    return (0x200 | (uint8_t)text[unit / 10] << 1) >> unit % 10 & 1;
}

void put_integer(GString *bytes, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        g_string_append_c(bytes, (char)(value >> 8 * i));
}

void put_double(GString *bytes, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_integer(bytes, bits, sizeof bits);
}

void put_float(GString *bytes, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_integer(bytes, bits, sizeof bits);
}

void write_bytes(const char *path, const GString *bytes)
{
    FILE *stream = fopen(path, "wb");
    bool written = stream && fwrite(bytes->str, 1, bytes->len, stream) == bytes->len;
    if (!stream || fclose(stream) != 0 || !written)
        EXPECT(false, "cannot write %s", path);
}

void write_zip(const char *path, ...)
{
    FILE *stream = fopen(path, "wb");
    ZipWriter *writer = zip_writer_new(stream);
    va_list members;
    va_start(members, path);
    for (const char *name; (name = va_arg(members, const char *));) {
        const GString *content = va_arg(members, const GString *);
        zip_writer_add(writer, name, (Span){content->str, content->len});
    }
    va_end(members);
    zip_writer_finish(writer);
    zip_writer_free(writer);
    EXPECT(fclose(stream) == 0, "cannot write %s", path);
}
