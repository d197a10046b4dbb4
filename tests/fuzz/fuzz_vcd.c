/* Value change dumps. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("input.vcd", data, size), "vcd");
    return 0;
}
