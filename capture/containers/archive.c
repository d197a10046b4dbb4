#include "capture/containers/archive.h"

#include "capture/containers/run_crc.h"
#include "capture/containers/run_inflate.h"

#include <isa-l/igzip_lib.h>
#include <libdeflate.h>
#include <string.h>
#include <unistd.h>

enum { TEXT_LIMIT = 1024 * 1024, PACKED_BLOCK = 1024 * 1024 };

/* A run packs into about a byte, and costs as much to count as one or two hundred bytes do to
 * inflate, checksum and scan. A repeating signal packs far better, so the count is bounded too. */
enum { LEAST_RATIO = 128, RUN_LIMIT = 256 * 1024 };

struct Archive {
    const char *name;
    int fd;
    DirectoryStatus directory;
    GArray *members;
    GHashTable *by_name;
};

struct MemberReader {
    Archive *archive;
    const Member *member;
    bool found; /* at `offset` */
    uint64_t offset, packed_done, done;
    uint32_t crc;
    uint8_t *packed;
    struct inflate_state *stream;
};

Archive *archive_open(Input *input, Error *error)
{
    int fd = input_seekable(input, error);
    if (fd < 0)
        return NULL;
    Archive *archive = g_new(Archive, 1);
    *archive = (Archive){
        .name = input_name(input), .fd = fd, .by_name = g_hash_table_new(g_str_hash, g_str_equal)};
    archive->members = zip_list_members(fd, &archive->directory);
    for (guint i = 0; i < archive->members->len; i++) {
        Member *member = &g_array_index(archive->members, Member, i);
        g_hash_table_insert(archive->by_name, member->name, member);
    }
    if (archive->directory == DIRECTORY_TOO_LARGE)
        error_set(error, "%s: its ZIP directory is larger than the limit of 24 MiB", archive->name);
    else if (archive->members->len > ZIP_MEMBER_LIMIT)
        error_set(error, "%s: more ZIP members than the limit of %d", archive->name,
                  ZIP_MEMBER_LIMIT);
    else
        return archive;
    archive_close(archive);
    return NULL;
}

void archive_close(Archive *archive)
{
    if (!archive)
        return;
    g_hash_table_unref(archive->by_name);
    g_array_unref(archive->members);
    g_free(archive);
}

bool archive_was_cut(const Archive *archive, Error *error)
{
    if (archive->directory == DIRECTORY_WHOLE)
        return false;
    error_set(error,
              "%s: the file is cut short (its ZIP directory is missing); copy or save it again",
              archive->name);
    return true;
}

const GArray *archive_members(const Archive *archive)
{
    return archive->members;
}

const Member *archive_find(const Archive *archive, const char *name)
{
    return g_hash_table_lookup(archive->by_name, name);
}

char *archive_text(Archive *archive, const Member *member, Error *error)
{
    if (member->size > TEXT_LIMIT) {
        error_set(error, "%s: '%s' is larger than the limit of 1 MiB", archive->name, member->name);
        return NULL;
    }
    size_t size = member->size + 1;
    char *text = g_malloc0(size + 1);
    MemberReader *reader = member_open(archive, member);
    MemberStatus status = member_read(reader, text, &size, error);
    member_close(reader);
    if (status != MEMBER_END)
        g_clear_pointer(&text, g_free);
    return text;
}

MemberReader *member_open(Archive *archive, const Member *member)
{
    MemberReader *reader = g_new(MemberReader, 1);
    *reader = (MemberReader){.archive = archive, .member = member};
    reader->found = zip_data_offset(archive->fd, member, &reader->offset);
    return reader;
}

void member_close(MemberReader *reader)
{
    if (!reader)
        return;
    g_free(reader->packed);
    g_free(reader->stream);
    g_free(reader);
}

static size_t read_packed(MemberReader *reader, void *into, size_t size)
{
    size = MIN(size, reader->found ? reader->member->packed_size - reader->packed_done : 0);
    ssize_t got =
        pread(reader->archive->fd, into, size, (off_t)(reader->offset + reader->packed_done));
    reader->packed_done += (uint64_t)MAX(got, 0);
    return (size_t)MAX(got, 0);
}

bool member_read_runs(Archive *archive, const Member *member, unsigned width, Runs *runs)
{
    size_t size = member->packed_size;
    if (member->method != ZIP_DEFLATE || member->encrypted || size > PACKED_BLOCK ||
        member->size > UINT32_MAX / 2 || member->size / LEAST_RATIO < size)
        return false;
    MemberReader *reader = member_open(archive, member);
    reader->packed = g_malloc(size + RUN_INFLATE_PADDING);
    memset(reader->packed + size, 0, RUN_INFLATE_PADDING);
    runs_begin(runs, width, MIN(member->size / LEAST_RATIO, RUN_LIMIT));
    bool read = read_packed(reader, reader->packed, size) == size &&
                run_inflate(reader->packed, size, (uint32_t)member->size, runs) &&
                runs_have_crc(runs, member->crc);
    member_close(reader);
    return read;
}

static MemberStatus inflate_stream(MemberReader *reader, void *into, size_t *size)
{
    struct inflate_state *stream = reader->stream;
    stream->next_out = into;
    stream->avail_out = (uint32_t)*size;
    MemberStatus status = MEMBER_MORE;
    while (status == MEMBER_MORE && stream->avail_out) {
        if (!stream->avail_in) {
            stream->next_in = reader->packed;
            stream->avail_in = (uint32_t)read_packed(reader, reader->packed, PACKED_BLOCK);
        }
        uint32_t room = stream->avail_out, waiting = stream->avail_in;
        if (isal_inflate(stream) != ISAL_DECOMP_OK)
            status = MEMBER_CORRUPT;
        else if (stream->block_state == ISAL_BLOCK_FINISH)
            status = MEMBER_END;
        else if (stream->avail_out == room && stream->avail_in == waiting)
            status = MEMBER_CUT;
    }
    *size -= stream->avail_out;
    return status;
}

/* libdeflate is several times faster on long runs of one byte, but only takes a member whole, and
 * gives nothing from a damaged one. */
static MemberStatus inflate_first(MemberReader *reader, void *into, size_t *size)
{
    const Member *member = reader->member;
    reader->packed = g_malloc(CLAMP(member->packed_size, 1, PACKED_BLOCK));
    size_t got = read_packed(reader, reader->packed, PACKED_BLOCK);
    if (got == member->packed_size && member->size <= *size) {
        struct libdeflate_decompressor *whole = libdeflate_alloc_decompressor();
        bool done =
            whole && libdeflate_deflate_decompress(whole, reader->packed, got, into, member->size,
                                                   NULL) == LIBDEFLATE_SUCCESS;
        libdeflate_free_decompressor(whole);
        if (done) {
            *size = member->size;
            return MEMBER_END;
        }
    }
    reader->stream = g_new0(struct inflate_state, 1);
    isal_inflate_init(reader->stream);
    reader->stream->next_in = reader->packed;
    reader->stream->avail_in = (uint32_t)got;
    return inflate_stream(reader, into, size);
}

static MemberStatus unpack(MemberReader *reader, void *into, size_t *size)
{
    if (reader->member->method == ZIP_DEFLATE)
        return reader->stream ? inflate_stream(reader, into, size)
                              : inflate_first(reader, into, size);
    *size = read_packed(reader, into, *size);
    if (reader->packed_done == reader->member->packed_size)
        return MEMBER_END;
    return *size ? MEMBER_MORE : MEMBER_CUT;
}

MemberStatus member_read(MemberReader *reader, void *into, size_t *size, Error *error)
{
    const Member *member = reader->member;
    const char *file = reader->archive->name;
    if (member->encrypted) {
        *size = 0;
        error_set(error, "%s: '%s' is encrypted; pack it again without a password", file,
                  member->name);
        return MEMBER_CUT;
    }
    if (member->method != ZIP_DEFLATE && member->method != ZIP_STORE) {
        *size = 0;
        error_set(error, "%s: '%s' uses ZIP method %d; pack it again with deflate", file,
                  member->name, member->method);
        return MEMBER_CUT;
    }
    MemberStatus status = unpack(reader, into, size);
    reader->crc = libdeflate_crc32(reader->crc, into, *size);
    reader->done += *size;
    if (reader->done > member->size ||
        (status == MEMBER_END && (reader->done != member->size || reader->crc != member->crc)))
        status = MEMBER_CORRUPT;
    if (status == MEMBER_CUT)
        error_set(error, "%s: '%s' is cut short; copy or save the file again", file, member->name);
    else if (status == MEMBER_CORRUPT)
        error_set(error, "%s: '%s' is corrupt (it fails its CRC); copy or save the file again",
                  file, member->name);
    return status;
}
