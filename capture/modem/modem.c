#include "capture/modem/modem.h"

#include "support/text.h"
#include "support/units.h"

#include <math.h>
#include <string.h>

#define TONES(mark, space)                                                                         \
    {                                                                                              \
        [MARK] = (mark), [SPACE] = (space)                                                         \
    }

enum { LOWEST_TONE = 200, HIGHEST_TONE = 20000, LEAST_SHIFT = 50, GREATEST_SHIFT = 2500 };

const Modem modems[MODEM_COUNT] = {
    {"bell103", "Bell 103", 2,
     .directions = {{"originate", TONES(1270, 1070), 300}, {"answer", TONES(2225, 2025), 300}}},
    {"v21", "V.21", 2,
     .directions = {{"originate", TONES(980, 1180), 300}, {"answer", TONES(1650, 1850), 300}}},
    {"bell202", "Bell 202", 1, .directions = {{"line", TONES(1200, 2200), 1200}}},
    {"v23", "V.23", 2,
     .directions = {{"forward", TONES(1300, 2100), 1200}, {"backward", TONES(390, 450), 75}}},
    {"v23-600", "V.23 mode 1", 2,
     .directions = {{"forward", TONES(1300, 1700), 600}, {"backward", TONES(390, 450), 75}}},
    {"rtty", "RTTY", 1, .directions = {{"line", TONES(1585, 1415), 0}}, .any_centre = true},
};

Modem modem_of_tones(double mark, double space)
{
    return (Modem){.direction_count = 1, .directions = {{"line", TONES(mark, space), 0}}};
}

Modem modem_of_shift(double mark, double space)
{
    static const double radio_shifts[] = {170, 425, 850};
    bool usual = false;
    for (size_t i = 0; i < G_N_ELEMENTS(radio_shifts); i++)
        usual |= fabs(fabs(mark - space) / radio_shifts[i] - 1) < 0.08;
    for (const Modem *modem = modems; usual && modem < modems + MODEM_COUNT; modem++)
        if (modem->any_centre)
            return *modem;
    return modem_of_tones(mark, space);
}

static bool parse_tones(Modem *modem, const char *text, Error *error)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 2);
    double mark, space;
    if (!parse_rate(g_strstrip(parts[0]), &mark) || !parse_rate(g_strstrip(parts[1]), &space))
        return FAIL(error, "modem '%s': write MARK/SPACE in hertz, as in 2125/2295", text);
    if (fmin(mark, space) < LOWEST_TONE || fmax(mark, space) > HIGHEST_TONE ||
        fabs(mark - space) < LEAST_SHIFT || fabs(mark - space) > GREATEST_SHIFT)
        return FAIL(error, "modem '%s': the tones must be from %d to %d Hz, and %d to %d Hz apart",
                    text, LOWEST_TONE, HIGHEST_TONE, LEAST_SHIFT, GREATEST_SHIFT);
    *modem = modem_of_tones(mark, space);
    return true;
}

bool modem_parse(Modem *modem, const char *text, Error *error)
{
    if (strchr(text, '/'))
        return parse_tones(modem, text, error);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (const Modem *row = modems; row < modems + MODEM_COUNT; row++) {
        g_ptr_array_add(known, (void *)row->name);
        if (!g_ascii_strcasecmp(text, row->name) || !g_ascii_strcasecmp(text, row->title)) {
            *modem = *row;
            return true;
        }
    }
    *modem = (Modem){.name = NO_MODEM};
    g_autofree char *list = text_list(known);
    return !g_ascii_strcasecmp(text, NO_MODEM) ||
           FAIL(error, "no modem '%s'; give one of %s, MARK/SPACE in hertz, or " NO_MODEM, text,
                list);
}

double modem_clearance(const Modem *modem, int direction)
{
    if (modem->direction_count < 2)
        return INFINITY;
    double centre = tones_centre(modem->directions[direction].hertz);
    const double *other = modem->directions[!direction].hertz;
    return fmin(fabs(other[MARK] - centre), fabs(other[SPACE] - centre));
}

double modem_least_samplerate(const Modem *modem)
{
    double highest = 0;
    for (const Direction *way = modem->directions; way < modem->directions + modem->direction_count;
         way++)
        highest = fmax(highest, fmax(way->hertz[MARK], way->hertz[SPACE]) + 100 + way->baud / 3);
    return 2 * highest;
}
