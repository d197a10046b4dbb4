#include "cli/setup.h"

#include "cli/console.h"
#include "conformance/run/adopt.h"
#include "decoders/trace/trace.h"
#include "support/output.h"

#include <string.h>

static bool load_suite(Setup *setup, const char *const *faults, Error *error)
{
    setup->suite = profile_load_suite(setup->profile, faults, error);
    if (!setup->suite)
        return false;
    setup->capture.framing = setup->suite->sources[0].framing;
    const char *role = setup->profile->role;
    setup->role = role ? suite_find_role(setup->suite, role, error) : -1;
    return !role || setup->role >= 0;
}

bool setup_load(Setup *setup, const Arguments *arguments, Error *error)
{
    *setup =
        (Setup){.profile = profile_load(arguments->profile, error), .capture = arguments->capture};
    Profile *profile = setup->profile;
    if (!profile)
        return false;
    profile->suite = arguments->suite ? arguments->suite : profile->suite;
    profile->role = arguments->role ? arguments->role : profile->role;
    profile->echo = arguments->echo ? arguments->echo : profile->echo;
    profile->inverted |= arguments->invert;
    profile->strict |= arguments->strict;
    for (char **setting = arguments->settings; setting && *setting; setting++)
        if (!profile_set(profile, "--set", *setting, false, error))
            return false;
    for (char **map = arguments->maps; map && *map; map++)
        if (!profile_map(profile, *map, error))
            return false;
    return load_suite(setup, (const char *const *)arguments->faults, error);
}

void setup_clear(Setup *setup)
{
    g_clear_pointer(&setup->suite, suite_free);
    g_clear_pointer(&setup->profile, profile_free);
    g_clear_pointer(&setup->trace_settings, g_free);
}

static char *settings_of(const Capture *capture)
{
    const Trace *trace = trace_of(capture);
    GString *all = g_string_new(NULL);
    for (guint i = 0; trace && i < trace->settings->len; i++)
        g_string_append_printf(all, "%s%s", i ? " " : "", (const char *)trace->settings->pdata[i]);
    return g_string_free(all, FALSE);
}

Capture *setup_open_first(Setup *setup, const char *source, Error *error)
{
    g_autoptr(Capture) capture = capture_open(source, &setup->capture, error);
    if (!capture)
        return NULL;
    setup->trace_settings = settings_of(capture);
    if (!adopt_options(setup->profile, &setup->suite, capture, error))
        return NULL;
    setup->capture.framing = setup->suite->sources[0].framing;
    return g_steal_pointer(&capture);
}

Capture *setup_open_next(const Setup *setup, const char *source, Error *error)
{
    g_autoptr(Capture) capture = capture_open(source, &setup->capture, error);
    g_autofree char *settings = capture ? settings_of(capture) : NULL;
    if (!capture || !strcmp(settings, setup->trace_settings))
        return g_steal_pointer(&capture);
    error_set(error,
              "%s: sets the options '%s' where the first capture sets '%s'; check them apart",
              source, settings, setup->trace_settings);
    return NULL;
}

static bool is_an_input(const Arguments *arguments, const char *path, Error *error)
{
    bool found = (arguments->profile && path_same_file(path, arguments->profile)) ||
                 (arguments->suite && path_same_file(path, arguments->suite));
    for (guint i = 0; i < arguments->operand_count; i++)
        found |= path_same_file(path, arguments->operands[i]);
    if (found)
        error_set(error, "%s: this is one of the inputs; write to another name", path);
    return found;
}

const char *setup_conflict(const Arguments *arguments)
{
    if (!arguments->suite && !arguments->profile)
        return NULL;
    if (arguments->baud || arguments->frame || arguments->channels)
        return "with a suite, its options (--set) give the speed and frame, and --map the channels";
    if (arguments->figures || arguments->unshift_on_space)
        return "a suite names its own characters, so --figures and --unshift-on-space do not apply";
    return NULL;
}

bool setup_check_outputs(const Arguments *arguments, Error *error)
{
    for (char **path = arguments->reports; path && *path; path++)
        if (is_an_input(arguments, *path, error) || !report_can_save(*path, error))
            return false;
    return !(arguments->record && is_an_input(arguments, arguments->record, error)) &&
           !(arguments->output && is_an_input(arguments, arguments->output, error)) &&
           !(arguments->plot && is_an_input(arguments, arguments->plot, error));
}

Report setup_conclude(const Setup *setup, const Arguments *arguments, Result *result)
{
    result_conclude(result, setup->role, setup->profile->strict);
    return (Report){result, &setup->profile->identity, arguments->command_line, report_time()};
}

bool setup_save_reports(const Arguments *arguments, const Report *report)
{
    bool saved = true;
    Error error;
    for (char **path = arguments->reports; path && *path; path++) {
        if (report_save(report, *path, &error))
            continue;
        complain(&error);
        saved = false;
    }
    return saved;
}

int setup_deliver(const Setup *setup, const Arguments *arguments, Result *result)
{
    Report report = setup_conclude(setup, arguments, result);
    /* The files first: they must not be lost to a closed pipe. */
    bool saved = setup_save_reports(arguments, &report);
    status_clear();
    report_print(&report, stdout, palette_of(stdout), arguments->verbose);
    return !saved                            ? EXIT_TROUBLE
           : result->verdict == VERDICT_PASS ? EXIT_PASS
           : result->verdict == VERDICT_FAIL ? EXIT_FAIL
                                             : EXIT_INCONCLUSIVE;
}
