/* What a user states about a test, in a profile (docs/profiles.md) or on the command line.
 * The Profile owns its strings. Messages give the file, line and column. */
#pragma once

#include "capture/capture.h"
#include "conformance/suite.h"

typedef struct {
    const Node *name;    /* a line, a lead, or "line" for one wire */
    const char *channel; /* NULL: the one with that name */
    int inverted;        /* -1: as the others */
} Mapping;

/* For the report. Each is NULL if it was not given. */
typedef struct {
    const char *vendor, *model, *serial_number, *firmware, *description;
    const char *number, *lab, *operator, * customer, *location, *tested, *signatory, *remarks;
} Identity;

typedef struct {
    Reading reading;
    const char *file;  /* NULL if there is none */
    const char *suite; /* a path is made relative to the working directory */
    const char *role, *echo;
    bool inverted, strict;
    GArray *settings; /* of Setting */
    GArray *mappings; /* of Mapping; a later one overrides an earlier */
    const Node *waivers;
    Identity identity;
} Profile;

/* With a NULL path, an empty one. */
Profile *profile_load(const char *path, Error *error);
void profile_free(Profile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Profile, profile_free)

/* Adds "OPTION=VALUE"; with `weakest`, under what is already there. `origin` is for messages. */
bool profile_set(Profile *profile, const char *origin, const char *assignment, bool weakest,
                 Error *error);

/* Adds "LINE=CHANNEL". */
bool profile_map(Profile *profile, const char *assignment, Error *error);

Suite *profile_load_suite(const Profile *profile, const char *const *faults, Error *error);
