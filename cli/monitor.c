#include "cli/monitor.h"

#include "cli/console.h"
#include "reports/report.h"

#include <inttypes.h>

static void show_event(void *context, const Event *event)
{
    listing_event(&((Monitor *)context)->listing, event);
}

static void show_finding(void *context, const Outcome *outcome, const Finding *finding)
{
    Monitor *monitor = context;
    status_clear();
    listing_advance(&monitor->listing, finding->time);
    report_print_finding(stdout, palette_of(stdout), monitor->suite, outcome, finding);
    fflush(stdout);
}

static void show_progress(void *context, Time time, const Result *so_far)
{
    Monitor *monitor = context;
    remark_notes(capture_notes(monitor->capture), &monitor->notes);
    unsigned met = 0, failed = 0, warned = 0, undecided = 0;
    for (size_t i = 0; i < monitor->suite->requirements.count; i++) {
        const Outcome *outcome = &so_far->outcomes[i];
        failed += outcome->broken && !outcome->requirement->advised;
        warned += outcome->broken && outcome->requirement->advised;
        undecided += !outcome->broken && outcome->undecided;
        met += outcome->checked && !outcome->broken && !outcome->undecided;
    }
    status_clear();
    listing_advance(&monitor->listing, time);
    status_show("%.1f s, %" PRIu64 " characters: %u pass, %u fail, %u warn, %u inconclusive",
                time_seconds(time - capture_info(monitor->capture)->start),
                ((const CaptureRecord *)so_far->captures->pdata[0])->characters, met, failed,
                warned, undecided);
}

void monitor_begin(Monitor *monitor, const Suite *suite, const Capture *capture, const Tap *tap,
                   Onlookers *onlookers)
{
    *monitor = (Monitor){.suite = suite,
                         .capture = capture,
                         .listing = {.format = &transcript_listing,
                                     .stream = stdout,
                                     .palette = palette_of(stdout),
                                     .info = capture_info(capture),
                                     .plans = tap->plans,
                                     .count = tap->count,
                                     .names = suite->names}};
    remark_notes(capture_notes(capture), &monitor->notes);
    listing_begin(&monitor->listing);
    onlookers->event = show_event;
    onlookers->finding = show_finding;
    onlookers->progress = show_progress;
    onlookers->context = monitor;
}

void monitor_end(Monitor *monitor)
{
    status_clear();
    listing_end(&monitor->listing, NULL);
    putchar('\n');
}
