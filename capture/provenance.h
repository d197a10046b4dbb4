/* What a file format has no field for, and a verdict depends on: whether the edges were measured,
 * how uncertain the times are, whether a BREAK would have shown. Each sink stores this one line
 * where its format allows a remark, so that converting a capture never makes it prove more.
 *
 *     markspace 1 uncertainty_ps=10000000000 edges=no breaks=no stamps=0:w:0:0:0,1:rh:0:0:0,exact
 *
 * `stamps` lists the Stamping of each channel that is not exact, by its number or as `all`.
 */
#pragma once

#include "capture/signals.h"

/* To g_free. */
char *provenance_write(const CaptureInfo *info);

/* Applies `text` to `info` and its channels; any other remark is ignored. False only for a version
 * that this program does not know, or damaged `stamps`. */
bool provenance_read(CaptureInfo *info, const char *text, Error *error);

/* False of the line in an early recording, which leaves it to be inferred. */
bool provenance_has_stamping(const char *text);
