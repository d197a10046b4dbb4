#include "support/units.h"

#include <glib.h>
#include <math.h>
#include <string.h>

SampleClock sample_clock(double hertz)
{
    /* In microhertz, so that the rates people use divide exactly. */
    Wide rate = (Wide)llround(hertz * 1e6);
    Wide span = (Wide)SECOND * 1000000;
    SampleClock clock = {.whole = (uint64_t)(span / rate)};
    /* Rounded up: a time that is a whole number of picoseconds must not come out one short. */
    clock.fraction = (uint64_t)((((span % rate) << 64) + rate - 1) / rate);
    clock.last_sample = (uint64_t)((Wide)TIME_LIMIT * rate / span);
    return clock;
}

uint64_t sample_at(const SampleClock *clock, Time time)
{
    Wide period = (Wide)clock->whole << 64 | clock->fraction;
    return (uint64_t)((((Wide)time << 64) + period - 1) / period);
}

bool time_from_seconds(double seconds, Time *time)
{
    if (!(fabs(seconds) <= time_seconds(TIME_LIMIT)))
        return false;
    *time = llround(seconds * (double)SECOND);
    return true;
}

/* Reads the number that `text` starts with, and returns what follows it, or NULL. */
static const char *leading_number(const char *text, double *value)
{
    char digits[48];
    size_t length = strspn(text, "+-0123456789.,eE");
    if (length == 0 || length >= sizeof digits)
        return NULL;
    g_strlcpy(digits, text, length + 1);
    char *comma = strchr(digits, ',');
    /* "1,200" may be a thousands separator, so it is neither. */
    if (comma && strspn(comma + 1, "0123456789") == 3 && digits[0] != '0')
        return NULL;
    if (comma)
        *comma = '.';
    char *end;
    *value = g_ascii_strtod(digits, &end);
    if (end == digits || !isfinite(*value))
        return NULL;
    text += end - digits;
    return text + strspn(text, " ");
}

bool parse_number(const char *text, double *value)
{
    const char *rest = leading_number(text, value);
    return rest && !*rest;
}

Time time_unit(const char *name)
{
    static const struct {
        const char *name;
        Time size;
    } units[] = {{"ps", 1},           {"ns", NANOSECOND},   {"us", MICROSECOND},
                 {"µs", MICROSECOND}, {"ms", MILLISECOND},  {"s", SECOND},
                 {"sec", SECOND},     {"min", 60 * SECOND}, {"h", 3600 * SECOND}};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
        if (!g_ascii_strcasecmp(name, units[i].name))
            return units[i].size;
    return 0;
}

bool parse_duration(const char *text, Time *time)
{
    double value;
    const char *unit = leading_number(text, &value);
    if (!unit || !time_unit(unit))
        return false;
    value *= (double)time_unit(unit);
    if (fabs(value) > (double)DAY)
        return false;
    *time = llround(value);
    return true;
}

bool parse_rate(const char *text, double *hertz)
{
    const char *unit = leading_number(text, hertz);
    if (!unit)
        return false;
    const char *prefixes = "kmg";
    const char *prefix = *unit ? strchr(prefixes, g_ascii_tolower(*unit)) : NULL;
    if (prefix) {
        *hertz *= pow(1000, (double)(prefix - prefixes + 1));
        unit++;
    }
    return (!*unit || !g_ascii_strcasecmp(unit, "hz")) && *hertz >= 1e-3 && *hertz <= 1e12;
}

Label format_number(double value, int decimals)
{
    Label label;
    g_snprintf(label.text, sizeof label.text, "%.*f", decimals, value);
    if (strchr(label.text, '.')) {
        char *end = label.text + strlen(label.text);
        while (end[-1] == '0')
            end--;
        end[end[-1] == '.' ? -1 : 0] = '\0';
    }
    if (!strcmp(label.text, "-0"))
        g_strlcpy(label.text, "0", sizeof label.text);
    return label;
}

/* Writes `value` in the largest of four units, each a thousand of the last, that it fills. */
static Label format_scaled(double value, const char *const units[4], int decimals)
{
    int unit = 0;
    for (; unit < 3 && fabs(value) >= 1000; unit++)
        value /= 1000;
    Label label = format_number(value, decimals);
    g_strlcat(label.text, units[unit], sizeof label.text);
    return label;
}

Label format_duration(double picoseconds)
{
    static const char *const units[] = {" ns", " µs", " ms", " s"};
    return picoseconds == 0 ? (Label){"0 ms"} : format_scaled(picoseconds / 1000, units, 3);
}

Label format_rate(double hertz)
{
    static const char *const units[] = {" Hz", " kHz", " MHz", " GHz"};
    return format_scaled(hertz, units, 6);
}

double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}
