#include "capture/containers/archive.h"

#include "capture/samples/scan.h"

#include <fcntl.h>
#include <isa-l/igzip_lib.h>
#include <libdeflate.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

enum {
    MEMBER_LIMIT = 250000,
    DIRECTORY_LIMIT = 24 * 1024 * 1024,
    TEXT_LIMIT = 1024 * 1024,
    PACKED_BLOCK = 1024 * 1024,
    LOCAL_HEADER = 30,
};

struct Archive {
    const char *name;
    int fd;
    zip_t *zip;  /* NULL without a directory */
    GMutex lock; /* libzip is for one thread at a time */
    GPtrArray *members;
    GHashTable *by_name;
};

struct MemberReader {
    Archive *archive;
    const Member *member;
    zip_file_t *file;
    uint64_t packed_done, done;
    uint32_t crc;
    uint8_t *packed;
    struct inflate_state *stream;
};

static void member_free(void *member)
{
    g_free(((Member *)member)->name);
    g_free(member);
}

static void add_member(Archive *archive, Member member)
{
    g_ptr_array_add(archive->members, g_memdup2(&member, sizeof member));
    g_hash_table_insert(archive->by_name, member.name,
                        archive->members->pdata[archive->members->len - 1]);
}

static void list_directory(Archive *archive)
{
    zip_int64_t count = zip_get_num_entries(archive->zip, 0);
    for (zip_int64_t i = 0; i < count && i <= MEMBER_LIMIT; i++) {
        zip_stat_t entry;
        if (zip_stat_index(archive->zip, (zip_uint64_t)i, ZIP_FL_ENC_RAW, &entry) == 0)
            add_member(archive, (Member){g_strdup(entry.name), entry.size, entry.comp_size,
                                         entry.crc, entry.comp_method, (uint64_t)i});
    }
}

static uint32_t little(const uint8_t *bytes, size_t size)
{
    return (uint32_t)sample_value(bytes, size);
}

/* PKWARE's APPNOTE, 4.3.7: each member starts with a header that repeats its directory entry. */
static void walk_local_headers(Archive *archive)
{
    uint8_t header[LOCAL_HEADER + 256];
    for (uint64_t at = 0; archive->members->len <= MEMBER_LIMIT;) {
        ssize_t got = pread(archive->fd, header, sizeof header, (off_t)at);
        if (got < LOCAL_HEADER || memcmp(header, "PK\3\4", 4))
            return;
        uint32_t name_size = little(header + 26, 2), packed_size = little(header + 18, 4);
        if (LOCAL_HEADER + name_size > (size_t)got)
            return;
        at += LOCAL_HEADER + name_size + little(header + 28, 2);
        add_member(archive, (Member){g_strndup((char *)header + LOCAL_HEADER, name_size),
                                     little(header + 22, 4), packed_size, little(header + 14, 4),
                                     (int)little(header + 8, 2), at});
        at += packed_size;
    }
}

/* libzip takes in the whole directory before it tells its size. The records that end the file
 * state it (APPNOTE, 4.3.14 to 4.3.16); the ZIP64 one comes first, if there is one. */
static bool directory_is_too_large(int fd)
{
    enum { END_64 = 56, LOCATOR = 20, END = 22 };
    uint8_t tail[END_64 + LOCATOR + END];
    const uint8_t *end = tail + END_64 + LOCATOR;
    off_t start = lseek(fd, 0, SEEK_END) - (off_t)sizeof tail;
    if (pread(fd, tail, sizeof tail, start) != sizeof tail || memcmp(end, "PK\5\6", 4))
        return false;
    if (memcmp(tail, "PK\6\6", 4))
        return little(end + 12, 4) > DIRECTORY_LIMIT;
    return little(tail + 40, 4) > DIRECTORY_LIMIT || little(tail + 44, 4);
}

Archive *archive_open(Input *input, Error *error)
{
    int fd = input_seekable(input, error);
    if (fd < 0)
        return NULL;
    if (directory_is_too_large(fd)) {
        error_set(error, "%s: its ZIP directory is larger than the limit of 24 MiB",
                  input_name(input));
        return NULL;
    }
    Archive *archive = g_new(Archive, 1);
    *archive = (Archive){.name = input_name(input),
                         .fd = fd,
                         .members = g_ptr_array_new_with_free_func(member_free),
                         .by_name = g_hash_table_new(g_str_hash, g_str_equal)};
    g_mutex_init(&archive->lock);
    int own = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    lseek(own, 0, SEEK_SET);
    archive->zip = zip_fdopen(own, 0, NULL);
    if (archive->zip) {
        list_directory(archive);
    } else {
        close(own);
        walk_local_headers(archive);
    }
    if (archive->members->len <= MEMBER_LIMIT)
        return archive;
    error_set(error, "%s: more ZIP members than the limit of %d", archive->name, MEMBER_LIMIT);
    archive_close(archive);
    return NULL;
}

void archive_close(Archive *archive)
{
    if (!archive)
        return;
    if (archive->zip)
        zip_discard(archive->zip);
    g_hash_table_unref(archive->by_name);
    g_ptr_array_unref(archive->members);
    g_mutex_clear(&archive->lock);
    g_free(archive);
}

bool archive_was_cut(const Archive *archive, Error *error)
{
    if (!archive->zip)
        error_set(error,
                  "%s: the file is cut short (its ZIP directory is missing); copy or save "
                  "it again",
                  archive->name);
    return !archive->zip;
}

const GPtrArray *archive_members(const Archive *archive)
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
    if (archive->zip) {
        g_mutex_lock(&archive->lock);
        reader->file = zip_fopen_index(archive->zip, member->place, ZIP_FL_COMPRESSED);
        g_mutex_unlock(&archive->lock);
    }
    return reader;
}

void member_close(MemberReader *reader)
{
    if (!reader)
        return;
    if (reader->file) {
        g_mutex_lock(&reader->archive->lock);
        zip_fclose(reader->file);
        g_mutex_unlock(&reader->archive->lock);
    }
    g_free(reader->packed);
    g_free(reader->stream);
    g_free(reader);
}

static size_t read_packed(MemberReader *reader, void *into, size_t size)
{
    Archive *archive = reader->archive;
    size = MIN(size, reader->member->packed_size - reader->packed_done);
    int64_t got = 0;
    if (!archive->zip) {
        got = pread(archive->fd, into, size, (off_t)(reader->member->place + reader->packed_done));
    } else if (reader->file) {
        g_mutex_lock(&archive->lock);
        got = zip_fread(reader->file, into, size);
        g_mutex_unlock(&archive->lock);
    }
    reader->packed_done += (uint64_t)MAX(got, 0);
    return (size_t)MAX(got, 0);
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
    if (reader->member->method == ZIP_CM_DEFLATE)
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
    if (member->method != ZIP_CM_DEFLATE && member->method != ZIP_CM_STORE) {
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
