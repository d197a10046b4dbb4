/* The run-counting deflate reader, against libdeflate. The first byte gives the sample's width and
 * the rest is the stream. Any bytes are a fair start, so this entry has no seeds. */
#include "capture/containers/run_crc.h"
#include "capture/containers/run_inflate.h"
#include "fuzzing.h"

#include <libdeflate.h>
#include <string.h>

static uint8_t plain[128 * 1024];

static void compare(const Runs *runs)
{
    const uint8_t *at = plain;
    for (size_t i = 0; i < runs->count; i++) {
        Piece piece = runs_piece(runs, i);
        size_t first = MIN(piece.size, runs->width);
        for (size_t lane = 0; lane < first; lane++)
            PROMISE(at[lane] == (uint8_t)(piece.pattern >> 8 * lane));
        PROMISE(!memcmp(at, at + first, piece.size - first));
        at += piece.size;
    }
    uint32_t crc = libdeflate_crc32(0, plain, runs->size);
    PROMISE(runs_have_crc(runs, crc) && !runs_have_crc(runs, crc + 1));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size--)
        return 0;
    g_autofree uint8_t *packed = g_malloc0(size + RUN_INFLATE_PADDING);
    memcpy(packed, data + 1, size);
    struct libdeflate_decompressor *other = libdeflate_alloc_decompressor();
    size_t plain_size = sizeof plain;
    bool valid = libdeflate_deflate_decompress(other, packed, size, plain, sizeof plain,
                                               &plain_size) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(other);
    Runs runs = {0};
    runs_begin(&runs, 1 + data[0] % 8, 4096);
    if (run_inflate(packed, size, (uint32_t)plain_size, &runs)) {
        PROMISE(valid && runs.size == plain_size);
        compare(&runs);
    }
    runs_clear(&runs);
    return 0;
}
