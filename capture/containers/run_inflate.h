/* Reads a deflate stream (RFC 1951) as runs. An idle line is one match, repeated, and is counted
 * without being written. Any input is safe. */
#pragma once

#include "capture/containers/runs.h"

/* This many bytes after the stream may be read; their values do not matter. */
enum { RUN_INFLATE_PADDING = 16 };

/* Adds to `runs`, which has just been begun. False if the stream is damaged, is not of exactly
 * `size` bytes, or takes too many runs; it does not say which, as an ordinary reader can. */
bool run_inflate(const uint8_t *packed, size_t packed_size, uint32_t size, Runs *runs);
