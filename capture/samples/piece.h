/* Some of a stream of samples: bytes in memory, or one sample's worth of bytes that repeats and
 * was never written out. Plain data, which borrows `data`. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *data; /* NULL if it is `pattern`, again and again */
    size_t size;
    uint64_t pattern; /* its first byte is lowest */
} Piece;

/* A repeating pattern of `width` bytes as it stands `count` bytes on. */
static inline uint64_t pattern_after(uint64_t pattern, unsigned width, uint32_t count)
{
    unsigned shift = width > 1 ? 8 * (count % width) : 0;
    if (!shift)
        return pattern;
    return (pattern >> shift | pattern << (8 * width - shift)) & UINT64_MAX >> (64 - 8 * width);
}

static inline void piece_skip(Piece *piece, unsigned width, size_t count)
{
    piece->size -= count;
    if (piece->data)
        piece->data += count;
    else
        piece->pattern = pattern_after(piece->pattern, width, (uint32_t)count);
}
