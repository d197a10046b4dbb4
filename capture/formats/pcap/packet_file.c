#include "capture/formats/pcap/packet_file.h"

#include <inttypes.h>
#include <stdio.h>

static ssize_t read_input(void *input, char *into, size_t size)
{
    return (ssize_t)input_read(input, into, size);
}

void packet_file_close(PacketFile *file)
{
    if (file->handle)
        libpcap.pcap_close(file->handle);
    file->handle = NULL;
}

bool packet_file_start(PacketFile *file, Error *error)
{
    const Capture *capture = file->capture;
    packet_file_close(file);
    if (!libpcap_load(error) || input_seekable(capture->input, error) < 0)
        return false;
    input_rewind(capture->input);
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
    file->count = 0;
    file->latest = file->origin;
    return true;
}

/* Packets from several queues of one card are often a little out of order. Any more, and the
 * intervals across that point are not the line's. */
static ReadStatus place_in_time(PacketFile *file, Stamp stamp, Error *error)
{
    const Capture *capture = file->capture;
    Stamp time = (stamp - file->first) * NANOSECOND + file->origin;
    if (time > TIME_LIMIT || time - file->origin > TIME_LIMIT)
        return DAMAGED(error, "%s: packet %" PRIu64 " lies beyond the limit of 100 days",
                       capture->name, file->count);
    if (time < file->latest - MAX(PACKET_UNCERTAINTY, capture->options.uncertainty))
        return DAMAGED(error,
                       "%s: the clock goes back by %s at packet %" PRIu64
                       "; if captures were joined, sort them with reordercap",
                       capture->name, format_duration((double)(file->latest - time)).text,
                       file->count);
    file->latest = MAX(file->latest, (Time)time);
    return READ_MORE;
}

ReadStatus packet_file_next(PacketFile *file, Packet *packet, Error *error)
{
    struct pcap_pkthdr *header;
    const uint8_t *bytes;
    int outcome = libpcap.pcap_next_ex(file->handle, &header, &bytes);
    if (outcome == PCAP_ERROR_BREAK)
        return READ_END;
    if (outcome != 1)
        return DAMAGED(error, "%s: cannot read packet %" PRIu64 ": %s", file->capture->name,
                       file->count + 1, libpcap.pcap_geterr(file->handle));
    Stamp stamp = packet_stamp(file->handle, header);
    if (!file->count++)
        file->first = stamp;
    ReadStatus status = place_in_time(file, stamp, error);
    *packet = (Packet){file->latest, bytes, header->caplen, header->len};
    return status;
}
