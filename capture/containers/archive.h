/* The members of a ZIP file, as sigrok and DSView save them. A file that was cut short has no
 * directory; its members are then found by walking from the front.
 *
 * The Archive borrows the Input and owns its Members. Several threads may each read a member. */
#pragma once

#include "support/input.h"

typedef struct Archive Archive;
typedef struct MemberReader MemberReader;

typedef struct {
    char *name;
    uint64_t size, packed_size;
    uint32_t crc;
    int method;
    uint64_t place; /* libzip's index, or without a directory the offset of the data */
} Member;

Archive *archive_open(Input *input, Error *error);
void archive_close(Archive *archive);

/* Whether the directory was missing; if so, `error` says it. */
bool archive_was_cut(const Archive *archive, Error *error);

const GPtrArray *archive_members(const Archive *archive);
const Member *archive_find(const Archive *archive, const char *name);

/* A small member, whole and NUL-terminated, to g_free. */
char *archive_text(Archive *archive, const Member *member, Error *error);

MemberReader *member_open(Archive *archive, const Member *member);
void member_close(MemberReader *reader);

typedef enum {
    MEMBER_MORE,
    MEMBER_END,
    MEMBER_CUT,     /* what was given is good, but the rest is missing */
    MEMBER_CORRUPT, /* nothing that was given can be trusted */
} MemberStatus;

/* Inflates up to `*size` bytes and sets `*size` to how many there were. It is fastest when the
 * whole member fits. For the last two statuses `error` names the file, member and damage. */
MemberStatus member_read(MemberReader *reader, void *into, size_t *size, Error *error);
