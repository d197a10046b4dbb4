/* Makes the benchmark's synthetic sigrok sessions in the working directory, from a fixed seed. */
#pragma once

#include <stddef.h>

/* NAME.sr at 1 MHz, of random text sent back to back on CH0; NAME.txt is that text. sigrok-cli
 * writes the file, so it is packed as real ones are. */
void make_text_line(const char *name, const char *framing, size_t characters);

/* The same for ten seconds of two-byte samples at 200 MHz, with a few bursts at 9600 8N1. */
void make_fast_capture(const char *name);

/* A session with another's samples, `times` over. */
void repeat_session(const char *from, const char *to, unsigned times);
