/* Numbers as they were written. Unlike strtod this keeps a time exact to the picosecond, and tells
 * how finely it was rounded. Nothing here allocates. */
#pragma once

#include "support/text.h"
#include "support/units.h"

enum { DECIMAL_FIGURES = 18 };

typedef struct {
    int64_t digits;
    int place;   /* the number is digits × 10^place */
    int figures; /* significant ones, at most DECIMAL_FIGURES */
} Decimal;

/* With a point or a comma, and perhaps an exponent. False unless that is all of `text`. */
bool decimal_parse(Span text, Decimal *number);

double decimal_value(Decimal number);

/* The nearest integer to the number × 10^`shift`. False if that is too large. */
bool decimal_scale(Decimal number, int shift, int64_t *integer);
