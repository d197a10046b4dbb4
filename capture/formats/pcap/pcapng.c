#include "capture/formats/pcap/pcapng.h"

#include "capture/format.h"

#include <inttypes.h>

enum { INTERFACE_BLOCK = 1, OLD_PACKET_BLOCK = 2, SIMPLE_PACKET_BLOCK = 3, PACKET_BLOCK = 6 };
enum { OPTION_RESOLUTION = 9, OPTION_OFFSET = 14, LINKTYPE_RAW = 101 };
enum { BLOCK_HEAD = 8, BLOCK_TAIL = 4, PACKET_HEAD = 20, BLOCK_LIMIT = 16 * 1024 * 1024 };
enum { BYTE_ORDER_MAGIC = 0x1A2B3C4D };

#define NANOSECONDS (SECOND / NANOSECOND)

typedef struct {
    int link_type;
    Stamp ticks;    /* in a second */
    int64_t offset; /* seconds */
} Interface;

struct Pcapng {
    Input *input;
    uint64_t offset; /* of the block in hand */
    uint32_t type, length;
    GByteArray *body;
    bool big_endian;
    uint64_t section;
    Interface interfaces[INTERFACE_LIMIT];
    unsigned interface_count;
};

Pcapng *pcapng_new(Input *input)
{
    Pcapng *file = g_new0(Pcapng, 1);
    file->input = input;
    file->body = g_byte_array_sized_new(BLOCK_TAIL);
    return file;
}

void pcapng_free(Pcapng *file)
{
    if (file)
        g_byte_array_unref(file->body);
    g_free(file);
}

static uint64_t field(const Pcapng *file, size_t at, size_t size)
{
    return ordered_value(file->body->data + at, size, file->big_endian);
}

static size_t body_size(const Pcapng *file)
{
    return file->length - BLOCK_HEAD - BLOCK_TAIL;
}

/* These return what is wrong with the block, or NULL. */
static const char *read_block(Pcapng *file)
{
    Span head = input_peek(file->input, BLOCK_HEAD + BLOCK_TAIL);
    const uint8_t *bytes = (const uint8_t *)head.data;
    if (head.size < BLOCK_HEAD + BLOCK_TAIL)
        return "is cut short";
    if (big_endian(bytes, 4) == PCAPNG_MAGIC)
        file->big_endian = big_endian(bytes + BLOCK_HEAD, 4) == BYTE_ORDER_MAGIC;
    file->type = (uint32_t)ordered_value(bytes, 4, file->big_endian);
    file->length = (uint32_t)ordered_value(bytes + 4, 4, file->big_endian);
    if (file->length < BLOCK_HEAD + BLOCK_TAIL || file->length % 4)
        return "has an impossible length";
    if (file->length > BLOCK_LIMIT)
        return "is larger than the limit of 16 MiB";
    input_skip(file->input, BLOCK_HEAD);
    g_byte_array_set_size(file->body, file->length - BLOCK_HEAD);
    if (input_read(file->input, file->body->data, file->body->len) < file->body->len)
        return "is cut short";
    return field(file, body_size(file), 4) == file->length ? NULL : "does not end where it says";
}

static const char *take_section(Pcapng *file)
{
    if (body_size(file) < 8 || field(file, 0, 4) != BYTE_ORDER_MAGIC || field(file, 4, 2) != 1)
        return "does not open a section of pcapng version 1";
    file->section++;
    file->interface_count = 0;
    return NULL;
}

/* A negative power of ten, or with the top bit of two. 0 if no clock is so fine. */
static Stamp ticks_in_second(unsigned resolution)
{
    Stamp ticks = 1;
    for (unsigned i = 0; i < (resolution & 0x7F) && ticks <= UINT64_MAX; i++)
        ticks *= resolution & 0x80 ? 2 : 10;
    return ticks <= UINT64_MAX ? ticks : 0;
}

static const char *take_interface(Pcapng *file)
{
    if (body_size(file) < 8)
        return "is too short for an interface";
    if (file->interface_count == INTERFACE_LIMIT)
        return "describes more interfaces than the limit of 256";
    int type = (int)field(file, 0, 2);
    Interface interface = {type == LINKTYPE_RAW ? DLT_RAW : type, SECOND / MICROSECOND, 0};
    for (size_t at = 8; at + 4 <= body_size(file) && field(file, at, 2);) {
        size_t code = field(file, at, 2), size = field(file, at + 2, 2);
        at += 4;
        if (at + size > body_size(file))
            return "has an option that runs past its end";
        if (code == OPTION_RESOLUTION && size == 1)
            interface.ticks = ticks_in_second((unsigned)field(file, at, 1));
        else if (code == OPTION_OFFSET && size == 8)
            interface.offset = (int64_t)field(file, at, 8);
        at += (size + 3) / 4 * 4;
    }
    file->interfaces[file->interface_count++] = interface;
    return interface.ticks ? NULL : "gives an impossible time resolution";
}

static const char *take_packet(const Pcapng *file, Frame *frame)
{
    if (body_size(file) < PACKET_HEAD || field(file, 12, 4) > body_size(file) - PACKET_HEAD)
        return "is too short for its packet";
    unsigned number = (unsigned)field(file, 0, file->type == PACKET_BLOCK ? 4 : 2);
    if (number >= file->interface_count)
        return "names an interface that was not described";
    const Interface *interface = &file->interfaces[number];
    Stamp ticks = field(file, 4, 4) << 32 | field(file, 8, 4);
    *frame = (Frame){
        .packet = {0, file->body->data + PACKET_HEAD, field(file, 12, 4), field(file, 16, 4)},
        .stamp = ticks * NANOSECONDS / interface->ticks + (Stamp)interface->offset * NANOSECONDS,
        .link_type = interface->link_type,
        .interface = number,
        .section = file->section,
        .big_endian = file->big_endian};
    return NULL;
}

static const char *take_block(Pcapng *file, Frame *frame)
{
    switch (file->type) {
    case PCAPNG_MAGIC: return take_section(file);
    case INTERFACE_BLOCK: return take_interface(file);
    case OLD_PACKET_BLOCK:
    case PACKET_BLOCK: return take_packet(file, frame);
    case SIMPLE_PACKET_BLOCK: return "holds a packet with no time";
    default: return NULL;
    }
}

ReadStatus pcapng_next(Pcapng *file, Frame *frame, Error *error)
{
    while (input_peek(file->input, 1).size) {
        file->offset += file->length;
        const char *fault = read_block(file);
        if (!fault)
            fault = take_block(file, frame);
        if (fault)
            return DAMAGED(error, "the block at byte %" PRIu64 " %s", file->offset, fault);
        if (file->type == PACKET_BLOCK || file->type == OLD_PACKET_BLOCK)
            return READ_MORE;
    }
    return READ_END;
}
