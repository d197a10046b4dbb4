/* Saleae's binary exports, WAV and raw samples, and the probes that tell them apart. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("digital_0.bin", data, size), NULL);
    return 0;
}
