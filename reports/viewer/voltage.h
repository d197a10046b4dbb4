/* Adds an analog source's samples to the page: all of a short stretch, and otherwise those around
 * its findings and faulty characters. Where those are is known only at the end, so it reads the
 * file again. If it cannot, the page says why. */
#pragma once

#include "reports/viewer/contents.h"

/* `source` and `options` are those that the capture was opened with. */
void voltage_gather(Contents *contents, const char *source, const CaptureOptions *options);
