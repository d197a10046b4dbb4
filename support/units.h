/* Time, sample clocks, and quantities as people write them. Nothing here allocates; a parser
 * returns false for text that is not wholly what it reads. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Picoseconds on the capture's own clock. */
typedef int64_t Time;

#define NANOSECOND ((Time)1000)
#define MICROSECOND (1000 * NANOSECOND)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define DAY (86400 * SECOND)
/* Sources refuse later times, which leaves room to add any timeout without overflow. */
#define TIME_LIMIT (100 * DAY)
#define TIME_NEVER INT64_MAX

__extension__ typedef unsigned __int128 Wide;

/* A sample period in 64.64 fixed point, so that no sample's time is off by a picosecond. */
typedef struct {
    uint64_t whole, fraction;
    uint64_t last_sample; /* the last one within TIME_LIMIT */
} SampleClock;

/* `hertz` lies between 0.001 and 1e12, as parse_rate ensures. */
SampleClock sample_clock(double hertz);

static inline Time sample_time(const SampleClock *clock, uint64_t sample)
{
    return (Time)(sample * clock->whole + (uint64_t)(((Wide)sample * clock->fraction) >> 64));
}

/* The first sample at or after `time`, which is not negative. */
uint64_t sample_at(const SampleClock *clock, Time time);

static inline double time_seconds(Time time)
{
    return (double)time / (double)SECOND;
}

/* False if `seconds` is not a number or lies beyond TIME_LIMIT. */
bool time_from_seconds(double seconds, Time *time);

/* A decimal number, with a point or a comma. */
bool parse_number(const char *text, double *value);

/* Picoseconds in one `name` (ps, ns, us, µs, ms, s, min, h), or 0. */
Time time_unit(const char *name);

/* "750 ms", "1.5s", "-50ms": at most a day either way. */
bool parse_duration(const char *text, Time *time);

/* "24 MHz", "1.5MHz", "20k", "1e6". A lower-case m is mega, as in sigrok. */
bool parse_rate(const char *text, double *hertz);

/* The least of 1, 2 or 5 times a power of ten that is at least `least`. */
double round_step(double least);

/* The greatest; of a number and 0, that number. */
static inline uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* For qsort. */
static inline int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A short string by value, to pass straight to printf. */
typedef struct {
    char text[40];
} Label;

Label format_number(double value, int decimals); /* without trailing zeros */
Label format_duration(double picoseconds);       /* "750 ms", "1.25 s" */
Label format_rate(double hertz);                 /* "2.4 MHz" */
