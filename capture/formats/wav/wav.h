/* What the WAV source and sink share: libsndfile, opened on first use, and the text fields in which
 * markspace keeps what the format has no place for. */
#pragma once

#include "support/lazy.h"

#include <sndfile.h>

/* clang-format off */
#define SNDFILE_FUNCTIONS(F)                                                                       \
    F(sf_open_fd) F(sf_close) F(sf_strerror) F(sf_open_virtual) F(sf_readf_float) \
    F(sf_writef_short) F(sf_get_string) F(sf_set_string)
/* clang-format on */

LAZY_DECLARE(sndfile, SNDFILE_FUNCTIONS)

enum {
    WAV_PROVENANCE = SF_STR_COMMENT,
    WAV_NAMES = SF_STR_TITLE, /* of the channels, with tabs between */
    WAV_MODEM = SF_STR_ALBUM, /* as --modem takes it, if the sound is tones */
    WAV_LOSS = SF_STR_ARTIST, /* WAV_LOSS_TEXT, if the recording ends where samples were lost */
};

#define WAV_LOSS_TEXT "markspace-lost"
