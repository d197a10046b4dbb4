#include "support/error.h"

void error_set(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void error_prefix(Error *error, const char *format, ...)
{
    Error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    g_strlcat(error->text, cause.text, sizeof error->text);
}
