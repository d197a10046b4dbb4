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

/* To about 0.00001 radian (Abramowitz and Stegun, 4.4.47). */
static inline float phasor_angle(Phasor a)
{
    float re = fabsf(a.re), im = fabsf(a.im), x = MIN(re, im) / (MAX(re, im) + 1e-37F), s = x * x;
    float angle = x * (0.9998660F +
                       s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F))));
    angle = im > re ? (float)G_PI_2 - angle : angle;
    return copysignf(a.re < 0 ? (float)G_PI - angle : angle, a.im);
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

static inline float lanes_sum(Lanes a)
{
    return (a[0] + a[2]) + (a[1] + a[3]);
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
    LaneBits greater = a > b;
    return (Lanes)((greater & (LaneBits)a) | (~greater & (LaneBits)b));
#endif
}

/* Leaves the greatest of the four in each. */
static inline Lanes lanes_greatest(Lanes a)
{
    a = lanes_max(a, (Lanes){a[2], a[3], a[0], a[1]});
    return lanes_max(a, (Lanes){a[1], a[0], a[3], a[2]});
}
