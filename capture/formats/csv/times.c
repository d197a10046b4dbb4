#include "capture/formats/csv/times.h"

#include "capture/formats/csv/cells.h"

#include <string.h>

int times_unit(Span name)
{
    static const char *const names[] = {"ps|picoseconds", "ns|nanoseconds",
                                        "us|µs|μs|\xB5s|microseconds|micros",
                                        "ms|milliseconds|millis", "s|sec|secs|second|seconds"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (cell_is(name, names[i]))
            return 3 * (int)i;
    return UNIT_UNSTATED;
}

/* 2024-07-06T21:54:02.105977600+00:00. GLib would keep only microseconds of the fraction. */
static bool parse_date(Span cell, int64_t *seconds, Decimal *fraction)
{
    enum { WHOLE = sizeof "2024-07-06T21:54:02" - 1 };
    char text[64] = "";
    if (cell.size < WHOLE || cell.size >= sizeof text || cell.data[4] != '-')
        return false;
    memcpy(text, cell.data, cell.size);
    size_t size = strspn(text + WHOLE, ".," G_CSET_DIGITS);
    *fraction = (Decimal){0};
    if (size &&
        (g_ascii_isdigit(text[WHOLE]) || !decimal_parse((Span){text + WHOLE, size}, fraction)))
        return false;
    memmove(text + WHOLE, text + WHOLE + size, sizeof text - WHOLE - size);
    for (char *c = text; *c; c++)
        *c = g_ascii_toupper(*c);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) date = g_date_time_new_from_iso8601(text, utc);
    if (date)
        *seconds = g_date_time_to_unix(date);
    return date != NULL;
}

bool times_accepts(Span cell)
{
    Decimal number;
    int64_t seconds;
    return decimal_parse(cell, &number) || parse_date(cell, &seconds, &number);
}

static void note_rounding(Times *times, Decimal number, int unit)
{
    int place = number.place + unit;
    times->fractional |= number.place < 0;
    times->finest = times->started ? MIN(times->finest, place) : place;
    if (number.figures > times->figures ||
        (number.figures == times->figures && place > times->coarsest)) {
        times->figures = number.figures;
        times->coarsest = place;
    }
}

static bool read_date(Times *times, Span cell, Time *time)
{
    Decimal fraction;
    int64_t seconds;
    if (!parse_date(cell, &seconds, &fraction) || !decimal_scale(fraction, UNIT_SECONDS, time))
        return false;
    if (!times->started)
        times->epoch = seconds;
    times->dated = true;
    fraction.figures = 0; /* they do not limit a fraction */
    note_rounding(times, fraction, UNIT_SECONDS);
    seconds -= times->epoch;
    *time = ABS(seconds) <= TIME_LIMIT / SECOND ? *time + seconds * SECOND : TIME_NEVER;
    return true;
}

bool times_advance(Times *times, Span cell, Error *error)
{
    Decimal number;
    Time time;
    if (!times->dated && decimal_parse(cell, &number)) {
        number.digits = times->falling ? -number.digits : number.digits;
        if (!decimal_scale(number, times->unit, &time))
            time = TIME_NEVER;
        note_rounding(times, number, times->unit);
    } else if ((times->started && !times->dated) || !read_date(times, cell, &time)) {
        return FAIL(error, "'%s' is not a time like those before it; correct or delete the row",
                    cell_label(cell).text);
    }
    if (time < TIME_EARLIEST || time > TIME_LIMIT)
        return FAIL(error,
                    "the time %s is outside the limits of -1 and 100 days; count from the "
                    "capture's start, and name the unit, as in 'Time [us]'",
                    cell_label(cell).text);
    if (times->started && time < times->now)
        return FAIL(error, "time runs backwards, to %s; sort the rows, or export the file again",
                    cell_label(cell).text);
    times->started = true;
    times->now = time;
    return true;
}

Time times_resolution(const Times *times)
{
    /* Times rounded to so many figures grow coarser as they grow. Very few figures only mean that
     * zeros were left off. */
    int place = times->figures >= 4 ? times->coarsest : times->finest;
    Time resolution;
    decimal_scale((Decimal){.digits = 1}, CLAMP(place, 0, UNIT_SECONDS + 4), &resolution);
    return resolution;
}
