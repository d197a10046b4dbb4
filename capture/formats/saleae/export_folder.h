/* The folder that Logic 2's Export Data writes: digital_N.bin and analog_N.bin for each channel, or
 * digital.csv and analog.csv for all. Messages name the folder. */
#pragma once

#include "capture/format.h"

enum { EXPORT_LIMIT = 64 };

/* The paths to read in the folder that the capture names, by channel number, to unref; or NULL.
 * They are of one kind, and a note names any other kind that is there. */
GPtrArray *export_folder_list(Capture *capture, Error *error);

/* The N of a path that ends in _N.bin, which alone tells the channel; or -1. */
int export_channel_number(const char *path);
