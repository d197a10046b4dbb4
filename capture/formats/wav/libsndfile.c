#include "capture/formats/wav/wav.h"

LAZY_DEFINE(sndfile, "libsndfile.so.1", SNDFILE_FUNCTIONS)
