#include "decoders/baudot.h"

enum { CODES = 1 << BAUDOT_BITS, SPACE_CODE = 0x04, NOTHING = '~' };

/* By code, with the first unit that is sent as the lowest bit. \5 is "Who are you?". */
static const char letters[CODES + 1] = "\0E\nA SIU\rDRJNFCKTZLWHYPQOBG~MXV~";
static const char ita2_figures[CODES + 1] = "\0003\n- '87\r\0054\a,~:(5+)2~6019?~~./=~";
static const char us_figures[CODES + 1] = "\0003\n- \a87\r$4',!:(5\")2#6019?&~./;~";

bool baudot_parse_figures(Baudot *baudot, const char *text, Error *error)
{
    baudot->us_figures = !g_ascii_strcasecmp(text, "us");
    return baudot->us_figures || !g_ascii_strcasecmp(text, "ita2") ||
           FAIL(error, "--figures: '%s' is neither ita2 nor us", text);
}

unsigned baudot_read(Baudot *baudot, unsigned code)
{
    if (code == BAUDOT_FIGS || code == BAUDOT_LTRS ||
        (code == SPACE_CODE && baudot->unshift_on_space))
        baudot->in_figures = code == BAUDOT_FIGS;
    const char *row = !baudot->in_figures  ? letters
                      : baudot->us_figures ? us_figures
                                           : ita2_figures;
    return row[code % CODES] == NOTHING ? BAUDOT_UNPRINTED + code : (unsigned)row[code % CODES];
}

Names *baudot_names(void)
{
    Names *names = names_new();
    for (unsigned code = 0; code < CODES; code++)
        if (ita2_figures[code] == NOTHING && letters[code] != NOTHING)
            names_set(names, (char[]){'F', 'I', 'G', '-', letters[code], '\0'},
                      BAUDOT_UNPRINTED + code);
    names_set(names, "LTRS", BAUDOT_UNPRINTED + BAUDOT_LTRS);
    names_set(names, "FIGS", BAUDOT_UNPRINTED + BAUDOT_FIGS);
    names_set(names, "BLANK", '\0');
    names_set(names, "WRU", '\5');
    names_set(names, "BELL", '\a');
    return names;
}
