#include "capture/containers/zip_writer.h"

#include <libdeflate.h>
#include <string.h>

/* A fixed date, 1 January 1980, makes the same capture the same file. */
enum { VERSION = 20, DOS_DATE = 0x21, LEVEL = 4 };

struct ZipWriter {
    FILE *stream;
    struct libdeflate_compressor *compressor;
    GString *directory;
    uint64_t offset;
    unsigned count;
};

ZipWriter *zip_writer_new(FILE *stream)
{
    ZipWriter *writer = g_new(ZipWriter, 1);
    *writer = (ZipWriter){.stream = stream,
                          .compressor = libdeflate_alloc_compressor(LEVEL),
                          .directory = g_string_new(NULL)};
    return writer;
}

void zip_writer_free(ZipWriter *writer)
{
    libdeflate_free_compressor(writer->compressor);
    g_string_free(writer->directory, TRUE);
    g_free(writer);
}

static void put(GString *out, uint64_t value, int size)
{
    for (; size--; value >>= 8)
        g_string_append_c(out, (char)(value & 0xFF));
}

/* The fields that a local header and a directory entry share (PKWARE's APPNOTE, 4.3.7, 4.3.12). */
static GString *describe(const Member *member)
{
    GString *fields = g_string_new(NULL);
    put(fields, VERSION, 2);
    put(fields, 0, 2); /* flags */
    put(fields, member->method, 2);
    put(fields, 0, 2); /* time */
    put(fields, DOS_DATE, 2);
    put(fields, member->crc, 4);
    put(fields, member->packed_size, 4);
    put(fields, member->size, 4);
    put(fields, strlen(member->name), 2);
    put(fields, 0, 2); /* extra field */
    return fields;
}

bool zip_writer_add_packed(ZipWriter *writer, const Member *member, const char *packed)
{
    const char *name = member->name;
    size_t size = member->packed_size;
    if (writer->count == UINT16_MAX || writer->offset + 2 * MAX(size, member->size) > UINT32_MAX)
        return false;
    g_autoptr(GString) fields = describe(member);

    GString *entry = g_string_append(writer->directory, "PK\1\2");
    put(entry, VERSION, 2);
    g_string_append_len(entry, fields->str, (gssize)fields->len);
    put(entry, 0, 10); /* comment, disk, attributes */
    put(entry, writer->offset, 4);
    g_string_append(entry, name);

    g_string_append(g_string_prepend(fields, "PK\3\4"), name);
    fwrite(fields->str, 1, fields->len, writer->stream);
    fwrite(packed, 1, size, writer->stream);
    writer->offset += fields->len + size;
    writer->count++;
    return true;
}

bool zip_writer_add(ZipWriter *writer, const char *name, Span content)
{
    size_t room = libdeflate_deflate_compress_bound(writer->compressor, content.size);
    g_autofree char *packed = g_malloc(room);
    Member member = {.name = (char *)name,
                     .size = content.size,
                     .packed_size = libdeflate_deflate_compress(writer->compressor, content.data,
                                                                content.size, packed, room),
                     .crc = libdeflate_crc32(0, content.data, content.size),
                     .method = ZIP_DEFLATE};
    return zip_writer_add_packed(writer, &member, packed);
}

void zip_writer_finish(ZipWriter *writer)
{
    size_t size = writer->directory->len;
    GString *end = g_string_append(writer->directory, "PK\5\6");
    put(end, 0, 4); /* disk numbers */
    put(end, writer->count, 2);
    put(end, writer->count, 2);
    put(end, size, 4);
    put(end, writer->offset, 4);
    put(end, 0, 2); /* comment */
    fwrite(end->str, 1, end->len, writer->stream);
}
