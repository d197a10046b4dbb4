/* Waveforms, and Saleae's and DSView's tables, as CSV, and the probes that tell them apart. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("input.csv", data, size), NULL);
    return 0;
}
