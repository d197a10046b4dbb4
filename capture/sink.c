#include "capture/sink.h"

#include "support/text.h"

#include <errno.h>

const SinkFormat *sink_format_for(const char *path, Error *error)
{
    g_autoptr(GPtrArray) extensions = g_ptr_array_new();
    for (const SinkFormat *const *format = sink_formats; *format; format++) {
        if (path_has_extension(path, (*format)->extension))
            return *format;
        g_ptr_array_add(extensions, (void *)(*format)->extension);
    }
    g_autofree char *list = text_list(extensions);
    error_set(error, "%s: the name does not tell which format to write; end it in one of %s", path,
              list);
    return NULL;
}

Sink *sink_open(const char *path, const CaptureInfo *info, double samplerate, Error *error)
{
    const SinkFormat *format = sink_format_for(path, error);
    if (!format)
        return NULL;
    g_autoptr(Sink) sink = g_new(Sink, 1);
    *sink =
        (Sink){.format = format, .info = info, .samplerate = samplerate, .horizon = info->start};
    if (!output_open(&sink->output, path, error) || !format->open(sink, error))
        return NULL;
    return g_steal_pointer(&sink);
}

bool sink_write(Sink *sink, const Batch *batch, Error *error)
{
    sink->horizon = batch->horizon;
    if (!sink->format->write(sink, batch, error))
        return false;
    return !ferror(sink->output.stream) ||
           FAIL(error, "%s: cannot write: %s", sink->output.path, g_strerror(errno));
}

bool sink_finish(Sink *sink, Error *error)
{
    return sink->format->finish(sink, sink->horizon, error) && output_commit(&sink->output, error);
}

void sink_close(Sink *sink)
{
    if (!sink)
        return;
    if (sink->state)
        sink->format->close(sink);
    output_discard(&sink->output);
    g_free(sink);
}
