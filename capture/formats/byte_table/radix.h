/* How Saleae's Logic and DSView write a character in each of their radixes. Nothing here allocates.
 */
#pragma once

#include "support/text.h"

typedef enum {
    RADIX_EITHER,  /* a lone digit: a decimal number, or that digit's own character */
    RADIX_DECIMAL, /* 65 */
    RADIX_ASCII,   /* A, '200', \r, COMMA */
    RADIX_MARKED,  /* 0x41, 0b0100 0001, A (0x41) */
} Radix;

typedef struct {
    Radix radix;
    unsigned value;  /* of a lone digit, as a number */
    unsigned flags;  /* BYTE_PARITY_ERROR and BYTE_FRAMING_ERROR, from a remark in brackets */
    bool open_ended; /* more digits could have followed */
} Numeral;

/* False if the cell is not a character of up to nine bits. */
bool numeral_parse(Span cell, Numeral *numeral);

/* The flags that a remark such as "framing error & parity error" names. */
unsigned remark_faults(Span remark);

/* Whether the text holds the word, in any letter case. */
bool mentions(Span text, const char *word);

/* DSView marks no radix: "A" or "[0D]", "41", "65", "101", "01000001". These are bits, the
 * likeliest lowest. */
enum {
    BARE_ASCII = 1,
    BARE_HEX = 2,
    BARE_DECIMAL = 4,
    BARE_OCTAL = 8,
    BARE_WIDE_HEX = 16,
    BARE_BINARY = 32,
    EVERY_BARE_RADIX = 63
};

/* False if the cell is not a character in that one radix. */
bool bare_parse(Span cell, unsigned radix, unsigned *value);

/* All in which it is one. */
unsigned bare_radixes(Span cell);

const char *bare_radix_name(unsigned radix);
