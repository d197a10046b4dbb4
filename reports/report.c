#include "reports/report.h"

#include "support/output.h"

#include <time.h>

typedef struct {
    const char *extension;
    bool (*write)(const Report *report, FILE *stream, Error *error);
} ReportFormat;

static const ReportFormat formats[] = {
    {".json", write_json}, {".xml", write_junit}, {".html", write_html},
    {".pdf", write_pdf},   {".txt", write_text},
};

static const ReportFormat *format_for(const char *path, Error *error)
{
    g_autoptr(GPtrArray) extensions = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (path_has_extension(path, formats[i].extension))
            return &formats[i];
        g_ptr_array_add(extensions, (void *)formats[i].extension);
    }
    g_autofree char *list = text_list(extensions);
    error_set(error, "%s: the name does not tell which report to write; end it in one of %s", path,
              list);
    return NULL;
}

bool report_can_save(const char *path, Error *error)
{
    return format_for(path, error) && output_possible(path, error);
}

bool report_save(const Report *report, const char *path, Error *error)
{
    const ReportFormat *format = format_for(path, error);
    Output output;
    if (!format || !output_open(&output, path, error))
        return false;
    if (format->write(report, output.stream, error))
        return output_commit(&output, error);
    error_prefix(error, "%s: ", path);
    output_discard(&output);
    return false;
}

int64_t report_time(void)
{
    const char *fixed = g_getenv("SOURCE_DATE_EPOCH");
    const gint64 year_9999 = 253370764800;
    gint64 seconds;
    return fixed && g_ascii_string_to_signed(fixed, 10, 0, year_9999, &seconds, NULL)
               ? seconds
               : g_get_real_time() / G_USEC_PER_SEC;
}
