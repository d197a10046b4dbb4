/* How Saleae's Logic spells a character in each of its radixes. Nothing here allocates. */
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
