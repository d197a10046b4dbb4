/* markspace drive and emulate. */
#include "capture/sink.h"
#include "cli/commands.h"
#include "cli/setup.h"
#include "conformance/drive/driver.h"
#include "reports/prose.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#define USUAL_PATIENCE (60 * SECOND)
/* How long a printer has been idle when its unfinished line is shown. */
#define SHOW_AFTER SECOND

/* Where the listener is. With port 0 the system chose it, and later clients must find it there. */
static char bound_address[128];

static void say_listening(const char *address)
{
    g_strlcpy(bound_address, address, sizeof bound_address);
    remark("listening on %s", address);
}

static bool is_simulated(const Arguments *arguments)
{
    return !strcmp(arguments->port, "sim:") || !strcmp(arguments->port, "sim");
}

static bool check_faults(const Suite *suite, int role, char **faults, Error *error)
{
    const Behaviour *device = &suite->playbook->devices[role];
    if (!device->defined)
        return FAIL(error, "suite %s has no emulated %s", suite->name, suite->sources[role].name);
    GPtrArray known = {(void **)device->faults, g_strv_length((char **)device->faults)};
    for (; faults && *faults; faults++) {
        bool found = false;
        for (const char *const *rule = device->faults; *rule; rule++)
            found |= rule_is_called(*rule, *faults);
        g_autofree char *list = g_strjoinv(", ", (char **)known.pdata);
        if (!found)
            return FAIL(error, "the emulated %s cannot break '%s'; it can break: %s",
                        suite->sources[role].name, *faults, known.len ? list : "none");
    }
    return true;
}

static bool read_port(const Arguments *arguments, const Setup *setup, WireOptions *options,
                      Error *error)
{
    const char *uart = arguments->uart;
    *options = (WireOptions){.port = {.stop = arguments->capture.stop, .listening = say_listening},
                             .uart = !uart                              ? UART_USUAL
                                     : !g_ascii_strcasecmp(uart, "far") ? UART_FAR
                                                                        : UART_HERE,
                             .uncertainty = arguments->capture.uncertainty,
                             .parity_bit = arguments->capture.parity_bit};
    if (options->uart == UART_HERE && g_ascii_strcasecmp(uart, "here"))
        return FAIL(error, "--uart: '%s' is neither far nor here", uart);
    if (setup->role < 0)
        return FAIL(error, "name the equipment with --role: %s or %s",
                    setup->suite->sources[0].name,
                    setup->suite->sources[setup->suite->line_count - 1].name);
    if (!arguments->port)
        return FAIL(error,
                    "name the port with --port: serial:DEVICE, tcp:HOST:PORT, rfc2217:HOST:PORT, "
                    "or listen: before either of the last two");
    if (arguments->record &&
        !(sink_format_for(arguments->record, error) && output_possible(arguments->record, error)))
        return false;
    return setup_check_outputs(arguments, error);
}

static int list_cases(const Setup *setup, const char *const *only)
{
    const Suite *suite = setup->suite;
    Error error;
    bool any = false;
    for (int role = 0; role < suite->line_count; role++) {
        g_autoptr(GPtrArray) cases =
            setup->role < 0 || role == setup->role ? drive_cases(suite, role, only, &error) : NULL;
        if (cases)
            print_paragraph(stdout, 0, "", "Cases for the %s", suite->sources[role].name);
        for (guint i = 0; cases && i < cases->len; i++) {
            const TestCase *test = cases->pdata[i];
            g_autofree char *lead = g_strconcat("  ", test->id, NULL);
            g_autofree char *rules = g_strjoinv(", ", (char **)test->exercises);
            print_paragraph(stdout, 24, lead, "%s", test->says);
            print_paragraph(stdout, 24, "", "Exercises %s.", rules);
            any = true;
        }
    }
    return any ? EXIT_PASS : complain(&error);
}

static void announce(const TestCase *test, size_t number, size_t total)
{
    remark("case %zu of %zu, %s: %s", number, total, test->id, test->says);
}

static void pass_on_remark(const char *note)
{
    remark("%s", note);
}

static OperatorAnswer ask_on_terminal(const char *question)
{
    if (question)
        remark("%s Then press Enter, or type s and Enter to skip this case.", question);
    if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) <= 0)
        return NOT_YET;
    char line[256];
    return read(STDIN_FILENO, line, sizeof line) <= 0 || g_ascii_tolower(line[0]) == 's'
               ? DECLINES
               : HAS_DONE_IT;
}

static int drive_port(const Arguments *arguments, const Setup *setup, const Suite *faulty,
                      const GPtrArray *cases, WireOptions *wiring)
{
    Error error;
    Time limit = arguments->capture.time_limit;
    wiring->logged = true;
    wiring->port.patience = limit ? limit : USUAL_PATIENCE;
    g_autoptr(Wire) wire =
        faulty ? wire_simulated(setup->suite, !setup->role, faulty)
               : wire_on_port(setup->suite, !setup->role, arguments->port, wiring, &error);
    bool attended = !faulty && isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
    DriveOptions options = {.time_limit = limit,
                            .stop = arguments->capture.stop,
                            .name = arguments->port,
                            .record = arguments->record,
                            .announce = faulty ? NULL : announce,
                            .remark = pass_on_remark,
                            .ask = attended ? ask_on_terminal : NULL};
    g_autoptr(Result) result = wire ? drive(wire, cases, setup->profile, &options, &error) : NULL;
    /* The port is put back before anything slow, such as a PDF. */
    g_clear_pointer(&wire, wire_free);
    if (!result)
        return complain(&error);
    const CaptureRecord *record = result->captures->pdata[0];
    if (record->damage)
        remark("%s", record->damage);
    return setup_deliver(setup, arguments, result);
}

int run_drive(const Arguments *arguments)
{
    /* The faults are the simulated peer's, not the driver's. */
    Arguments sound = *arguments;
    sound.faults = NULL;
    Error error;
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, &sound, &error))
        return complain(&error);
    if (arguments->list)
        return list_cases(&setup, (const char *const *)arguments->only);
    WireOptions wiring;
    if (!read_port(arguments, &setup, &wiring, &error))
        return complain(&error);
    if (arguments->faults && !is_simulated(arguments)) {
        remark("--fault is for emulate, or for drive with --port sim:");
        return EXIT_TROUBLE;
    }
    g_autoptr(GPtrArray) cases =
        drive_cases(setup.suite, setup.role, (const char *const *)arguments->only, &error);
    if (!cases || (is_simulated(arguments) &&
                   !check_faults(setup.suite, setup.role, arguments->faults, &error)))
        return complain(&error);
    g_autoptr(Suite) faulty = NULL;
    if (is_simulated(arguments) &&
        !(faulty =
              profile_load_suite(setup.profile, (const char *const *)arguments->faults, &error)))
        return complain(&error);
    return drive_port(arguments, &setup, faulty, cases, &wiring);
}

/* Returns false if it was stopped, and true if the peer went. */
static bool serve(const Arguments *arguments, Wire *wire, gint64 end_us)
{
    g_autoptr(GString) shown = wire->view.shown = g_string_new(NULL);
    g_autoptr(Player) player = player_new(wire->suite, wire->role, &wire->view);
    player_emulate(player, wire->now + llround(LEAD_IN * wire->suite->interval));
    Error error;
    bool connected = true;
    while (connected && !*arguments->capture.stop && g_get_monotonic_time() < end_us) {
        connected = wire_turn(wire, player, wire->now + SECOND / 10, &error);
        if (!connected || player_has_been_quiet(player, SHOW_AFTER))
            player_show_pages(player);
        if (shown->len) {
            fputs(shown->str, stdout);
            fflush(stdout);
            g_string_truncate(shown, 0);
        }
    }
    player_show_pages(player);
    fputs(shown->str, stdout);
    if (!connected)
        remark("%s", error.text);
    return !connected;
}

static char *next_address(const char *port)
{
    if (!*bound_address)
        return g_strdup(port);
    g_auto(GStrv) parts = g_strsplit(port, ":", 3);
    return g_strjoin(":", parts[0], parts[1], bound_address, NULL);
}

int run_emulate(const Arguments *arguments)
{
    Error error;
    g_auto(Setup) setup = {0};
    WireOptions wiring;
    if (!setup_load(&setup, arguments, &error) || !read_port(arguments, &setup, &wiring, &error) ||
        !check_faults(setup.suite, setup.role, arguments->faults, &error))
        return complain(&error);
    Time limit = arguments->capture.time_limit;
    gint64 end_us = limit ? g_get_monotonic_time() + limit / MICROSECOND : G_MAXINT64;
    wiring.emulating = true;
    wiring.logged = arguments->record != NULL;
    for (bool again = true; again;) {
        wiring.port.patience = limit ? MAX(1, end_us - g_get_monotonic_time()) * MICROSECOND : 0;
        g_autofree char *address = next_address(arguments->port);
        g_autoptr(Wire) wire = wire_on_port(setup.suite, setup.role, address, &wiring, &error);
        if (!wire)
            return *arguments->capture.stop || g_get_monotonic_time() >= end_us ? EXIT_PASS
                                                                                : complain(&error);
        if (g_str_has_prefix(address, "serial:"))
            remark("playing the %s on %s", setup.suite->sources[setup.role].name, address);
        again = serve(arguments, wire, end_us) && g_str_has_prefix(arguments->port, "listen:") &&
                !arguments->record;
        if (arguments->record && !wire_record(wire, arguments->record, &error))
            return complain(&error);
    }
    return EXIT_PASS;
}
