/* Terminal colours. A Palette is static; the plain one has empty strings. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *good, *bad, *doubtful, *faint, *strong, *first_side, *second_side, *reset;
} Palette;

static inline const Palette *palette_for(bool colour)
{
    static const Palette plain = {"", "", "", "", "", "", "", ""};
    static const Palette ansi = {"\33[32m", "\33[1;31m", "\33[33m", "\33[2m",
                                 "\33[1m",  "\33[36m",   "\33[35m", "\33[0m"};
    return colour ? &ansi : &plain;
}
