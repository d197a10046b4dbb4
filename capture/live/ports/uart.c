/* The settings of a UART, local or behind a terminal server. */
#include "capture/live/ports/backend.h"

#include <math.h>

/* Enough for 45 in place of 45.45, and well within what a receiver tolerates. */
static const double SPEED_TOLERANCE = 0.02;

bool uart_framing(const Framing *line, Framing *uart, Error *error)
{
    if (line->baud <= 0)
        return FAIL(error, "a serial port must be told its speed; give it with --baud");
    if (line->baud < 1 || line->baud > INT32_MAX)
        return FAIL(error, "no serial port runs at %g baud", line->baud);
    if (line->bits > 8)
        return FAIL(error, "a serial port cannot carry %d data bits; use a logic analyzer",
                    line->bits);
    *uart = line->bits ? *line : (Framing){.baud = line->baud, .bits = 8, .parity = 'N', .stop = 1};
    if (framing_word_bits(uart) <= 8) {
        uart->bits = framing_word_bits(uart);
        uart->parity = 'N';
    }
    if (uart->stop > 1)
        uart->stop = uart->bits == 5 ? 1.5 : 2;
    return true;
}

bool uart_check(const Framing *wanted, const Framing *actual, Error *error)
{
    if (fabs(actual->baud / wanted->baud - 1) > SPEED_TOLERANCE)
        return FAIL(error, "the device did not take %s baud, and runs at %s; use another adapter",
                    format_number(wanted->baud, 2).text, format_number(actual->baud, 2).text);
    if (actual->bits != wanted->bits || actual->parity != wanted->parity ||
        actual->stop < wanted->stop)
        return FAIL(error, "the device did not take the frame %s, and has %s; use another adapter",
                    framing_label(wanted).text, framing_label(actual).text);
    return true;
}

ParityBit uart_parity_bit(const Framing *uart)
{
    return uart->parity == 'N' ? PARITY_BIT_KEPT : PARITY_BIT_STRIPPED;
}
