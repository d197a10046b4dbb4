/* What meta.json in a Logic 2 session says of the channels: their names, and the settings of the
 * Async Serial analyzers on them. */
#pragma once

#include "capture/containers/archive.h"
#include "capture/format.h"

/* Applies it to the capture's channels, whose aliases are their numbers. On failure they are as
 * they were, and the message names the file. */
bool sal_meta_apply(Capture *capture, Archive *archive, Error *error);
