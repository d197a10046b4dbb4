#include "capture/formats/pcap/packet_file.h"

#include <inttypes.h>
#include <stdio.h>

/* Each interface's packets are written in bunches, so one interface may lag another by this much.
 */
#define INTERFACE_LAG (FILE_HINDSIGHT / 4)

static ssize_t read_input(void *input, char *into, size_t size)
{
    return (ssize_t)input_read(input, into, size);
}

void packet_file_close(PacketFile *file)
{
    if (file->handle)
        libpcap.pcap_close(file->handle);
    file->handle = NULL;
    g_clear_pointer(&file->pcapng, pcapng_free);
}

static bool start_libpcap(PacketFile *file, Error *error)
{
    const Capture *capture = file->capture;
    if (!libpcap_load(error))
        return false;
    char problem[PCAP_ERRBUF_SIZE] = "out of memory";
    FILE *stream = fopencookie(capture->input, "r", (cookie_io_functions_t){.read = read_input});
    if (stream)
        file->handle = libpcap.pcap_fopen_offline_with_tstamp_precision(
            stream, PCAP_TSTAMP_PRECISION_NANO, problem);
    if (!file->handle) {
        if (stream)
            fclose(stream);
        return FAIL(error, "%s: %s; copy or save the file again", capture->name, problem);
    }
    file->link_type = libpcap.pcap_datalink(file->handle);
    return true;
}

bool packet_file_start(PacketFile *file, Error *error)
{
    Input *input = file->capture->input;
    packet_file_close(file);
    if (!input_rewindable(input, error))
        return false;
    input_rewind(input);
    file->count = file->number = 0;
    file->latest = file->origin;
    Span head = input_peek(input, 4);
    if (head.size < 4 || big_endian((const uint8_t *)head.data, 4) != PCAPNG_MAGIC)
        return start_libpcap(file, error);
    file->pcapng = pcapng_new(input);
    return true;
}

/* libpcap turns a usbmon header into this host's order. */
static ReadStatus next_from_libpcap(const PacketFile *file, Frame *frame, Error *error)
{
    struct pcap_pkthdr *header;
    const uint8_t *bytes;
    int outcome = libpcap.pcap_next_ex(file->handle, &header, &bytes);
    if (outcome == PCAP_ERROR_BREAK)
        return READ_END;
    if (outcome != 1)
        return DAMAGED(error, "%s", libpcap.pcap_geterr(file->handle));
    *frame = (Frame){.packet = {0, bytes, header->caplen, header->len},
                     .stamp = packet_stamp(file->handle, header),
                     .link_type = file->link_type,
                     .big_endian = G_BYTE_ORDER == G_BIG_ENDIAN};
    return READ_MORE;
}

static ReadStatus next_frame(PacketFile *file, Frame *frame, Error *error)
{
    ReadStatus status = file->pcapng ? pcapng_next(file->pcapng, frame, error)
                                     : next_from_libpcap(file, frame, error);
    file->number++;
    if (status == READ_DAMAGED)
        error_prefix(error, "%s: cannot read packet %" PRIu64 ": ", file->capture->name,
                     file->number);
    return status;
}

bool packet_file_link_types(PacketFile *file, GArray *types, Error *error)
{
    if (!packet_file_start(file, error))
        return false;
    if (!file->pcapng)
        return g_array_append_val(types, file->link_type);
    bool listed[UINT16_MAX + 1] = {false};
    Frame frame;
    ReadStatus status;
    while ((status = next_frame(file, &frame, error)) == READ_MORE) {
        if (!listed[frame.link_type])
            g_array_append_val(types, frame.link_type);
        listed[frame.link_type] = true;
    }
    return types->len || (status == READ_END && FAIL(error, "%s: holds no packets; record it again",
                                                     file->capture->name));
}

/* Packets from several queues of one card are often a little out of order. Any more, and the
 * intervals across that point are not the line's. */
static ReadStatus place_in_time(PacketFile *file, const Frame *frame, Time *placed, Error *error)
{
    const Capture *capture = file->capture;
    Stamp time = (frame->stamp - file->first) * NANOSECOND + file->origin;
    if (time > TIME_LIMIT || time - file->origin > TIME_LIMIT)
        return DAMAGED(error, "%s: packet %" PRIu64 " lies beyond the limit of 100 days",
                       capture->name, file->number);
    Time *own = &file->reached[frame->interface];
    *own = MAX(*own, file->latest - INTERFACE_LAG);
    if (time < *own - MAX(PACKET_UNCERTAINTY, capture->options.uncertainty) &&
        !(file->backdated && file->backdated(frame->link_type, &frame->packet)))
        return DAMAGED(error,
                       "%s: the clock goes back by %s at packet %" PRIu64
                       "; if captures were joined, sort them with reordercap",
                       capture->name, format_duration((double)(file->latest - time)).text,
                       file->number);
    *placed = *own = (Time)MAX(*own, time);
    file->latest = MAX(file->latest, *own);
    return READ_MORE;
}

ReadStatus packet_file_next(PacketFile *file, Packet *packet, Error *error)
{
    Frame frame;
    do {
        ReadStatus status = next_frame(file, &frame, error);
        if (status != READ_MORE)
            return status;
    } while (!file->wanted(frame.link_type));
    if (!file->count || frame.section != file->section)
        for (size_t i = 0; i < INTERFACE_LIMIT; i++)
            file->reached[i] = file->latest - (file->count ? 0 : INTERFACE_LAG);
    if (!file->count++)
        file->first = frame.stamp;
    file->link_type = frame.link_type;
    file->interface = frame.interface;
    file->section = frame.section;
    file->big_endian = frame.big_endian;
    *packet = frame.packet;
    return place_in_time(file, &frame, &packet->time, error);
}
