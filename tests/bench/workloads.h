/* Makes the benchmark's synthetic captures in the working directory, from a fixed seed. */
#pragma once

#include <stddef.h>

/* NAME.sr at 1 MHz, of random text sent back to back on TX; NAME.txt is that text. sigrok-cli
 * writes the file, so it is packed as real ones are. */
void make_text_line(const char *name, const char *framing, size_t characters);

/* NAME.vcd, in which an 85A switcher polls, picks up and delivers. Returns its characters. */
size_t make_dialogue(const char *name, size_t rounds);
