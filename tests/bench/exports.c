#include "exports.h"

#include "capture/capture.h"
#include "process.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    uint64_t count; /* of the levels before this one */
    Time last;      /* when the last of those began */
    unsigned level; /* and what it was */
} Export;

/* It is also given the capture's end, as the last level again. */
typedef void LevelWriter(const Export *export, Time time, unsigned level);

static Export export_levels(const char *session, FILE *stream, LevelWriter *write_level)
{
    Error error;
    g_autoptr(Capture) capture = capture_open(session, &(CaptureOptions){0}, &error);
    demand(capture != NULL, error.text);
    capture_select(capture, 0, true);
    Export export = {.stream = stream};
    const Batch *batch;
    ReadStatus status;
    do {
        status = capture_read(capture, &batch, &error);
        demand(status != READ_DAMAGED, error.text);
        for (size_t i = 0; i < batch->count; i++) {
            const Signal *signal = &batch->signals[i];
            write_level(&export, signal->time, signal->value);
            export = (Export){stream, export.count + 1, signal->time, signal->value};
        }
    } while (status == READ_MORE);
    write_level(&export, batch->horizon, export.level);
    export.last = batch->horizon;
    return export;
}

static void write_row(const Export *export, Time time, unsigned level)
{
    fprintf(export->stream, "%.9f,%u\n", time_seconds(time), level);
}

void export_csv(const char *session, const char *path)
{
    FILE *stream = create_file(path);
    fputs("Time [s],CH0\n", stream);
    export_levels(session, stream, write_row);
    fclose(stream);
}

static void write_edge_time(const Export *export, Time time, unsigned level)
{
    if (export->count && level != export->level)
        fwrite(&(double){time_seconds(time)}, sizeof(double), 1, export->stream);
}

void export_logic2(const char *session, const char *path)
{
    struct __attribute__((packed)) {
        char magic[8];
        uint32_t version, type, first_level;
        double begin, end;
        uint64_t edges;
    } header = {.magic = {'<', 'S', 'A', 'L', 'E', 'A', 'E', '>'}};
    FILE *stream = create_file(path);
    fseek(stream, sizeof header, SEEK_SET);
    Export export = export_levels(session, stream, write_edge_time);
    header.edges = export.count - 1;
    header.first_level = export.level ^ header.edges % 2;
    header.end = time_seconds(export.last);
    rewind(stream);
    fwrite(&header, sizeof header, 1, stream);
    fclose(stream);
}

static void write_samples(const Export *export, Time time, unsigned level)
{
    (void)level;
    for (Time at = export->last; at < time; at += MICROSECOND)
        putc_unlocked((int)export->level, export->stream);
}

void export_raw(const char *session, const char *path)
{
    FILE *stream = create_file(path);
    export_levels(session, stream, write_samples);
    fclose(stream);
}
