#include "capture/samples/scan.h"

#include "capture/samples/scan_vectors.h"

#include <glib.h>

/* The mask repeated to fill eight bytes; 0 if samples of this width do not tile them. */
static uint64_t tiled_mask(const Samples *samples)
{
    if (8 % samples->width)
        return 0;
    uint8_t bytes[8];
    for (size_t i = 0; i < 8; i++)
        bytes[i] = (uint8_t)(samples->mask >> 8 * (i % samples->width));
    uint64_t tiled;
    memcpy(&tiled, bytes, sizeof tiled);
    return tiled;
}

enum { PORTABLE_BLOCK = 64 };

static bool block_is_steady(const uint8_t *block, size_t width, uint64_t tiled)
{
    uint64_t differences = 0;
    for (size_t i = 0; i < PORTABLE_BLOCK; i += 8) {
        uint64_t now, before;
        memcpy(&now, block + i, 8);
        memcpy(&before, block + i - width, 8);
        differences |= now ^ before;
    }
    return !(differences & tiled);
}

size_t scan_changes_portable(const Samples *samples, size_t *next, uint32_t *changes, size_t room)
{
    size_t width = samples->width, stride = PORTABLE_BLOCK / width, at = *next, found = 0;
    uint64_t tiled = tiled_mask(samples);
    while (at < samples->count && room - found >= PORTABLE_BLOCK) {
        const uint8_t *block = samples->samples + at * width;
        size_t end = at + stride <= samples->count ? at + stride : samples->count;
        if (tiled && end - at == stride && block_is_steady(block, width, tiled)) {
            at = end;
            continue;
        }
        uint64_t before = sample_value(block - width, width);
        for (; at < end; at++, block += width) {
            uint64_t now = sample_value(block, width);
            changes[found] = (uint32_t)at;
            found += ((now ^ before) & samples->mask) != 0;
            before = now;
        }
    }
    *next = at;
    return found;
}

#ifdef VECTOR_CODE
enum { GROUP = 8, PREFETCH_DISTANCE = 2048 };

/* Lists the samples that change in 64 bytes. It writes GROUP places at a time, wanted or not, since
 * a loop that stops at the last change is mispredicted about once a call. */
VECTOR_CODE static inline size_t list_changes(uint64_t bits, size_t offset, size_t width,
                                              uint32_t *changes)
{
    for (size_t shift = 1; shift < width; shift *= 2)
        bits |= bits >> shift;
    bits &= UINT64_MAX / ((1U << width) - 1); /* the first byte of each sample */
    size_t count = (size_t)__builtin_popcountll(bits);
    uint32_t first = (uint32_t)(offset / width);
    for (; bits; changes += GROUP)
#pragma GCC unroll 8
        for (size_t i = 0; i < GROUP; i++, bits &= bits - 1)
            changes[i] = first + lowest_bit(bits) / (uint32_t)width;
    return count;
}

/* Inlined once for each width, which turns the divisions into shifts. */
VECTOR_CODE __attribute__((always_inline)) static inline size_t
scan_width(const Samples *samples, size_t width, size_t *next, uint32_t *changes, size_t room)
{
    const uint8_t *bytes = samples->samples;
    const uint64_t mask = tiled_mask(samples),
                   tiles = UINT64_MAX / (UINT64_MAX >> (64 - 8 * width));
    size_t offset = *next * width, size = samples->count * width, found = 0;
    while (offset + SCAN_STRIDE <= size && room - found >= SCAN_STRIDE) {
        uint64_t before = 0;
        memcpy(&before, bytes + offset - width, width);
        while (!stride_changes(bytes + offset, before * tiles, mask)) {
            offset += SCAN_STRIDE;
            if (offset + SCAN_STRIDE > size) {
                *next = offset / width;
                return found;
            }
        }
        for (size_t end = offset + SCAN_STRIDE; offset < end; offset += 64) {
            /* Another core has usually just written them. */
            __builtin_prefetch(bytes + MIN(offset + PREFETCH_DISTANCE, size));
            found += list_changes(changed_bytes(bytes + offset, width, mask), offset, width,
                                  changes + found);
        }
    }
    *next = offset / width;
    return found;
}

VECTOR_CODE static size_t scan_vectors(const Samples *samples, size_t *next, uint32_t *changes,
                                       size_t room)
{
    switch (samples->width) {
    case 1: return scan_width(samples, 1, next, changes, room);
    case 2: return scan_width(samples, 2, next, changes, room);
    case 4: return scan_width(samples, 4, next, changes, room);
    case 8: return scan_width(samples, 8, next, changes, room);
    default: return 0;
    }
}
#endif

size_t scan_changes(const Samples *samples, size_t *next, uint32_t *changes, size_t room)
{
    size_t found = 0;
#ifdef VECTOR_CODE
    if (has_vectors())
        found = scan_vectors(samples, next, changes, room);
    if (found && room - found < SCAN_STRIDE)
        return found;
#endif
    return found + scan_changes_portable(samples, next, changes + found, room - found);
}
