#include "harness/playback.h"

#include "capture/live/ports/deadline.h"
#include "harness/peers/peers.h"

Playback playback_open(const char *source, const CaptureOptions *options)
{
    Playback playback = {.text = g_string_new(NULL), .status = READ_DAMAGED};
    playback.capture =
        capture_open(source, options ? options : &(CaptureOptions){0}, &playback.error);
    if (!playback.capture)
        return playback;
    const CaptureInfo *info = capture_info(playback.capture);
    for (size_t i = 0; i < info->channel_count; i++)
        capture_select(playback.capture, (int)i, true);
    playback.status = READ_MORE;
    playback.horizon = info->start;
    return playback;
}

bool playback_open_loopback(Playback *playback, int port_number)
{
    g_autofree char *source = g_strdup_printf("pcap:lo:%d", port_number);
    /* So wide that a busy machine cannot make a byte late. */
    *playback = playback_open(source, &(CaptureOptions){.uncertainty = TEST_PATIENCE});
    if (!playback->capture && EXPECT_CONTAINS(playback->error.text, "no permission"))
        printf("skipped: no permission to capture packets ... ");
    return playback->capture != NULL;
}

void playback_clear(Playback *playback)
{
    g_clear_pointer(&playback->capture, capture_close);
    g_string_free(playback->text, TRUE);
}

static void spell_place(Playback *playback, const Signal *signal)
{
    const Channel *channels = capture_info(playback->capture)->channels;
    GString *text = playback->text;
    g_string_append_printf(text, "%s%s", text->len ? " " : "",
                           signal->channel == EVERY_CHANNEL ? "all"
                                                            : channels[signal->channel].name);
    if (playback->timed)
        g_string_append_printf(text, "@%s",
                               format_number((double)signal->time / MILLISECOND, 6).text);
    g_string_append_c(text, '=');
}

static void spell(Playback *playback, const Signal *signal)
{
    GString *text = playback->text;
    const Signal *last = &playback->last;
    if (signal->burst && signal->burst == last->burst + 1 && signal->channel == last->channel)
        g_string_append_c(text, ',');
    else
        spell_place(playback, signal);
    if (signal->kind == SIGNAL_BYTE)
        g_string_append_printf(text, "%02X%s%s", signal->value,
                               signal->flags & BYTE_PARITY_ERROR ? "/parity" : "",
                               signal->flags & BYTE_FRAMING_ERROR ? "/framing" : "");
    else if (signal->kind == SIGNAL_LEVEL)
        g_string_append(text, signal->value ? "high" : "low");
    else
        g_string_append(text, signal->kind == SIGNAL_BREAK ? "break" : "lost");
    playback->last = *signal;
}

static void read_batch(Playback *playback)
{
    const Batch *batch;
    playback->status = capture_read(playback->capture, &batch, &playback->error);
    bool in_order = true;
    for (size_t i = 0; i < batch->count; i++) {
        in_order &= batch->signals[i].time >= playback->horizon;
        playback->horizon = batch->signals[i].time;
        spell(playback, &batch->signals[i]);
    }
    EXPECT(in_order && batch->horizon >= playback->horizon, "signals or horizons out of order");
    playback->horizon = batch->horizon;
}

void playback_await(Playback *playback, const char *part)
{
    Deadline deadline = deadline_in(TEST_PATIENCE);
    while (playback->status == READ_MORE && deadline_left(deadline) &&
           !(part && strstr(playback->text->str, part)))
        read_batch(playback);
    if (part)
        EXPECT_CONTAINS(playback->text->str, part);
}

void playback_pass(Playback *playback, Time time)
{
    Deadline deadline = deadline_in(TEST_PATIENCE);
    while (playback->status == READ_MORE && deadline_left(deadline) && playback->horizon <= time)
        read_batch(playback);
    EXPECT(playback->horizon > time, "the horizon stays at %g s", time_seconds(playback->horizon));
}

Playback play_file(const char *path, const CaptureOptions *options)
{
    Playback playback = playback_open(path, options);
    playback.timed = true;
    playback_await(&playback, NULL);
    return playback;
}

char *playback_channels(const Playback *playback)
{
    GString *text = g_string_new(NULL);
    const CaptureInfo *info = playback->capture ? capture_info(playback->capture) : NULL;
    for (size_t i = 0; info && i < info->channel_count; i++) {
        g_string_append_printf(text, "%s%s", i ? " " : "", info->channels[i].name);
        if (info->channels[i].alias)
            g_string_append_printf(text, "(%s)", info->channels[i].alias);
    }
    return g_string_free(text, FALSE);
}

char *playback_notes(const Playback *playback)
{
    GString *text = g_string_new(NULL);
    const GPtrArray *notes = playback->capture ? capture_notes(playback->capture) : NULL;
    for (guint i = 0; notes && i < notes->len; i++)
        g_string_append_printf(text, "%s\n", (const char *)notes->pdata[i]);
    return g_string_free(text, FALSE);
}
