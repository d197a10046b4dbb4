#include "harness/usb_host.h"

Host host_begin(unsigned link)
{
    return (Host){packets_begin(PATH, link, NONE), 5, -1};
}

Playback host_finish(Host *host, const char *part)
{
    packets_end(&host->writer);
    Playback playback = playback_open(PATH, &(CaptureOptions){.part = part});
    if (playback.capture)
        playback_await(&playback, NULL);
    return playback;
}

void host_transfer(Host *host, UsbEvent event, Span data)
{
    event.device = host->device;
    put_transfer(&host->writer, ++host->now, event, data);
}

void host_bulk(Host *host, unsigned endpoint, Span data)
{
    host_transfer(host, (UsbEvent){.type = BULK, .endpoint = endpoint}, data);
}

void host_notify(Host *host, Span data)
{
    host_transfer(host, (UsbEvent){.type = INTERRUPT, .endpoint = 0x8F}, data);
}

void host_control(Host *host, unsigned request, unsigned value, unsigned index, Span data)
{
    g_autoptr(GString) setup = g_string_new(NULL);
    put_integer(setup, GUINT16_SWAP_LE_BE(request), 2);
    put_integer(setup, value, 2);
    put_integer(setup, index, 2);
    put_integer(setup, data.size, 2);
    host_transfer(
        host,
        (UsbEvent){.type = CONTROL, .endpoint = request >> 8 & 0x80, .setup = {setup->str, 8}},
        data);
}

void host_describe_device(Host *host, unsigned vendor, unsigned product, unsigned release)
{
    g_autoptr(GString) bytes = g_string_new_len("\x12\1\0\2\0\0\0\x40", 8);
    put_integer(bytes, vendor, 2);
    put_integer(bytes, product, 2);
    put_integer(bytes, release, 2);
    g_string_append(bytes, "\1\2\3\1");
    host_control(host, 0x8006, 0x100, 0, (Span){bytes->str, bytes->len});
}

void expect_port(const Playback *playback, const char *name, double baud, const char *frame)
{
    Error error;
    int index = playback->capture ? capture_find_channel(playback->capture, name, &error) : -1;
    if (!EXPECT(index >= 0, "no channel %s: %s", name, playback->error.text))
        return;
    const Framing *framing = &capture_info(playback->capture)->channels[index].framing;
    EXPECT_NEAR(framing->baud, baud, 0.005);
    EXPECT(!strcmp(framing->bits ? framing_label(framing).text : "", frame), "not %s", frame);
}

void expect_note(const Playback *playback, const char *part)
{
    g_autofree char *notes = playback->capture ? playback_notes(playback) : g_strdup("");
    EXPECT_CONTAINS(notes, part);
}
