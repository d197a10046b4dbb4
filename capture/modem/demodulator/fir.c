#ifndef __clang__ /* which fuses a product with its sum unasked */
#pragma GCC optimize("fp-contract=fast")
#endif

#include "capture/modem/demodulator/fir.h"

/* Added to every pair, so that digital silence does not decay into slow denormal numbers. */
#define HUSH 1e-10F

enum { TAPS = 2 * LANES, TOGETHER = FIR_OVERRUN + 1 };
typedef float Taps
    __attribute__((vector_size(TAPS * sizeof(float)), aligned(sizeof(float)), may_alias));
#define HALVED(a)                                                                                  \
    ((Lanes){(a)[0], (a)[1], (a)[2], (a)[3]} + (Lanes){(a)[4], (a)[5], (a)[6], (a)[7]})

Fir fir_new(int step, int least_taps)
{
    int count = (least_taps + TAPS - 1) / TAPS * TAPS;
    float *taps = g_aligned_alloc0(2 * (size_t)count, sizeof(float), sizeof(Taps));
    return (Fir){step, count, {taps, taps + count}, g_array_new(FALSE, FALSE, sizeof(float))};
}

void fir_clear(Fir *fir)
{
    g_aligned_free(fir->taps[0]);
    g_clear_pointer(&fir->input, g_array_unref);
}

size_t fir_ready(const Fir *fir)
{
    size_t held = fir->input->len, needed = (size_t)fir->tap_count;
    return held < needed ? 0 : (held - needed) / (size_t)fir->step + 1;
}

/* Four pairs at once, which share the loading of the taps and do not wait for each other. */
static inline void convolve(const Fir *fir, float *pairs, size_t count)
{
    const float *sound = (const float *)fir->input->data;
    size_t step = (size_t)fir->step;
    for (size_t first = 0; first < count; first += TOGETHER) {
        Taps re[TOGETHER] = {{0}}, im[TOGETHER] = {{0}};
        for (int i = 0; i < fir->tap_count; i += TAPS) {
            Taps real = *(const Taps *)(fir->taps[0] + i);
            Taps imaginary = *(const Taps *)(fir->taps[1] + i);
#pragma GCC unroll 4
            for (size_t n = 0; n < TOGETHER; n++) {
                /* Volatile, or GCC loads it for each product. */
                Taps some = *(const volatile Taps *)(sound + MIN(first + n, count - 1) * step + i);
                re[n] += some * real;
                im[n] += some * imaginary;
            }
        }
#pragma GCC unroll 2
        for (size_t n = 0; n < TOGETHER; n += 2) {
            Lanes two =
                lanes_sums(HALVED(re[n]), HALVED(im[n]), HALVED(re[n + 1]), HALVED(im[n + 1]));
            two += (Lanes){HUSH, 0, HUSH, 0};
            memcpy(pairs + 2 * (first + n), &two, sizeof two);
        }
    }
}

WITH_AVX2 static void convolve_with_avx2(const Fir *fir, float *pairs, size_t count)
{
    convolve(fir, pairs, count);
}

void fir_run(Fir *fir, void *pairs)
{
    size_t count = fir_ready(fir);
    (has_avx2() ? convolve_with_avx2 : convolve)(fir, pairs, count);
    g_array_remove_range(fir->input, 0, (guint)(count * (size_t)fir->step));
}
