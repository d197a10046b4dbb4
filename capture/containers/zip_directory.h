/* Lists the members of a ZIP file (PKWARE's APPNOTE, 4.3), ZIP64 too. libzip would, but it
 * doubles the program's start-up, and refuses a file that was cut short (docs/performance.md). */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum { ZIP_STORE = 0, ZIP_DEFLATE = 8, ZIP_MEMBER_LIMIT = 250000 };

typedef struct {
    char *name;
    uint64_t size, packed_size;
    uint64_t header_offset;
    uint32_t crc;
    uint16_t method;
    bool encrypted;
} Member;

typedef enum {
    DIRECTORY_WHOLE,
    DIRECTORY_MISSING,   /* or damaged; the members were found by walking from the front */
    DIRECTORY_TOO_LARGE, /* over 24 MiB; there are no members */
} DirectoryStatus;

/* An array of Member that owns their names. It stops at one more than ZIP_MEMBER_LIMIT. */
GArray *zip_list_members(int fd, DirectoryStatus *status);

/* Where the member's packed bytes begin; false if the file ends before its header does. */
bool zip_data_offset(int fd, const Member *member, uint64_t *offset);
