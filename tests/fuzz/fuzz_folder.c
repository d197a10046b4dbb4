/* A Logic 2 export folder of two channels, whose files have "\n== " between them. */
#include "fuzzing.h"

#define BETWEEN "\n== "

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *cut = memmem(data, size, BETWEEN, strlen(BETWEEN));
    size_t first = cut ? (size_t)(cut - data) : size, second = MIN(first + strlen(BETWEEN), size);
    scratch_file("digital_0.bin", data, first);
    g_autofree char *folder =
        g_path_get_dirname(scratch_file("digital_1.bin", data + second, size - second));
    decode_file(folder, NULL);
    return 0;
}
