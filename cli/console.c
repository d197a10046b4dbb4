#include "cli/console.h"

#include "support/text.h"

#include <string.h>
#include <unistd.h>

enum { STATUS_PERIOD_US = 200000 };

static bool status_shown;
static volatile sig_atomic_t interrupts;

void remark(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *safe = text_printable(text);
    status_clear();
    fflush(stdout);
    fprintf(stderr, "markspace: %s\n", safe);
}

void remark_notes(const GPtrArray *notes, guint *shown)
{
    for (; *shown < notes->len; ++*shown)
        remark("%s", (const char *)notes->pdata[*shown]);
}

int complain(const Error *error)
{
    remark("%s", error->text);
    return EXIT_TROUBLE;
}

void status_show(const char *format, ...)
{
    static gint64 last;
    gint64 now = g_get_monotonic_time();
    if ((status_shown && now - last < STATUS_PERIOD_US) || !isatty(STDERR_FILENO))
        return;
    last = now;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "\r\33[K%s", text);
    status_shown = true;
}

void status_clear(void)
{
    if (status_shown) {
        fputs("\r\33[K", stderr);
        status_shown = false;
    }
}

const Palette *palette_of(FILE *stream)
{
    const char *refused = g_getenv("NO_COLOR");
    return palette_for(isatty(fileno(stream)) && !(refused && *refused) &&
                       g_strcmp0(g_getenv("TERM"), "dumb"));
}

static void on_interrupt(int number)
{
    interrupts = interrupts + 1;
    if (interrupts >= 3)
        _exit(128 + number);
}

const volatile sig_atomic_t *catch_interrupts(void)
{
    /* Without SA_RESTART, so that a read that is waiting returns. */
    struct sigaction action = {.sa_handler = on_interrupt};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    return &interrupts;
}
