/* Recognises a line that falls to space between its messages, as an RS-485 pair does when no one
 * drives it and nothing biases it. Such a space is idle, and no BREAK. Nothing here fails. */
#pragma once

#include "capture/signals.h"

/* `preview` is what capture_preview returned. */
bool rests_at_space(const CaptureInfo *info, const GPtrArray *preview, int channel,
                    const Framing *framing);
