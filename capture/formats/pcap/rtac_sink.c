/* Writes pcap files of RTAC serial records (rtac.h), which Wireshark opens. */
#include "capture/formats/pcap/rtac.h"
#include "capture/sink.h"

#include <string.h>

#define NANOSECOND_PCAP_MAGIC 0xA1B23C4DU
#define NANOSECONDS (SECOND / NANOSECOND)

enum { SNAP_LENGTH = 262144 };

typedef struct {
    int slots[RTAC_SLOTS]; /* by channel */
    int64_t start_ns;      /* Unix time of the capture's start */
    unsigned lines;
} Writer;

static bool check_channels(const Sink *sink, Error *error)
{
    size_t lines = 0, leads = 0;
    for (size_t i = 0; i < sink->info->channel_count; i++) {
        const Channel *channel = &sink->info->channels[i];
        *(channel->kind == CHANNEL_BYTES ? &lines : &leads) += 1;
        if (channel->kind == CHANNEL_BYTES && channel->framing.bits > 8)
            return FAIL(error,
                        "%s: pcap cannot hold the %d-bit characters of '%s'; write .sr or .vcd",
                        sink->output.path, channel->framing.bits, channel->name);
    }
    return (lines <= DIRECTIONS && leads <= RTAC_LEADS) ||
           FAIL(error,
                "%s: pcap holds at most %d data lines and %d leads, not %zu and %zu; choose some "
                "with --channel",
                sink->output.path, DIRECTIONS, RTAC_LEADS, lines, leads);
}

/* Gives each channel that has none the first free slot of its kind; if `by_name`, only one that it
 * is named after. */
static void assign_slots(const CaptureInfo *info, int *slots, bool *taken, bool by_name)
{
    for (size_t i = 0; i < info->channel_count; i++) {
        const Channel *channel = &info->channels[i];
        for (int slot = 0; slot < RTAC_SLOTS && slots[i] == NO_SLOT; slot++) {
            if (taken[slot] || (slot < DIRECTIONS) != (channel->kind == CHANNEL_BYTES) ||
                (by_name && !rtac_slot_fits(slot, channel)))
                continue;
            slots[i] = slot;
            taken[slot] = true;
        }
    }
}

static void write_record(Sink *sink, Time time, RtacEvent event, const void *payload, size_t size)
{
    const Writer *writer = sink->state;
    int64_t stamp = writer->start_ns + (time / NANOSECOND - sink->info->start / NANOSECOND);
    uint32_t seconds = (uint32_t)(stamp / NANOSECONDS), rest = (uint32_t)(stamp % NANOSECONDS);
    uint32_t length = (uint32_t)(RTAC_HEADER + size);
    const uint32_t packet[] = {GUINT32_TO_LE(seconds), GUINT32_TO_LE(rest), GUINT32_TO_LE(length),
                               GUINT32_TO_LE(length)};
    const uint32_t header[] = {GUINT32_TO_BE(seconds), GUINT32_TO_BE(rest / 1000),
                               GUINT32_TO_BE((uint32_t)event << 24 | writer->lines << 16)};
    fwrite(packet, sizeof packet, 1, sink->output.stream);
    fwrite(header, sizeof header, 1, sink->output.stream);
    fwrite(payload, 1, size, sink->output.stream);
}

static void write_event(Sink *sink, const Signal *signal, RtacEvent event, const char *qualifier)
{
    const Writer *writer = sink->state;
    char text[16] = "";
    if (signal->channel != EVERY_CHANNEL)
        g_snprintf(text, sizeof text, "%s%s", rtac_slot_name(writer->slots[signal->channel]),
                   qualifier);
    write_record(sink, signal->time, event, text, strlen(text));
}

/* A start that pcap's 32-bit seconds cannot hold is moved to 1970; the legend keeps the times. */
static int64_t start_stamp(const CaptureInfo *info)
{
    int64_t last_us = (int64_t)(UINT32_MAX - 2 * (TIME_LIMIT / SECOND)) * (SECOND / MICROSECOND);
    int64_t epoch_us = info->epoch_us > 0 && info->epoch_us < last_us ? info->epoch_us : 0;
    return MAX(epoch_us * 1000 + info->start / NANOSECOND, 0);
}

static bool rtac_open(Sink *sink, Error *error)
{
    if (!check_channels(sink, error))
        return false;
    Writer *writer = sink->state = g_new0(Writer, 1);
    writer->start_ns = start_stamp(sink->info);
    bool taken[RTAC_SLOTS] = {false};
    for (size_t i = 0; i < RTAC_SLOTS; i++)
        writer->slots[i] = NO_SLOT;
    assign_slots(sink->info, writer->slots, taken, true);
    assign_slots(sink->info, writer->slots, taken, false);
    g_autofree char *legend = rtac_legend_write(sink->info, writer->slots);
    if (strlen(legend) > SNAP_LENGTH - RTAC_HEADER)
        return FAIL(error, "%s: the channels' names are too long for pcap", sink->output.path);
    const uint32_t version = 2 | 4 << 16; /* 2.4 */
    const uint32_t header[] = {GUINT32_TO_LE(NANOSECOND_PCAP_MAGIC),
                               GUINT32_TO_LE(version),
                               0,
                               0,
                               GUINT32_TO_LE(SNAP_LENGTH),
                               GUINT32_TO_LE(LINKTYPE_RTAC_SERIAL)};
    fwrite(header, sizeof header, 1, sink->output.stream);
    write_record(sink, sink->info->start, RTAC_STATUS, legend, strlen(legend));
    return true;
}

static void write_byte(Sink *sink, const Signal *signal, int slot)
{
    write_record(sink, signal->time, slot == TX ? RTAC_TX : RTAC_RX, &(uint8_t){signal->value}, 1);
    if (signal->flags & BYTE_PARITY_ERROR)
        write_event(sink, signal, RTAC_PARITY_ERROR, "");
    if (signal->flags & BYTE_FRAMING_ERROR)
        write_event(sink, signal, RTAC_FRAMING_ERROR, "");
    if (signal->flags & BYTE_UNSURE)
        write_event(sink, signal, RTAC_STATUS, RTAC_UNSURE);
}

static void write_level(Sink *sink, const Signal *signal, int slot)
{
    Writer *writer = sink->state;
    if (slot >= DIRECTIONS) {
        unsigned bit = rtac_lead_bit(slot);
        writer->lines = signal->value ? writer->lines & ~bit : writer->lines | bit;
        write_event(sink, signal, RTAC_STATUS, "");
    } else if (signal->value) {
        write_event(sink, signal, RTAC_STATUS, RTAC_ENDS);
    } else {
        write_event(sink, signal, RTAC_BREAK, RTAC_BEGINS);
    }
}

static bool rtac_write(Sink *sink, const Batch *batch, Error *error)
{
    (void)error;
    const Writer *writer = sink->state;
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        if (signal->kind == SIGNAL_LOST)
            write_event(sink, signal, RTAC_DATA_LOST, "");
        else if (signal->kind == SIGNAL_BREAK)
            write_event(sink, signal, RTAC_BREAK, "");
        else if (signal->kind == SIGNAL_BYTE)
            write_byte(sink, signal, writer->slots[signal->channel]);
        else
            write_level(sink, signal, writer->slots[signal->channel]);
    }
    return true;
}

static bool rtac_finish(Sink *sink, Time end, Error *error)
{
    (void)error;
    write_record(sink, end, RTAC_COMPLETE, "", 0);
    return true;
}

static void rtac_close(Sink *sink)
{
    g_free(sink->state);
}

const SinkFormat rtac_sink = {.extension = ".pcap",
                              .bytes = true,
                              .open = rtac_open,
                              .write = rtac_write,
                              .finish = rtac_finish,
                              .close = rtac_close};
