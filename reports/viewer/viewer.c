#include "reports/viewer/viewer.h"

#include "reports/viewer/findings.h"
#include "reports/viewer/html.h"
#include "reports/viewer/manifest.h"
#include "reports/viewer/rows.h"
#include "reports/viewer/voltage.h"
#include "support/output.h"

#include <inttypes.h>

struct Viewer {
    ViewerSetup setup;
    Contents *contents;
    Annotator *annotator; /* with a suite */
    Time complete;        /* every event before this has been given */
    const Result *result;
};

Viewer *viewer_new(const ViewerSetup *setup)
{
    Viewer *viewer = g_new(Viewer, 1);
    *viewer = (Viewer){.setup = *setup, .contents = contents_new(setup)};
    if (!setup->suite)
        return viewer;
    viewer->annotator = annotator_new(setup->suite, &setup->tap->view, &setup->tap->setup,
                                      rows_add_passage, NULL, viewer->contents);
    annotator_follow_state(viewer->annotator, contents_add_state);
    return viewer;
}

void viewer_free(Viewer *viewer)
{
    if (!viewer)
        return;
    annotator_free(viewer->annotator);
    contents_free(viewer->contents);
    g_free(viewer);
}

static void take_batch(void *viewer, const Batch *batch)
{
    contents_add_batch(((Viewer *)viewer)->contents, batch);
}

static void take_event(void *context, const Event *event)
{
    Viewer *viewer = context;
    contents_add_event(viewer->contents, event);
    if (viewer->annotator)
        annotator_event(viewer->annotator, event);
}

static void take_surplus(void *viewer, const Outcome *outcome, const Finding *finding)
{
    findings_add(((Viewer *)viewer)->contents, outcome, finding);
}

static void take_progress(void *context, Time time, const Result *so_far G_GNUC_UNUSED)
{
    Viewer *viewer = context;
    viewer->complete = time;
    if (viewer->annotator)
        annotator_advance(viewer->annotator, time);
}

Onlookers viewer_onlookers(Viewer *viewer)
{
    return (Onlookers){.batch = take_batch,
                       .event = take_event,
                       .surplus = take_surplus,
                       .progress = take_progress,
                       .context = viewer};
}

static Label seconds(Time time)
{
    return format_number(time_seconds(time), 6);
}

static bool check_stretch(const Contents *contents, Time end, Error *error)
{
    const char *name = capture_name(contents->capture);
    Time start = capture_info(contents->capture)->start, full = contents_full_at(contents);
    if (contents->to < contents->from || (contents->to == contents->from && start < end))
        return FAIL(error, "%s: runs from %s s to %s s, so --from and --to leave nothing to show",
                    name, seconds(start).text, seconds(end).text);
    if (full == TIME_NEVER)
        return true;
    /* Short of the limit, since a character's edges and findings follow its start. */
    Time fitting = full - (full - contents->from) / 100;
    return FAIL(error,
                "%s: a page holds %d characters, %d edges and %d findings, and this has more. It "
                "runs to %s s; choose a stretch with --from and --to, such as --from %ss --to %ss",
                name, VIEW_CHARACTERS, VIEW_EDGES, VIEW_FINDINGS, seconds(end).text,
                seconds(contents->from).text, seconds(fitting).text);
}

static void *copy_text(const void *text, void *unused G_GNUC_UNUSED)
{
    return g_strdup(text);
}

static void add_notes(Viewer *viewer, Time end)
{
    Contents *contents = viewer->contents;
    GPtrArray *notes = contents->notes;
    Time start = capture_info(contents->capture)->start;

    if (contents->from > start || contents->to < end)
        g_ptr_array_add(notes, g_strdup_printf("This is part of a capture that runs from %s s to "
                                               "%s s.",
                                               seconds(start).text, seconds(end).text));
    if (contents->findings_outside)
        g_ptr_array_add(notes, g_strdup_printf("The result is the whole capture's. Findings "
                                               "outside this part: %" PRIu64 ".",
                                               contents->findings_outside));
    g_ptr_array_extend(notes, (GPtrArray *)capture_notes(contents->capture), copy_text, NULL);
    g_ptr_array_extend(notes, (GPtrArray *)viewer->setup.notes, copy_text, NULL);
}

bool viewer_finish(Viewer *viewer, Time end, const char *damage, const Result *result, Error *error)
{
    Contents *contents = viewer->contents;
    viewer->result = result;
    if (viewer->annotator)
        annotator_finish(viewer->annotator, viewer->complete);
    rows_finish(contents);
    if (result)
        findings_finish(contents, result);
    contents_finish(contents, end);
    if (!check_stretch(contents, end, error))
        return false;
    contents->damage = damage;
    add_notes(viewer, end);
    voltage_gather(contents, viewer->setup.source, viewer->setup.options);
    return true;
}

bool viewer_save(const Viewer *viewer, const char *path, Error *error)
{
    Output output;
    if (!output_open(&output, path, error))
        return false;
    json_t *manifest = manifest_new(viewer->contents, viewer->result, viewer->setup.command);
    write_viewer_html(manifest, output.stream);
    json_decref(manifest);
    return output_commit(&output, error);
}

char *viewer_summary(const Viewer *viewer)
{
    uint64_t characters = 0;
    for (const Track *track = viewer->contents->tracks; track->plan; track++)
        characters += track->quality.characters;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%" PRIu64 " character%s", characters, characters == 1 ? "" : "s");
    guint findings = viewer->contents->findings->len;
    if (viewer->result)
        g_string_append_printf(text, ", %u finding%s; the result is %s", findings,
                               findings == 1 ? "" : "s", verdict_name(viewer->result->verdict));
    return g_string_free(text, FALSE);
}
