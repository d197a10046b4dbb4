#include "support/framing.h"

#include <string.h>

const double usual_bauds[] = {
    45.45, 50,     56.88,  74.2,   75,     100,    110,    134.5,   150,     200,    300,   600,
    1200,  1800,   2400,   4800,   7200,   9600,   14400,  19200,   28800,   31250,  38400, 57600,
    76800, 115200, 230400, 250000, 460800, 500000, 921600, 1000000, 2000000, 3000000};

bool framing_parse_baud(Framing *framing, const char *text, Error *error)
{
    double baud;
    if (!parse_number(text, &baud) || baud < 0.001 || baud > 1e10)
        return FAIL(error, "'%s' is not a baud rate: give a number such as 110 or 45.45", text);
    framing->baud = baud;
    return true;
}

bool framing_parse_frame(Framing *framing, const char *text, Error *error)
{
    double stop = 0;
    bool readable = strlen(text) >= 3 && text[0] >= '5' && text[0] <= '9' &&
                    strchr("NEOMS", g_ascii_toupper(text[1])) && parse_number(text + 2, &stop);
    if (!readable || (stop != 1 && stop != 1.42 && stop != 1.5 && stop != 2))
        return FAIL(error,
                    "'%s' is not a frame: give data bits (5 to 9), parity (N, E, O, M or S) and "
                    "stop units (1, 1.42, 1.5 or 2), such as 7E2",
                    text);
    framing->bits = text[0] - '0';
    framing->parity = g_ascii_toupper(text[1]);
    framing->stop = stop;
    return true;
}

Label framing_label(const Framing *framing)
{
    Label label;
    g_snprintf(label.text, sizeof label.text, "%d%c%s", framing->bits, framing->parity,
               format_number(framing->stop, 2).text);
    return label;
}
