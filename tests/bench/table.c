#include "table.h"

#include "support/units.h"

#include <stdio.h>

void table_heading(const char *format, ...)
{
    static bool begun;
    if (!begun)
        puts("| workload | measured | target |\n|---|---|---|");
    begun = true;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    printf("| **%s** | | |\n", text);
}

void table_row(const char *what, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    printf("| %s | %s | |\n", what, text);
}

/* Times vary by more than a third digit's worth. */
static Label rounded(double value)
{
    return format_number(value, value < 10 ? 2 : value < 100 ? 1 : 0);
}

void table_cost(const char *what, Cost cost)
{
    double scale = cost.seconds < 1 ? 1000 : 1;
    const char *unit = cost.seconds < 1 ? "ms" : "s";
    table_row(what, "%s %s (%s %s of CPU)", rounded(scale * cost.seconds).text, unit,
              rounded(scale * cost.cpu_seconds).text, unit);
}

static void judged_row(const char *what, double value, const char *unit, const char *bound,
                       double target, bool met)
{
    printf("| %s | %s %s | %s %g: %s |\n", what, rounded(value).text, unit, bound, target,
           met ? "met" : "MISSED");
}

void table_at_least(const char *what, double value, const char *unit, double target)
{
    judged_row(what, value, unit, "at least", target, value >= target);
}

void table_at_most(const char *what, double value, const char *unit, double target)
{
    judged_row(what, value, unit, "at most", target, value <= target);
}
