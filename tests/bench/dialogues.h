/* Makes the benchmark's synthetic dialogues as VCD files, from a fixed seed. Each function returns
 * how many characters it sent. */
#pragma once

#include <stddef.h>

/* An 85A switcher polls, picks up and delivers, at 110 7E2. */
size_t make_85a_dialogue(const char *path, size_t rounds);

/* A Modbus RTU master reads and writes registers, at 19200 8E1. */
size_t make_modbus_dialogue(const char *path, size_t rounds);
