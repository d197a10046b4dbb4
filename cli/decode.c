/* markspace decode. */
#include "cli/commands.h"
#include "decoders/recorder.h"
#include "decoders/survey.h"
#include "reports/listing.h"

#include <inttypes.h>

static int decode_all(Capture *capture, const GArray *plans, Listing *listing, Recorder *recorder)
{
    const CaptureInfo *info = capture_info(capture);
    g_autoptr(Decoder) decoder =
        decoder_new(info, (const ChannelPlan *)plans->data, plans->len, listing_event, listing);
    const GPtrArray *preview = capture_preview(capture, 0, 0);
    for (guint i = 0; i < preview->len; i++)
        decoder_preview(decoder, preview->pdata[i]);
    listing_begin(listing);
    Error damage, error;
    bool recorded = true;
    guint notes = 0;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE && recorded && !ferror(stdout)) {
        const Batch *batch;
        status = capture_read(capture, &batch, &damage);
        remark_notes(capture_notes(capture), &notes);
        recorded = !recorder || recorder_write(recorder, batch, &error);
        listing_advance(listing, decoder_feed(decoder, batch));
    }
    decoder_finish(decoder);
    listing_end(listing, decoder);
    if (!recorded || (recorder && !recorder_finish(recorder, status == READ_DAMAGED, &error)))
        return complain(&error);
    return status == READ_DAMAGED ? complain(&damage) : EXIT_PASS;
}

int run_decode(const Arguments *arguments)
{
    Error error;
    Listing listing = {.stream = stdout, .palette = palette_of(stdout)};
    listing.format = listing_format(arguments->format ? arguments->format : "text", &error);
    g_autoptr(Capture) capture =
        listing.format ? capture_open(arguments->operands[0], &arguments->capture, &error) : NULL;
    g_auto(Survey) survey = {0};
    if (!capture || !survey_capture(capture, (const char *const *)arguments->channels,
                                    &arguments->capture.framing, &survey, &error))
        return complain(&error);
    remark_notes(survey.notes, &(guint){0});
    listing.info = capture_info(capture);
    listing.plans = (const ChannelPlan *)survey.plans->data;
    listing.count = survey.plans->len;
    g_autoptr(Recorder) recorder = NULL;
    if (arguments->record && !(recorder = recorder_new(arguments->record, listing.info,
                                                       listing.plans, listing.count, 0, &error)))
        return complain(&error);
    return decode_all(capture, survey.plans, &listing, recorder);
}
