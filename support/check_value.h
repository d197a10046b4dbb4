/* Check values over a run of characters: any CRC of up to 32 bits, sums and XOR. Plain values; the
 * parser explains itself in `error`. */
#pragma once

#include "support/error.h"

#include <stdint.h>

typedef enum { CHECK_CRC, CHECK_SUM, CHECK_XOR } CheckKind;

typedef struct {
    char name[16];
    CheckKind kind;
    int width; /* bits */
    uint32_t polynomial, preset, final_xor;
    bool reflected_in, reflected_out;
    bool carry;   /* out of a sum is added back in */
    bool negated; /* two's complement */
    /* How it is filled in: which characters it leaves out at each end, and how it is written. */
    uint32_t skip_first, skip_last;
    bool low_first, hex;
    uint32_t table[256];
} CheckValue;

/* `text` is such as "crc16 poly=0x8005 init=0xFFFF reflected low-first". */
bool check_value_parse(CheckValue *check, const char *name, const char *text, Error *error);

uint32_t check_value_of(const CheckValue *check, const uint16_t *characters, size_t count);

enum { CHECK_CHARACTERS_LIMIT = 8 };

/* The characters that are sent for it after these. Returns how many. */
int check_value_fill(const CheckValue *check, const uint16_t *characters, size_t count,
                     uint16_t filled[CHECK_CHARACTERS_LIMIT]);
