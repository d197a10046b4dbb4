/* The commonest sound file: 16-bit samples after a header of 44 bytes, and nothing else. It is read
 * without libsndfile, whose codecs take much of a short run to load.
 * The caller owns the descriptor. */
#pragma once

#include "capture/formats/wav/wav.h"

/* Fills in `layout` if the file is such a one and is whole. Any other is for libsndfile. */
bool plain_wav_layout(int fd, SF_INFO *layout);

/* Reads up to `frames` from number `first` on, and returns how many; 0 at the end or on error. */
sf_count_t plain_wav_read(int fd, const SF_INFO *layout, sf_count_t first, float *samples,
                          sf_count_t frames);
