/* The members of a ZIP file, as sigrok and DSView save them. A file that was cut short has no
 * directory; its members are then found by walking from the front.
 *
 * The Archive borrows the Input and owns its Members. Several threads may each read a member. */
#pragma once

#include "capture/containers/runs.h"
#include "capture/containers/zip_directory.h"
#include "support/input.h"

typedef struct Archive Archive;
typedef struct MemberReader MemberReader;

Archive *archive_open(Input *input, Error *error);
void archive_close(Archive *archive);

/* Whether the directory was missing; if so, `error` says it. */
bool archive_was_cut(const Archive *archive, Error *error);

const GArray *archive_members(const Archive *archive); /* of Member */
const Member *archive_find(const Archive *archive, const char *name);

/* A small member, whole and NUL-terminated, to g_free. */
char *archive_text(Archive *archive, const Member *member, Error *error);

/* Reads a whole member as runs of samples of `width` bytes, and verifies its CRC. False if it is
 * too busy for that to pay, or is damaged: member_read then gives its bytes, or says why not. */
bool member_read_runs(Archive *archive, const Member *member, unsigned width, Runs *runs);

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
