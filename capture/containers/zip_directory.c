#include "capture/containers/zip_directory.h"

#include "capture/samples/scan.h"

#include <sys/stat.h>
#include <unistd.h>

/* The fixed parts of the records. */
enum { LOCAL_HEADER = 30, ENTRY = 46, END_64 = 56, LOCATOR = 20, END = 22 };
enum { DIRECTORY_LIMIT = 24 * 1024 * 1024, ZIP64_FIELD = 1 };

typedef struct {
    uint64_t offset, size, count;
} Directory;

static uint64_t little(const uint8_t *bytes, size_t size)
{
    return sample_value(bytes, size);
}

static bool read_at(int fd, void *into, size_t size, uint64_t offset)
{
    return pread(fd, into, size, (off_t)offset) == (ssize_t)size;
}

/* The fields that a local header and a directory entry share, from the flags on. */
static Member describe(const uint8_t *fields, const uint8_t *name, uint64_t header_offset)
{
    return (Member){.name = g_strndup((const char *)name, little(fields + 20, 2)),
                    .encrypted = fields[0] & 1,
                    .method = (uint16_t)little(fields + 2, 2),
                    .crc = (uint32_t)little(fields + 8, 4),
                    .packed_size = little(fields + 12, 4),
                    .size = little(fields + 16, 4),
                    .header_offset = header_offset};
}

/* 4.5.3: a number that is all ones has its true value in an extra field. */
static void read_extra_fields(Member *member, const uint8_t *at, size_t left)
{
    for (size_t size; left >= 4 && (size = 4 + little(at + 2, 2)) <= left;
         at += size, left -= size) {
        uint64_t *numbers[] = {&member->size, &member->packed_size, &member->header_offset};
        for (size_t i = 0, used = 4; little(at, 2) == ZIP64_FIELD && i < 3 && used + 8 <= size; i++)
            if (*numbers[i] == UINT32_MAX) {
                *numbers[i] = little(at + used, 8);
                used += 8;
            }
    }
}

static size_t local_header_size(const uint8_t *header)
{
    return LOCAL_HEADER + little(header + 26, 2) + little(header + 28, 2);
}

static void walk_local_headers(int fd, GArray *members)
{
    uint8_t header[LOCAL_HEADER + 512];
    for (uint64_t at = 0; members->len <= ZIP_MEMBER_LIMIT;) {
        ssize_t got = pread(fd, header, sizeof header, (off_t)at);
        if (got < LOCAL_HEADER || memcmp(header, "PK\3\4", 4))
            return;
        size_t name_end = LOCAL_HEADER + little(header + 26, 2), size = local_header_size(header);
        if (name_end > (size_t)got)
            return;
        Member member = describe(header + 6, header + LOCAL_HEADER, at);
        read_extra_fields(&member, header + name_end, MIN(size, (size_t)got) - name_end);
        g_array_append_val(members, member);
        if (__builtin_add_overflow(at + size, member.packed_size, &at))
            return;
    }
}

/* 4.3.14 to 4.3.16. `end` is the end record, and `before` bytes before it can be read. */
static Directory stated_directory(int fd, const uint8_t *end, size_t before)
{
    uint8_t end_64[END_64];
    if (before >= LOCATOR && !memcmp(end - LOCATOR, "PK\6\7", 4) &&
        read_at(fd, end_64, END_64, little(end - LOCATOR + 8, 8)) && !memcmp(end_64, "PK\6\6", 4))
        return (Directory){little(end_64 + 48, 8), little(end_64 + 40, 8), little(end_64 + 32, 8)};
    return (Directory){little(end + 16, 4), little(end + 12, 4), little(end + 10, 2)};
}

/* A comment may follow the end record. */
static bool find_directory(int fd, Directory *directory)
{
    struct stat file;
    if (fstat(fd, &file) != 0 || file.st_size < END)
        return false;
    size_t size = MIN((size_t)file.st_size, LOCATOR + END + UINT16_MAX);
    g_autofree uint8_t *tail = g_malloc(size);
    if (!read_at(fd, tail, size, (size_t)file.st_size - size))
        return false;
    for (size_t at = size - END + 1; at-- > 0;)
        if (!memcmp(tail + at, "PK\5\6", 4) && at + END + little(tail + at + 20, 2) <= size) {
            *directory = stated_directory(fd, tail + at, at);
            return true;
        }
    return false;
}

/* 4.3.12. Some writers let the count wrap at 16 bits, so the size says where the entries end. */
static bool read_entries(int fd, const Directory *directory, GArray *members)
{
    g_autofree uint8_t *entries = g_malloc(directory->size);
    if (!read_at(fd, entries, directory->size, directory->offset))
        return false;
    for (size_t at = 0; at < directory->size;) {
        const uint8_t *entry = entries + at;
        if (directory->size - at < ENTRY || memcmp(entry, "PK\1\2", 4))
            return false;
        size_t name_end = ENTRY + little(entry + 28, 2), extra_size = little(entry + 30, 2);
        at += name_end + extra_size + little(entry + 32, 2);
        if (at > directory->size)
            return false;
        Member member = describe(entry + 8, entry + ENTRY, little(entry + 42, 4));
        read_extra_fields(&member, entry + name_end, extra_size);
        g_array_append_val(members, member);
        if (members->len > ZIP_MEMBER_LIMIT)
            return true;
    }
    return (uint16_t)members->len == (uint16_t)directory->count;
}

static void member_clear(void *member)
{
    g_free(((Member *)member)->name);
}

GArray *zip_list_members(int fd, DirectoryStatus *status)
{
    GArray *members = g_array_new(FALSE, FALSE, sizeof(Member));
    g_array_set_clear_func(members, member_clear);
    Directory directory;
    *status = !find_directory(fd, &directory)         ? DIRECTORY_MISSING
              : directory.size > DIRECTORY_LIMIT      ? DIRECTORY_TOO_LARGE
              : read_entries(fd, &directory, members) ? DIRECTORY_WHOLE
                                                      : DIRECTORY_MISSING;
    if (*status == DIRECTORY_MISSING)
        walk_local_headers(fd, g_array_set_size(members, 0));
    return members;
}

bool zip_data_offset(int fd, const Member *member, uint64_t *offset)
{
    uint8_t header[LOCAL_HEADER];
    if (!read_at(fd, header, sizeof header, member->header_offset))
        return false;
    *offset = member->header_offset + local_header_size(header);
    return true;
}
