#include "capture/formats/csv/decimal.h"

#include <math.h>

static const int64_t powers[DECIMAL_FIGURES + 1] = {1,
                                                    10,
                                                    100,
                                                    1000,
                                                    10000,
                                                    100000,
                                                    1000000,
                                                    10000000,
                                                    100000000,
                                                    1000000000,
                                                    10000000000,
                                                    100000000000,
                                                    1000000000000,
                                                    10000000000000,
                                                    100000000000000,
                                                    1000000000000000,
                                                    10000000000000000,
                                                    100000000000000000,
                                                    1000000000000000000};

static inline bool is_digit(const char *at, const char *end)
{
    return at < end && (unsigned)(*at - '0') < 10;
}

static inline bool take_sign(const char **at, const char *end)
{
    bool negative = *at < end && **at == '-';
    *at += negative || (*at < end && **at == '+');
    return negative;
}

/* Digits past DECIMAL_FIGURES are dropped. */
static inline const char *take_digits(const char *at, const char *end, bool fraction,
                                      Decimal *number)
{
    for (; is_digit(at, end); at++) {
        if (number->figures < DECIMAL_FIGURES) {
            number->digits = 10 * number->digits + (*at - '0');
            number->figures += number->digits != 0;
            number->place -= fraction;
        } else {
            number->place += !fraction;
        }
    }
    return at;
}

bool decimal_parse(Span text, Decimal *number)
{
    const char *at = text.data, *end = at + text.size;
    Decimal read = {0};
    bool negative = take_sign(&at, end), some = is_digit(at, end);
    at = take_digits(at, end, false, &read);
    if (at < end && (*at == '.' || *at == ',')) {
        some |= is_digit(++at, end);
        at = take_digits(at, end, true, &read);
    }
    if (at < end && (*at == 'e' || *at == 'E')) {
        at++;
        bool down = take_sign(&at, end);
        int exponent = 0;
        for (some &= is_digit(at, end); is_digit(at, end) && exponent < 1000; at++)
            exponent = 10 * exponent + (*at - '0');
        read.place += down ? -exponent : exponent;
    }
    read.digits = negative ? -read.digits : read.digits;
    *number = read;
    return some && at == end;
}

double decimal_value(Decimal number)
{
    if (number.place <= 0 && number.place >= -DECIMAL_FIGURES)
        return (double)number.digits / (double)powers[-number.place];
    return (double)number.digits * pow(10, CLAMP(number.place, -280, 280));
}

bool decimal_scale(Decimal number, int shift, int64_t *integer)
{
    int place = number.place + shift;
    *integer = 0;
    if (!number.digits || place < -DECIMAL_FIGURES)
        return true;
    if (place >= 0)
        return place <= DECIMAL_FIGURES &&
               !__builtin_mul_overflow(number.digits, powers[place], integer);
    int64_t half = powers[-place] / 2;
    *integer = (number.digits + (number.digits < 0 ? -half : half)) / powers[-place];
    return true;
}
