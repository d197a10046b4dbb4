/* The two steps of the edge scan that take vector instructions, for scan.c: AVX2 on x86-64 and
 * NEON on 64-bit ARM. `width` is 1, 2, 4 or 8, and `mask` is repeated to fill its eight bytes.
 *
 * stride_changes: whether SCAN_STRIDE bytes differ anywhere from `before`, a sample repeated in the
 *     same way. Comparing with that, not each sample with its neighbour, halves the loads.
 * changed_bytes: a bit for each of 64 bytes, set if it differs from the byte a sample earlier. */
#pragma once

#include "capture/samples/scan.h"

#include <stdbool.h>

#if defined(__x86_64__)
#include <immintrin.h>

#define VECTOR_CODE __attribute__((target("avx2,bmi,popcnt")))

static inline bool has_vectors(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}

VECTOR_CODE static inline __m256i load(const uint8_t *at)
{
    return _mm256_loadu_si256((const __m256i *)at);
}

VECTOR_CODE static inline bool stride_changes(const uint8_t *at, uint64_t before, uint64_t mask)
{
    __m256i steady = _mm256_set1_epi64x((long long)before), differences = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (size_t i = 0; i < SCAN_STRIDE; i += 32)
        differences = _mm256_or_si256(differences, _mm256_xor_si256(load(at + i), steady));
    return !_mm256_testz_si256(differences, _mm256_set1_epi64x((long long)mask));
}

VECTOR_CODE static inline uint64_t steady_bytes(const uint8_t *at, size_t width, uint64_t mask)
{
    __m256i difference = _mm256_and_si256(_mm256_xor_si256(load(at), load(at - width)),
                                          _mm256_set1_epi64x((long long)mask));
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(difference, _mm256_setzero_si256()));
}

VECTOR_CODE static inline uint64_t changed_bytes(const uint8_t *at, size_t width, uint64_t mask)
{
    return ~(steady_bytes(at, width, mask) | steady_bytes(at + 32, width, mask) << 32);
}

/* 64 if there is none. */
VECTOR_CODE static inline unsigned lowest_bit(uint64_t bits)
{
    return (unsigned)_tzcnt_u64(bits);
}

#elif defined(__AARCH64EL__)
#include <arm_neon.h>

#define VECTOR_CODE

static inline bool has_vectors(void)
{
    return true;
}

static inline uint8x16_t repeated(uint64_t bytes)
{
    return vreinterpretq_u8_u64(vdupq_n_u64(bytes));
}

static inline bool stride_changes(const uint8_t *at, uint64_t before, uint64_t mask)
{
    uint8x16_t steady = repeated(before), even = vdupq_n_u8(0), odd = even;
#pragma GCC unroll 8
    for (size_t i = 0; i < SCAN_STRIDE; i += 32) {
        even = vorrq_u8(even, veorq_u8(vld1q_u8(at + i), steady));
        odd = vorrq_u8(odd, veorq_u8(vld1q_u8(at + i + 16), steady));
    }
    uint64x2_t differences = vreinterpretq_u64_u8(vorrq_u8(even, odd));
    return (vgetq_lane_u64(differences, 0) | vgetq_lane_u64(differences, 1)) & mask;
}

/* NEON cannot gather a bit from each byte. So each keeps a bit of its own, to be added up. */
static inline uint8x16_t changed_flags(const uint8_t *at, size_t width, uint64_t mask)
{
    uint8x16_t difference = veorq_u8(vld1q_u8(at), vld1q_u8(at - width));
    return vandq_u8(vtstq_u8(difference, repeated(mask)), repeated(0x8040201008040201));
}

static inline uint64_t changed_bytes(const uint8_t *at, size_t width, uint64_t mask)
{
    uint8x16_t low = vpaddq_u8(changed_flags(at, width, mask), changed_flags(at + 16, width, mask));
    uint8x16_t high =
        vpaddq_u8(changed_flags(at + 32, width, mask), changed_flags(at + 48, width, mask));
    uint8x16_t all = vpaddq_u8(low, high);
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(all, all)), 0);
}

static inline unsigned lowest_bit(uint64_t bits)
{
    return bits ? (unsigned)__builtin_ctzll(bits) : 64;
}
#endif
