/* markspace view. */
#include "cli/commands.h"
#include "cli/setup.h"
#include "decoders/detection/settings.h"
#include "reports/viewer/viewer.h"
#include "support/output.h"

/* $BROWSER may list several commands, with or without a %s. */
static bool start_browser(const char *path)
{
    const char *chosen = g_getenv("BROWSER");
    g_auto(GStrv) commands = g_strsplit(chosen && *chosen ? chosen : "xdg-open", ":", -1);
    g_autofree char *quoted = g_shell_quote(path);
    for (char **command = commands; *command; command++) {
        g_autoptr(GString) line = g_string_new(*command);
        if (!g_string_replace(line, "%s", quoted, 0))
            g_string_append_printf(line, " %s", quoted);
        g_auto(GStrv) words = NULL;
        if (**command && g_shell_parse_argv(line->str, NULL, &words, NULL) &&
            g_spawn_async(NULL, words, NULL,
                          G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL |
                              G_SPAWN_STDERR_TO_DEV_NULL,
                          NULL, NULL, NULL, NULL))
            return true;
    }
    return false;
}

/* The file outlives the program, since the browser reads it later. */
static char *temporary_page(Error *error)
{
    g_autoptr(GError) problem = NULL;
    g_autofree char *folder = g_dir_make_tmp("markspace-XXXXXX", &problem);
    if (!folder)
        error_set(error, "%s; name a file with -o", problem->message);
    return folder ? g_build_filename(folder, "view.html", NULL) : NULL;
}

static int deliver(const Arguments *arguments, Viewer *viewer, Time end, const char *damage,
                   const Result *result)
{
    Error error;
    status_clear();
    if (damage)
        remark("%s", damage);
    if (!viewer_finish(viewer, end, damage, result, &error))
        return complain(&error);
    g_autofree char *path =
        arguments->output ? g_strdup(arguments->output) : temporary_page(&error);
    if (!path || !viewer_save(viewer, path, &error))
        return complain(&error);
    g_autofree char *summary = viewer_summary(viewer);
    remark("%s: %s", path, summary);
    if (!arguments->output && !start_browser(path))
        remark("no browser could be started; open that file, or set BROWSER");
    return damage ? EXIT_TROUBLE : EXIT_PASS;
}

static bool begin(const Arguments *arguments, const ViewerSetup *view, Recorder **recorder,
                  Error *error)
{
    const CaptureInfo *info = capture_info(view->capture);
    remark_notes(view->notes, &(guint){0});
    if (info->live && !arguments->time && !arguments->samples)
        remark("listening; Ctrl-C ends the capture and makes the page");
    return !arguments->record ||
           (*recorder = recorder_new(arguments->record, info, view->plans, view->count, 0, error));
}

static int view_plainly(const Arguments *arguments, ViewerSetup view)
{
    Error error, damage;
    g_autoptr(Capture) capture = capture_open(view.source, &arguments->capture, &error);
    g_auto(Settings) found = {0};
    if (!capture || !settings_find(capture, (const char *const *)arguments->channels,
                                   &arguments->capture.framing, &found, &error))
        return complain(&error);
    view.options = &arguments->capture;
    view.capture = capture;
    view.plans = (const ChannelPlan *)found.plans->data;
    view.count = found.plans->len;
    view.notes = found.notes;
    g_autoptr(Recorder) recorder = NULL;
    if (!begin(arguments, &view, &recorder, &error))
        return complain(&error);
    g_autoptr(Viewer) viewer = viewer_new(&view);
    Onlookers onlookers = viewer_onlookers(viewer);
    const CaptureInfo *info = capture_info(capture);
    g_autoptr(Placer) placer =
        placer_new(info, view.plans, view.count, false, onlookers.event, viewer);
    g_autoptr(Decoder) decoder = decoder_new(info, view.plans, view.count, placer_event, placer);
    decoder_preview(decoder, capture_preview(capture, info->live ? 0 : 1, TIME_NEVER));
    const Batch *batch;
    ReadStatus status;
    do {
        status = capture_read(capture, &batch, &damage);
        if (recorder && !recorder_write(recorder, batch, &error))
            return complain(&error);
        onlookers.batch(viewer, batch);
        placer_advance(placer, decoder_feed(decoder, batch));
    } while (status == READ_MORE);
    placer_finish(placer, decoder_finish(decoder));
    remark_notes(capture_notes(capture), &(guint){0});
    if (recorder && !recorder_finish(recorder, status == READ_DAMAGED, &error))
        return complain(&error);
    return deliver(arguments, viewer, batch->horizon, status == READ_DAMAGED ? damage.text : NULL,
                   NULL);
}

static int view_with_suite(const Arguments *arguments, ViewerSetup view)
{
    Error error;
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, arguments, &error))
        return complain(&error);
    g_autoptr(Capture) capture = setup_open_first(&setup, view.source, &error);
    g_auto(Tap) tap = {0};
    if (!capture || !tap_connect(&tap, setup.suite, capture, setup.profile, &error))
        return complain(&error);
    view.options = &setup.capture;
    view.capture = capture;
    view.plans = tap.plans;
    view.count = tap.count;
    view.notes = tap.notes;
    view.suite = setup.suite;
    view.tap = &tap;
    g_autoptr(Recorder) recorder = NULL;
    if (!begin(arguments, &view, &recorder, &error))
        return complain(&error);
    g_autoptr(Viewer) viewer = viewer_new(&view);
    Onlookers onlookers = viewer_onlookers(viewer);
    onlookers.recorder = recorder;
    onlookers.digest = arguments->reports || arguments->verbose;
    g_autoptr(Result) result = check_capture(setup.suite, capture, &tap, &onlookers, &error);
    if (!result)
        return complain(&error);
    remark_notes(capture_notes(capture), &(guint){0});
    Report report = setup_conclude(&setup, arguments, result);
    bool saved = setup_save_reports(arguments, &report);
    const CaptureRecord *record = result->captures->pdata[0];
    int status = deliver(arguments, viewer, record->end, record->damage, result);
    if (arguments->verbose)
        report_print(&report, stdout, palette_of(stdout), true);
    return saved ? status : EXIT_TROUBLE;
}

static bool check_options(const Arguments *arguments, Error *error)
{
    bool with_suite = arguments->suite || arguments->profile;
    if (setup_conflict(arguments))
        return FAIL(error, "%s", setup_conflict(arguments));
    if (!with_suite && (arguments->settings || arguments->maps || arguments->echo ||
                        arguments->role || arguments->strict || arguments->reports))
        return FAIL(error, "--set, --map, --echo, --role, --strict and --report need --suite");
    const char *path = arguments->output;
    if (!path)
        return true;
    if (!strcmp(path, "-"))
        return !arguments->verbose || FAIL(error, "--verbose and -o - both need standard output");
    if (!path_has_extension(path, ".html") && !path_has_extension(path, ".htm"))
        return FAIL(error, "%s: the page is written as HTML; end the name in .html", path);
    for (char **report = arguments->reports; report && *report; report++)
        if (!strcmp(*report, path) || path_same_file(*report, path))
            return FAIL(error, "%s: is named for both the page and a report", path);
    return output_possible(path, error);
}

int run_view(const Arguments *arguments)
{
    Error error;
    ViewerSetup view = {.source = arguments->operands[0],
                        .from = -TIME_NEVER,
                        .to = TIME_NEVER,
                        .baudot.unshift_on_space = arguments->unshift_on_space,
                        .command = arguments->command_line};
    if (!setup_check_outputs(arguments, &error) || !check_options(arguments, &error) ||
        (arguments->figures && !baudot_parse_figures(&view.baudot, arguments->figures, &error)) ||
        !argument_duration("from", arguments->from, &view.from, &error) ||
        !argument_duration("to", arguments->to, &view.to, &error))
        return complain(&error);
    if (view.to <= view.from) {
        remark("--to must be later than --from");
        return EXIT_TROUBLE;
    }
    return arguments->suite || arguments->profile ? view_with_suite(arguments, view)
                                                  : view_plainly(arguments, view);
}
