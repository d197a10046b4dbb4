/* Deflate's prefix codes (RFC 1951, 3.2.2). Plain data. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HUFFMAN_SYMBOLS = 288, HUFFMAN_LONGEST = 15, HUFFMAN_QUICK_BITS = 8 };

typedef struct {
    uint16_t symbol;
    uint16_t length; /* in bits; 0 if no code matches */
} Code;

typedef struct {
    Code quick[1 << HUFFMAN_QUICK_BITS]; /* by the next bits, for codes no longer than that */
    uint16_t counts[HUFFMAN_LONGEST + 1];
    uint16_t symbols[HUFFMAN_SYMBOLS]; /* in the order of their codes */
} Huffman;

/* From each symbol's length, or 0 for one that has no code. False unless the codes are complete,
 * or are a single bit or nothing, as a block's distances may be. */
bool huffman_build(Huffman *huffman, const uint8_t *lengths, size_t count);

Code huffman_search(const Huffman *huffman, uint64_t bits);

/* The code at the low end of `bits`. */
static inline Code huffman_decode(const Huffman *huffman, uint64_t bits)
{
    Code code = huffman->quick[bits % (1 << HUFFMAN_QUICK_BITS)];
    return code.length ? code : huffman_search(huffman, bits);
}
