#include "decoders/baudot.h"

#include <string.h>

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

static int code_in(const char *row, unsigned character)
{
    const char *found = character == NOTHING ? NULL : memchr(row, (int)character, CODES);
    return found ? (int)(found - row) : -1;
}

int baudot_write(unsigned character, unsigned *shift, unsigned codes[2])
{
    if (character >= BAUDOT_UNPRINTED + CODES)
        return 0;
    character = (unsigned char)g_ascii_toupper((char)character);
    int letter = code_in(letters, character), figure = code_in(ita2_figures, character);
    if (figure < 0)
        figure = character >= BAUDOT_UNPRINTED ? (int)character - BAUDOT_UNPRINTED
                                               : code_in(us_figures, character);
    if (letter < 0 && figure < 0)
        return 0;
    unsigned code = (unsigned)MAX(letter, figure), due = letter >= 0 ? BAUDOT_LTRS : BAUDOT_FIGS;
    bool is_shift = code == BAUDOT_LTRS || code == BAUDOT_FIGS;
    int count = 0;
    if (letter != figure && !is_shift && *shift != due)
        *shift = codes[count++] = due;
    /* Some machines return to letters on a space, and others do not. */
    if (is_shift || (code == SPACE_CODE && *shift == BAUDOT_FIGS))
        *shift = is_shift ? code : 0;
    codes[count++] = code;
    return count;
}

static Names *baudot_names(void)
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

void baudot_hide_ascii(Names *names)
{
    for (unsigned code = 0; code < CODES; code++) {
        char hex[8];
        g_snprintf(hex, sizeof hex, "0x%02X", code);
        if (!strcmp(names_label(names, code).text, names_label(NULL, code).text))
            names_set(names, hex, code);
    }
}

static void *make_names(void *unused G_GNUC_UNUSED)
{
    return baudot_names();
}

const Names *baudot_shared_names(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, make_names, NULL);
}
