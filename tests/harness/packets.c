#include "harness/packets.h"

#include <math.h>

static void append_number(GString *out, uint64_t value, int size)
{
    while (size--)
        g_string_append_c(out, (char)(value >> 8 * size));
}

static void append_span(GString *out, Span span)
{
    g_string_append_len(out, span.data, (gssize)span.size);
}

/* Big-endian and in nanoseconds, so that the reader has to convert. */
PacketWriter packets_begin(const char *path, unsigned link_type, Span link_header)
{
    PacketWriter writer = {
        .stream = fopen(path, "wb"), .link_type = link_type, .link_header = link_header};
    g_autoptr(GString) header = g_string_new(NULL);
    append_number(header, 0xA1B23C4D00020004, 8);
    append_number(header, 0, 8);
    append_number(header, 65535, 4);
    append_number(header, link_type, 4);
    fwrite(header->str, 1, header->len, writer.stream);
    return writer;
}

void packets_end(PacketWriter *writer)
{
    CU_ASSERT(fclose(writer->stream) == 0);
}

void put_packet(PacketWriter *writer, double time, Span packet)
{
    uint64_t nanoseconds = (uint64_t)llround(time * 1e6);
    g_autoptr(GString) record = g_string_new(NULL);
    append_number(record, PACKETS_EPOCH + nanoseconds / 1000000000, 4);
    append_number(record, nanoseconds % 1000000000, 4);
    append_number(record, packet.size - writer->cut, 4);
    append_number(record, packet.size, 4);
    append_span(record, (Span){packet.data, packet.size - writer->cut});
    fwrite(record->str, 1, record->len, writer->stream);
}

static void append_ip_header(GString *out, bool ipv6, int protocol, const int *ports, size_t size)
{
    if (ipv6) {
        append_number(out, 0x60000000, 4);
        append_number(out, size, 2);
        append_number(out, (unsigned)protocol << 8 | 64, 2);
    } else {
        append_number(out, 0x45000000 + 20 + size, 4);
        append_number(out, 0x4000, 4); /* don't fragment */
        append_number(out, 64U << 24 | (unsigned)protocol << 16, 4);
    }
    for (int end = 0; end < 2; end++) {
        append_number(out, ipv6 ? 0xFD00000000000000 : 0x0A0000, ipv6 ? 8 : 3);
        append_number(out, (unsigned)ports[end] % 100, ipv6 ? 8 : 1);
    }
}

static void put_ip(PacketWriter *writer, double time, int protocol, const int *ports,
                   const GString *after_ports)
{
    g_autoptr(GString) packet = g_string_new(NULL);
    append_span(packet, writer->link_header);
    append_ip_header(packet, writer->ipv6, protocol, ports, 4 + after_ports->len);
    append_number(packet, (unsigned)ports[0] << 16 | (unsigned)ports[1], 4);
    append_span(packet, (Span){after_ports->str, after_ports->len});
    for (size_t i = 0; i < writer->padding; i++)
        g_string_append_c(packet, '#');
    put_packet(writer, time, (Span){packet->str, packet->len});
}

void put_tcp(PacketWriter *writer, double time, TcpHeader header, Span payload)
{
    g_autoptr(GString) rest = g_string_new(NULL);
    append_number(rest, header.sequence, 4);
    append_number(rest, header.acknowledged, 4);
    append_number(rest, 0x6000 | header.flags, 2); /* six words, one of them options */
    append_number(rest, 0xFFFF00000000, 6);
    append_number(rest, 0x01010101, 4);
    append_span(rest, payload);
    put_ip(writer, time, 6, (const int[]){header.from, header.to}, rest);
}

void put_udp(PacketWriter *writer, double time, int from, int to, Span payload)
{
    g_autoptr(GString) rest = g_string_new(NULL);
    append_number(rest, (8 + payload.size) << 16, 4);
    append_span(rest, payload);
    put_ip(writer, time, 17, (const int[]){from, to}, rest);
}

void put_rtac(PacketWriter *writer, double time, unsigned event, unsigned lines, Span payload)
{
    uint64_t microseconds = (uint64_t)llround(time * 1e3);
    g_autoptr(GString) record = g_string_new(NULL);
    append_number(record, PACKETS_EPOCH + microseconds / 1000000, 4);
    append_number(record, microseconds % 1000000, 4);
    append_number(record, event << 24 | lines << 16, 4);
    append_span(record, payload);
    put_packet(writer, time, (Span){record->str, record->len});
}

static void append_little(GString *out, uint64_t value, int size)
{
    for (int i = 0; i < size; i++)
        g_string_append_c(out, (char)(value >> 8 * i));
}

/* In the order of the file, which is that of the host that made it. */
static void append_usbmon(GString *out, bool is_long, UsbEvent event, size_t size)
{
    append_number(out, 0xFFFF888000000000 + event.id, 8);
    g_string_append_c(out, event.completion ? 'C' : 'S');
    append_number(out, event.type << 16 | event.endpoint << 8 | event.device, 3);
    append_number(out, 1, 2);
    g_string_append_c(out, event.setup.size ? 0 : '-');
    g_string_append_c(out, size ? 0 : '<');
    append_number(out, PACKETS_EPOCH, 8);
    append_number(out, 0, 4);
    append_number(out, (uint32_t)(!event.completion ? -115 : event.failed ? -2 : 0), 4);
    append_number(out, size ? size : event.length, 4);
    append_number(out, size, 4);
    append_span(out, event.setup.size ? event.setup : BYTES("\0\0\0\0\0\0\0\0"));
    for (int i = 0; is_long && i < 4; i++)
        append_number(out, 0, 4);
}

static void append_usbpcap(GString *out, UsbEvent event, size_t size)
{
    append_little(out, event.type == CONTROL ? 28 : 27, 2);
    append_little(out, 0xFFFFC00000000000 + event.id, 8);
    append_little(out, event.failed ? 0xC0010000 : 0, 4);
    append_little(out, event.type == CONTROL ? 8 : 9, 2);
    append_little(out, event.completion, 1);
    append_little(out, event.device << 16 | 1, 4);
    append_little(out, event.type << 8 | event.endpoint, 2);
    append_little(out, event.setup.size + size, 4);
    if (event.type == CONTROL)
        append_little(out, event.staged ? 1 : event.completion ? 3 : 0, 1);
    append_span(out, event.setup);
}

void put_urb(PacketWriter *writer, double time, UsbEvent event, Span data)
{
    g_autoptr(GString) packet = g_string_new(NULL);
    if (writer->link_type == USBPCAP)
        append_usbpcap(packet, event, data.size);
    else
        append_usbmon(packet, writer->link_type == USBMON, event, data.size);
    append_span(packet, data);
    put_packet(writer, time, (Span){packet->str, packet->len});
}

void put_transfer(PacketWriter *writer, double time, UsbEvent event, Span data)
{
    bool read = event.endpoint & 0x80, failed = event.failed;
    event.failed = false;
    event.length = read ? 512 : 0;
    put_urb(writer, time, event, read ? BYTES("") : data);
    event.completion = true;
    event.failed = failed;
    event.setup = BYTES("");
    event.length = read ? 0 : data.size;
    put_urb(writer, time, event, read ? data : BYTES(""));
}
