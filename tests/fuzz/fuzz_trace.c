/* Traces, and their rendering as edges. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("input.trace", data, size), "trace");
    return 0;
}
