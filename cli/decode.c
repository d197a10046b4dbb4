/* markspace decode. */
#include "cli/commands.h"
#include "cli/setup.h"
#include "conformance/run/tap.h"
#include "decoders/detection/settings.h"
#include "decoders/recorder.h"
#include "reports/listing/listing.h"
#include "reports/listing/plot.h"

#include <inttypes.h>

typedef struct {
    const Arguments *arguments;
    Capture *capture;
    Listing listing;
    Baudot baudot;
    const Tap *tap; /* these two with --suite */
    Annotator *annotator;
    Recorder *recorder;
    Plot *plot;
    uint64_t characters;
} Decoding;

static void take_event(void *context, const Event *event)
{
    Decoding *decoding = context;
    decoding->characters += event->kind == EVENT_CHAR;
    if (decoding->plot)
        plot_event(decoding->plot, event);
    if (decoding->annotator)
        annotator_event(decoding->annotator, event);
    else
        listing_event(&decoding->listing, event);
}

static void advance(Decoding *decoding, Time time)
{
    const CaptureInfo *info = decoding->listing.info;
    status_clear();
    if (decoding->annotator)
        annotator_advance(decoding->annotator, time);
    listing_advance(&decoding->listing, time);
    if (info->live)
        status_show("%.1f s, %" PRIu64 " characters", time_seconds(time - info->start),
                    decoding->characters);
}

static bool save_plot(Plot *plot, Time end, Error *error)
{
    if (!plot_save(plot, end, error))
        return false;
    remark_notes(plot_notes(plot), &(guint){0});
    return true;
}

static int decode_all(Decoding *decoding)
{
    Capture *capture = decoding->capture;
    Listing *listing = &decoding->listing;
    /* A dialogue makes sense only with each byte where it was on the line. */
    g_autoptr(Placer) placer =
        decoding->tap ? tap_placer(decoding->tap, capture, take_event, decoding) : NULL;
    g_autoptr(Decoder) decoder =
        decoder_new(listing->info, listing->plans, listing->count,
                    placer ? placer_event : take_event, placer ? (void *)placer : decoding);
    decoder_set_baudot(decoder, decoding->baudot);
    decoder_preview(decoder, capture_preview(capture, listing->info->live ? 0 : 1, TIME_NEVER));
    listing_begin(listing);
    if (decoding->plot)
        plot_begin(decoding->plot, capture, listing->plans, listing->count, listing->names);
    Error damage, error;
    bool recorded = true;
    guint notes = 0;
    Time horizon = listing->info->start;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE && recorded && !ferror(stdout)) {
        const Batch *batch;
        status = capture_read(capture, &batch, &damage);
        horizon = batch->horizon;
        remark_notes(capture_notes(capture), &notes);
        recorded = !decoding->recorder || recorder_write(decoding->recorder, batch, &error);
        Time complete = decoder_feed(decoder, batch);
        advance(decoding, placer ? placer_advance(placer, complete) : complete);
    }
    status_clear();
    Time end = decoder_finish(decoder);
    if (decoding->annotator)
        annotator_finish(decoding->annotator, placer_finish(placer, end));
    listing_end(listing, decoder);
    if (!recorded || (decoding->recorder &&
                      !recorder_finish(decoding->recorder, status == READ_DAMAGED, &error)))
        return complain(&error);
    int outcome = status == READ_DAMAGED ? complain(&damage) : EXIT_PASS;
    return !decoding->plot || save_plot(decoding->plot, horizon, &error) ? outcome
                                                                         : complain(&error);
}

static int decode_plans(Decoding *decoding, const ChannelPlan *plans, size_t count)
{
    const Arguments *arguments = decoding->arguments;
    Listing *listing = &decoding->listing;
    listing->info = capture_info(decoding->capture);
    listing->plans = plans;
    listing->count = count;
    Error error;
    g_autoptr(Recorder) recorder = NULL;
    if (arguments->record &&
        !(recorder = recorder_new(arguments->record, listing->info, plans, count, 0, &error)))
        return complain(&error);
    decoding->recorder = recorder;
    return decode_all(decoding);
}

static int decode_plainly(Decoding decoding)
{
    const Arguments *arguments = decoding.arguments;
    Error error;
    g_autoptr(Capture) capture = capture_open(arguments->operands[0], &arguments->capture, &error);
    g_auto(Settings) found = {0};
    if (!capture || !settings_find(capture, (const char *const *)arguments->channels,
                                   &arguments->capture.framing, &found, &error))
        return complain(&error);
    remark_notes(found.notes, &(guint){0});
    decoding.capture = capture;
    return decode_plans(&decoding, (const ChannelPlan *)found.plans->data, found.plans->len);
}

static int decode_with_suite(Decoding decoding)
{
    const Arguments *arguments = decoding.arguments;
    Error error;
    g_auto(Setup) setup = {0};
    if (!setup_load(&setup, arguments, &error))
        return complain(&error);
    g_autoptr(Capture) capture = setup_open_first(&setup, arguments->operands[0], &error);
    g_auto(Tap) tap = {0};
    if (!capture || !tap_connect(&tap, setup.suite, capture, setup.profile, &error))
        return complain(&error);
    remark_notes(tap.notes, &(guint){0});
    g_autoptr(GString) pages = g_string_new(NULL);
    tap.view.shown = arguments->page ? pages : NULL;
    g_autoptr(Annotator) annotator = annotator_new(
        setup.suite, &tap.view, &tap.setup, listing_passage, listing_event, &decoding.listing);
    decoding.capture = capture;
    decoding.tap = &tap;
    decoding.annotator = annotator;
    decoding.listing.suite = setup.suite;
    decoding.listing.names = setup.suite->names;
    int status = decode_plans(&decoding, tap.plans, tap.count);
    if (arguments->page)
        printf("\n%s", pages->len ? pages->str : "Nothing was printed or displayed.\n");
    return status;
}

static const char *misuse(const Arguments *arguments, const Listing *listing)
{
    bool with_suite = arguments->suite || arguments->profile;
    if (setup_conflict(arguments))
        return setup_conflict(arguments);
    if (!with_suite &&
        (arguments->page || arguments->settings || arguments->maps || arguments->echo))
        return "--page, --set, --map and --echo need --suite";
    if (arguments->page && listing->format != &transcript_listing &&
        listing->format != &summary_listing)
        return "--page is for people, so it goes with --format text or summary";
    if (!arguments->plot && (arguments->from || arguments->to))
        return "--from and --to choose the stretch for --plot";
    return NULL;
}

static Plot *open_plot(const Arguments *arguments, Error *error)
{
    Time from = TIME_NEVER, to = TIME_NEVER;
    if (!argument_duration("from", arguments->from, &from, error) ||
        !argument_duration("to", arguments->to, &to, error))
        return NULL;
    return plot_new(arguments->plot, from, to, error);
}

int run_decode(const Arguments *arguments)
{
    Error error;
    Decoding decoding = {.arguments = arguments,
                         .listing = {.stream = stdout, .palette = palette_of(stdout)}};
    decoding.listing.format =
        listing_format(arguments->format ? arguments->format : "text", &error);
    decoding.baudot.unshift_on_space = arguments->unshift_on_space;
    if (arguments->figures && !baudot_parse_figures(&decoding.baudot, arguments->figures, &error))
        return complain(&error);
    if (!decoding.listing.format || !setup_check_outputs(arguments, &error))
        return complain(&error);
    if (misuse(arguments, &decoding.listing)) {
        remark("%s", misuse(arguments, &decoding.listing));
        return EXIT_TROUBLE;
    }
    g_autoptr(Plot) plot = NULL;
    if (arguments->plot && !(plot = open_plot(arguments, &error)))
        return complain(&error);
    decoding.plot = plot;
    return arguments->suite || arguments->profile ? decode_with_suite(decoding)
                                                  : decode_plainly(decoding);
}
