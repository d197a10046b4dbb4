#include "capture/samples/scan.h"

#include <stdbool.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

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

#if defined(__x86_64__)
#define AVX2 __attribute__((target("avx2,bmi")))

AVX2 static inline __m256i load(const uint8_t *at)
{
    return _mm256_loadu_si256((const __m256i *)at);
}

/* Whether a block differs anywhere from the sample before it. Comparing with that one sample, not
 * each with its neighbour, halves the loads on an idle line. */
AVX2 static inline bool vector_block_changes(const uint8_t *block, __m256i before, __m256i mask)
{
    __m256i differences = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (size_t i = 0; i < SCAN_STRIDE; i += 32)
        differences = _mm256_or_si256(differences, _mm256_xor_si256(load(block + i), before));
    return !_mm256_testz_si256(differences, mask);
}

AVX2 static inline __m256i sample_before(const uint8_t *block, size_t width)
{
    uint64_t value = 0;
    memcpy(&value, block - width, width);
    return width == 1   ? _mm256_set1_epi8((char)value)
           : width == 2 ? _mm256_set1_epi16((short)value)
           : width == 4 ? _mm256_set1_epi32((int)value)
                        : _mm256_set1_epi64x((long long)value);
}

/* One bit for each of 32 bytes, set on the first byte of each sample that changed. */
AVX2 static inline uint64_t changed_bytes(const uint8_t *at, size_t width, __m256i mask)
{
    __m256i difference = _mm256_and_si256(_mm256_xor_si256(load(at), load(at - width)), mask);
    uint32_t bits =
        ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(difference, _mm256_setzero_si256()));
    for (size_t shift = 1; shift < width; shift *= 2)
        bits |= bits >> shift;
    return bits & (0xFFFFFFFFU / ((1U << width) - 1));
}

/* Inlined once for each width, which turns the divisions into shifts. */
AVX2 __attribute__((always_inline)) static inline size_t
scan_vectors(const Samples *samples, size_t width, size_t *next, uint32_t *changes, size_t room)
{
    const __m256i mask = _mm256_set1_epi64x((long long)tiled_mask(samples));
    size_t offset = *next * width, size = samples->count * width, found = 0;
    while (offset + SCAN_STRIDE <= size && room - found >= SCAN_STRIDE) {
        const __m256i before = sample_before(samples->samples + offset, width);
        while (!vector_block_changes(samples->samples + offset, before, mask)) {
            offset += SCAN_STRIDE;
            if (offset + SCAN_STRIDE > size) {
                *next = offset / width;
                return found;
            }
        }
        for (size_t end = offset + SCAN_STRIDE; offset < end; offset += 64) {
            const uint8_t *at = samples->samples + offset;
            uint64_t bits = changed_bytes(at, width, mask) | changed_bytes(at + 32, width, mask)
                                                                 << 32;
            for (; bits; bits &= bits - 1)
                changes[found++] = (uint32_t)((offset + (size_t)__builtin_ctzll(bits)) / width);
        }
    }
    *next = offset / width;
    return found;
}

AVX2 static size_t scan_avx2(const Samples *samples, size_t *next, uint32_t *changes, size_t room)
{
    switch (samples->width) {
    case 1: return scan_vectors(samples, 1, next, changes, room);
    case 2: return scan_vectors(samples, 2, next, changes, room);
    case 4: return scan_vectors(samples, 4, next, changes, room);
    case 8: return scan_vectors(samples, 8, next, changes, room);
    default: return 0;
    }
}
#endif

size_t scan_changes(const Samples *samples, size_t *next, uint32_t *changes, size_t room)
{
    size_t found = 0;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi"))
        found = scan_avx2(samples, next, changes, room);
    if (found && room - found < SCAN_STRIDE)
        return found;
#endif
    return found + scan_changes_portable(samples, next, changes + found, room - found);
}
