/* Arithmetic for the inner loops: phasors without the C library's care for infinities, which makes
 * its complex numbers several times slower, and four floats at once. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

/* Makes room for `count` more elements, and returns the first. Far faster than appending each. */
static inline void *array_extend(GArray *array, size_t count)
{
    size_t held = array->len;
    g_array_set_size(array, (guint)(held + count));
    return array->data + held * g_array_get_element_size(array);
}

typedef struct {
    float re, im;
} Phasor;

static inline Phasor phasor_at(double radians)
{
    return (Phasor){(float)cos(radians), (float)sin(radians)};
}

static inline Phasor phasor_add(Phasor a, Phasor b)
{
    return (Phasor){a.re + b.re, a.im + b.im};
}

static inline Phasor phasor_less(Phasor a, Phasor b)
{
    return (Phasor){a.re - b.re, a.im - b.im};
}

static inline Phasor phasor_scale(Phasor a, float factor)
{
    return (Phasor){a.re * factor, a.im * factor};
}

static inline Phasor phasor_times(Phasor a, Phasor b)
{
    return (Phasor){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline Phasor phasor_mirror(Phasor a)
{
    return (Phasor){a.re, -a.im};
}

/* `a`, turned back by the angle of `b`. */
static inline Phasor phasor_against(Phasor a, Phasor b)
{
    return phasor_times(a, phasor_mirror(b));
}

static inline float phasor_power(Phasor a)
{
    return a.re * a.re + a.im * a.im;
}

/* To about 0.00001 radian (Abramowitz and Stegun, 4.4.47). Of no use for 0. */
static inline float phasor_angle(Phasor a)
{
    /* About the diagonal, so that nothing branches on which part is the greater. */
    float re = fabsf(a.re), im = fabsf(a.im), x = (im - re) / (im + re + 1e-37F), s = x * x;
    float angle = x * (0.9998660F + s * -0.3302995F +
                       s * s * (0.1801410F + s * -0.0851330F + s * s * 0.0208351F));
    return copysignf((float)G_PI_2 - copysignf((float)G_PI_4 - angle, a.re), a.im);
}

/* Compiles a function, and all that it calls, for processors of which has_avx2 is true. */
#ifdef __x86_64__
#define WITH_AVX2 __attribute__((target("avx2,fma"), flatten))
#else
#define WITH_AVX2
#endif

static inline bool has_avx2(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

enum { LANES = 4 };
typedef float Lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef int LaneBits __attribute__((vector_size(LANES * sizeof(int))));

static inline Lanes lanes_load(const float *from)
{
    Lanes lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

/* Four of the eight lanes of `a` and `b`, by their numbers. */
#ifdef __clang__
#define LANES_PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define LANES_PICK(a, b, ...) __builtin_shuffle(a, b, (LaneBits){__VA_ARGS__})
#endif

static inline Lanes lanes_choose(LaneBits where, Lanes there, Lanes elsewhere)
{
    return (Lanes)((where & (LaneBits)there) | (~where & (LaneBits)elsewhere));
}

static inline float lanes_sum(Lanes a)
{
    a += LANES_PICK(a, a, 2, 3, 0, 1);
    return a[0] + a[1];
}

/* The sum of each of the four. */
static inline Lanes lanes_sums(Lanes a, Lanes b, Lanes c, Lanes d)
{
    Lanes ab = LANES_PICK(a, b, 0, 1, 4, 5) + LANES_PICK(a, b, 2, 3, 6, 7);
    Lanes cd = LANES_PICK(c, d, 0, 1, 4, 5) + LANES_PICK(c, d, 2, 3, 6, 7);
    return LANES_PICK(ab, cd, 0, 2, 4, 6) + LANES_PICK(ab, cd, 1, 3, 5, 7);
}

static inline Lanes lanes_root(Lanes a)
{
#ifdef __SSE__
    return _mm_sqrt_ps(a);
#else
    return (Lanes){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
#endif
}

static inline Lanes lanes_max(Lanes a, Lanes b)
{
#ifdef __SSE__
    return _mm_max_ps(a, b);
#else
    return lanes_choose(a > b, a, b);
#endif
}

typedef struct {
    Lanes re, im;
} Phasors;

/* Reads four, and puts 0 for any after the first `count`. */
static inline Phasors phasors_load_first(const Phasor *from, int count)
{
    Lanes front = lanes_load(&from[0].re), back = lanes_load(&from[2].re), none = {0};
    LaneBits kept = (LaneBits){0, 1, 2, 3} < count;
    return (Phasors){lanes_choose(kept, LANES_PICK(front, back, 0, 2, 4, 6), none),
                     lanes_choose(kept, LANES_PICK(front, back, 1, 3, 5, 7), none)};
}

static inline Lanes phasors_power(Phasors a)
{
    return a.re * a.re + a.im * a.im;
}
