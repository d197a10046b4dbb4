/* The viewer: one HTML file that shows a capture, and what a suite made of it (docs/viewer.md).
 * Give it what is read and decoded, finish it, and save it. A Viewer borrows all that it is made
 * from until it is freed. */
#pragma once

#include "conformance/run/check_capture.h"
#include "reports/viewer/setup.h"

typedef struct Viewer Viewer;

Viewer *viewer_new(const ViewerSetup *setup);
void viewer_free(Viewer *viewer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Viewer, viewer_free)

/* The handlers that fill it. Without a suite, only `batch` and `event` need be called. */
Onlookers viewer_onlookers(Viewer *viewer);

/* `end` is the capture's, and `damage` what ended it early, or NULL; it is borrowed too. `result`
 * is concluded, or NULL without a suite. False if the stretch is empty, or holds more than a page
 * can. */
bool viewer_finish(Viewer *viewer, Time end, const char *damage, const Result *result,
                   Error *error);

/* The file appears whole, or any earlier one stays as it was. */
bool viewer_save(const Viewer *viewer, const char *path, Error *error);

/* "62 characters, 5 findings", to g_free. */
char *viewer_summary(const Viewer *viewer);
