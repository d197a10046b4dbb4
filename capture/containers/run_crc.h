/* ZIP's CRC-32 of bytes that are held as runs, in a few steps for each run however long it is.
 * It cannot fail, and is safe from any thread. */
#pragma once

#include "capture/containers/runs.h"

bool runs_have_crc(const Runs *runs, uint32_t crc);
