/* The settings that a caller of the public library gave, parsed. A Request borrows their text and
 * owns its arrays; request_clear frees those, whatever request_read returned. */
#pragma once

#include "capture/capture.h"
#include "conformance/markspace.h"

/* Each setting is for some of these. */
typedef enum { FOR_DECODE = 1, FOR_EDGES = 2, FOR_CHECK = 4 } Purpose;

typedef struct {
    CaptureOptions capture;
    const char *profile, *role, *echo;
    bool strict;
    GArray *channels;          /* of strings, with a NULL after the last */
    GPtrArray *options, *maps; /* of strings */
} Request;

bool request_read(Request *request, Purpose purpose, const char *const *settings, Error *error);
void request_clear(Request *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

/* Opens a file, and never a live source, which the caller would have no way to stop. */
Capture *request_open(const Request *request, const char *path, Error *error);

/* Copies the message to the caller, if there is room for one. Returns false. */
bool pass_on(const Error *error, markspace_error *to);
