/* markspace record, synth and convert, which differ only in what they are usually given. */
#include "capture/sink.h"
#include "cli/commands.h"
#include "decoders/detection/settings.h"
#include "decoders/recorder.h"

/* Levels are copied as they are, so nothing need be known of what they carry. */
static bool plan_plain_copy(Capture *capture, const Arguments *arguments, Settings *found,
                            Error *error)
{
    const CaptureInfo *info = capture_info(capture);
    found->plans = g_array_new(FALSE, FALSE, sizeof(ChannelPlan));
    size_t count = arguments->channels ? g_strv_length(arguments->channels) : info->channel_count;
    for (size_t i = 0; i < count; i++) {
        int index = arguments->channels
                        ? capture_find_channel(capture, arguments->channels[i], error)
                        : (int)i;
        if (index < 0)
            return false;
        const Channel *channel = &info->channels[index];
        ChannelPlan plan = {index, channel->kind == CHANNEL_LEAD, channel->framing, false};
        if (!channel->selected)
            g_array_append_val(found->plans, plan);
        capture_select(capture, index, true);
    }
    return true;
}

static bool plan_copy(Capture *capture, const Arguments *arguments, Settings *found, Error *error)
{
    if (!recorder_needs_framing(arguments->output, capture_info(capture)))
        return plan_plain_copy(capture, arguments, found, error);
    if (!settings_find(capture, (const char *const *)arguments->channels,
                       &arguments->capture.framing, found, error))
        return false;
    remark_notes(found->notes, &(guint){0});
    return true;
}

static int copy(Capture *capture, Recorder *recorder)
{
    const CaptureInfo *info = capture_info(capture);
    Error damage, error;
    guint notes = 0;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE) {
        const Batch *batch;
        status = capture_read(capture, &batch, &damage);
        remark_notes(capture_notes(capture), &notes);
        if (!recorder_write(recorder, batch, &error))
            return complain(&error);
        if (info->live)
            status_show("recording: %.1f s (Ctrl-C ends it)",
                        time_seconds(batch->horizon - info->start));
    }
    status_clear();
    if (!recorder_finish(recorder, status == READ_DAMAGED, &error))
        return complain(&error);
    return status == READ_DAMAGED ? complain(&damage) : EXIT_PASS;
}

/* A copy states at its front how far the tones can be trusted, so they are first heard through. */
static void find_unclear_tones(const char *source, const CaptureOptions *options, CaptureInfo *info)
{
    Error error;
    g_autoptr(Capture) capture = capture_open(source, options, &error);
    for (size_t i = 0; capture && i < info->channel_count; i++)
        capture_select(capture, (int)i, info->channels[i].selected);
    for (const Batch *batch; capture && capture_read(capture, &batch, &error) == READ_MORE;)
        continue;
    info->unclear_from = capture ? capture_suspect_from(capture) : 0;
    info->unclear = info->unclear_from != TIME_NEVER;
}

int run_convert(const Arguments *arguments)
{
    Error error;
    const char *source = arguments->operands[0];
    if (!arguments->output || path_same_file(source, arguments->output)) {
        remark("name a new file to write with -o");
        return EXIT_TROUBLE;
    }
    if (!sink_format_for(arguments->output, &error))
        return complain(&error);
    CaptureOptions options = arguments->capture;
    options.converting = true;
    g_autoptr(Capture) capture = capture_open(source, &options, &error);
    g_auto(Settings) found = {0};
    if (!capture || !plan_copy(capture, arguments, &found, &error))
        return complain(&error);
    /* Its opening tells whether a file's edges come from a voltage, or its bytes have parity. */
    capture_preview(capture, capture_info(capture)->live ? 0 : BATCH_CAPACITY, TIME_NEVER);
    CaptureInfo info = *capture_info(capture);
    if (info.scripted && arguments->capture.modem &&
        !path_has_extension(arguments->output, ".wav")) {
        remark("%s: tones are written only as WAV; end the name in .wav", arguments->output);
        return EXIT_TROUBLE;
    }
    if (info.demodulated && capture_is_stored(capture) && strcmp(source, "-") != 0)
        find_unclear_tones(source, &options, &info);
    if (path_has_extension(arguments->output, ".wav") && !arguments->output_modem &&
        !(arguments->output_samplerate > 0) && !info.scripted && info.samplerate > 48000)
        remark("%s: written at 48 kHz, which holds up to about 9600 baud; --samplerate gives more",
               arguments->output);
    info.modem = arguments->output_modem;
    g_autoptr(Recorder) recorder =
        recorder_new(arguments->output, &info, (const ChannelPlan *)found.plans->data,
                     found.plans->len, arguments->output_samplerate, &error);
    return recorder ? copy(capture, recorder) : complain(&error);
}
