/* Any file in gzip. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("input.gz", data, size), NULL);
    return 0;
}
