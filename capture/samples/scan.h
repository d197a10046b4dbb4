/* Finds where logic samples change. This is the one loop that touches every sample. It keeps no
 * state and cannot fail. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A scan may stop once it has fewer than this many places left in `changes`. */
enum { SCAN_STRIDE = 256 };

typedef struct {
    const uint8_t *samples;
    size_t count; /* below 2^32 */
    size_t width; /* bytes in a sample, 1 to 8 */
    uint64_t mask;
} Samples;

static inline uint64_t sample_value(const uint8_t *sample, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value |= (uint64_t)sample[i] << 8 * i;
    return value;
}

/* From sample `*next` (at least 1) on, lists those that differ under the mask from the one
 * before. Returns how many, and moves `*next` past what it looked at. */
size_t scan_changes(const Samples *samples, size_t *next, uint32_t *changes, size_t room);

/* The same without the vector instructions that scan_changes uses where it can. */
size_t scan_changes_portable(const Samples *samples, size_t *next, uint32_t *changes, size_t room);
