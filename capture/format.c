/* What every format may tell its Capture. */
#include "capture/format.h"

#include <math.h>

enum { NOTE_LIMIT = 32 };

void capture_set_samplerate(Capture *capture, double hertz)
{
    capture->info.samplerate = hertz;
    capture->info.uncertainty = (Time)ceil((double)SECOND / hertz);
}

void capture_note(Capture *capture, const char *format, ...)
{
    if (capture->notes->len >= NOTE_LIMIT)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(capture->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}
